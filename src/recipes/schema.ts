import * as z from 'zod';
import { UsageError } from '../common/errors.js';
import { faultIn } from '../common/fault.js';
import { DEFAULT_SPLITS } from '../model/buckets.js';
import { MOST_BUCKETS } from '../model/buckets.js';
import { suggest } from '../common/suggest.js';

const MOST_FLAGS = 30;

const rises = (numbers: number[]): boolean =>
  numbers.every((value, at) => at === 0 || value > numbers[at - 1]);

export const dataSettings = z.strictObject({
  files: z.array(z.string()).default([]),
  test: z.array(z.string()).default([]),
  map: z.record(z.string(), z.string()).default({}),
  dateOrder: z.enum(['mdy', 'dmy']).optional(),
  encoding: z.string().optional(),
  table: z.string().optional(),
  starsOutOf: z.int().min(2).optional(),
  dropMissing: z.union([z.boolean(), z.array(z.string()).readonly()]).optional(),
});

const labelKeys = z.strictObject({
  kind: z.enum(['auto', 'ratio', 'upvotes', 'relative', 'number', 'class']).default('auto'),
  splits: z
    .array(z.number())
    .max(MOST_BUCKETS + 1)
    .refine(
      (splits) => splits.length >= 3 && splits[0] === 0 && splits.at(-1) === 1 && rises(splits),
      'must rise from 0 to 1, as in 0, 0.5, 1',
    )
    .default(DEFAULT_SPLITS.ratio),
  upvoteSplits: z
    .array(z.int())
    .max(MOST_BUCKETS)
    .refine(
      (splits) => splits.length >= 2 && splits[0] === 0 && rises(splits),
      'must rise from 0, as in 0, 1, 3',
    )
    .default(DEFAULT_SPLITS.upvotes),
  minVotes: z.int().min(1).default(1),
  target: z.string().min(1).optional(),
  targetSplits: z
    .array(z.number())
    .max(MOST_BUCKETS + 1)
    .refine((splits) => splits.length >= 3 && rises(splits), 'must rise, as in 0, 50, 100')
    .optional(),
  flags: z.array(z.string().min(1)).max(MOST_FLAGS).default([]),
});

export const labelSettings = labelKeys.superRefine(
  ({ kind, target, targetSplits, flags }, context) => {
    const refuse = (key: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [key], message });
    const needsTarget = 'is for a target: name its column with --target';
    if (target === undefined && ['number', 'class'].includes(kind)) refuse('kind', needsTarget);
    if (target === undefined && targetSplits) refuse('targetSplits', needsTarget);
    if (target === undefined && flags.length > 0) refuse('flags', needsTarget);
    if (target !== undefined && !['auto', 'number', 'class'].includes(kind))
      refuse('kind', 'is for votes. With a target, give number or class');
  },
);

const BALANCES = ['cut', 'weight', 'weightByCategory', 'none'] as const;
export type Balance = (typeof BALANCES)[number];

export const samplingSettings = z
  .strictObject({
    balance: z.enum(BALANCES).default('weight'),
    splitBy: z.enum(['random', 'product', 'time']).default('random'),
    testShare: z.number().gt(0).lt(1).default(0.2),
    /** `even` cuts the test rows to the smallest bucket. `all` takes a share of each, and weights them. */
    testOn: z.enum(['even', 'all']).default('even'),
    /** With fewer labelled reviews than this, five folds stand in for one test set. */
    foldsUnder: z.int().min(0).default(0),
    folds: z.int().min(2).max(100).optional(),
    maxRows: z.int().min(10).default(450_000),
  })
  .refine(({ splitBy, folds }) => splitBy !== 'time' || folds === undefined, {
    path: ['folds'],
    error: 'cannot be used with a split by time',
  });

export const trainingSettings = z.strictObject({
  weighting: z.enum(['none', 'votes']).default('none'),
  /** The share of a linear model in the forecast of boosted trees. It fades beyond 5,000 rows. */
  linearShare: z.number().min(0).max(1).default(0),
  calibrate: z.boolean().default(true),
  validationRows: z.int().min(10).default(100_000),
  keywordRows: z.int().min(1).default(50_000),
});

export const recipeOutline = z.strictObject({
  format: z.int().max(1, 'is of a newer release: upgrade review-helpfulness').min(1).default(1),
  name: z.string().optional(),
  seed: z
    .int()
    .min(0)
    .max(2 ** 31 - 1)
    .default(42),
  /** The shipped rater of substance, none, or the path of a model of a number. */
  substance: z
    .union([z.boolean(), z.string()], 'must be true, false or the path of a model')
    .default(false),
  /** Also test a model that reads history on new products, and on the latest reviews. */
  outlook: z.boolean().default(false),
  data: dataSettings.prefault({}),
  labels: z.unknown().optional(),
  sampling: z.unknown().optional(),
  features: z.unknown().optional(),
  training: z.unknown().optional(),
  trainers: z.record(z.string(), z.unknown()).default({ boosting: {} }),
});

export type LabelSettings = z.output<typeof labelSettings>;
export type SamplingSettings = z.output<typeof samplingSettings>;
export type TrainingSettings = z.output<typeof trainingSettings>;

/** Checks a section of a recipe and fills in its defaults. `path` is the section's place. */
export function validated<T>(
  schema: z.ZodType<T>,
  value: unknown,
  origin: string,
  path: string[],
): T {
  const parsed = schema.safeParse(value ?? {}, { jitless: true });
  if (parsed.success) return parsed.data;
  const fault = faultIn(parsed.error);
  const place = [...path, ...fault.path.map(String)];
  if ('unknownKey' in fault) {
    const key = fault.unknownKey;
    throw new UsageError(
      `${origin}: "${[...place, key].join('.')}" is not a setting.`,
      key.includes('.')
        ? 'Nest it, with a key for each part.'
        : suggest(key, keysAt(schema, fault.path)),
    );
  }
  const given = fault.path.reduce<unknown>(
    (inner, key) => (inner as Record<PropertyKey, unknown> | undefined)?.[key],
    value,
  );
  const isBareList = typeof given === 'string' && /^[\w.]+(, ?[\w.]+)+$/.test(given);
  throw new UsageError(
    `${origin}: ${place.join('.') || 'its content'} cannot be ${JSON.stringify(given)}.`,
    isBareList ? `Write a list in brackets: [${given}].` : fault.rule,
  );
}

function keysAt(schema: z.core.$ZodType, path: PropertyKey[]): string[] {
  if (schema instanceof z.ZodPrefault) return keysAt(schema.unwrap(), path);
  if (!(schema instanceof z.ZodObject)) return [];
  const shape = schema.shape as Record<PropertyKey, z.core.$ZodType>;
  return path.length === 0 ? Object.keys(shape) : keysAt(shape[path[0]], path.slice(1));
}
