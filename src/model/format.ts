import * as z from 'zod';
import { widthOf as columnWidth } from '../features/columns.js';
import { isStacked, textNames, traitGroups } from '../features/encoder.js';
import { groupsOf } from '../features/groups.js';
import { isHistorySound } from '../features/history.js';
import { projectedWidth } from '../features/projection.js';
import type { Projection } from '../features/projection.js';
import { featureSettings } from '../features/settings.js';
import { sum } from '../math/sum.js';
import { bucketsOf, LABEL_KINDS } from './buckets.js';
import { arrayNameOf, damagedModel, pack, unpack } from './container.js';
import type { Checksum } from './container.js';
import type { Classifier, Estimator, Pipeline } from './pipeline.js';
import { isLinearSound, isPredictorSound } from './predictor.js';

function isFinite(values: Float32Array): boolean {
  let zero = 0;
  for (let at = 0; at < values.length; at++) zero += values[at] * 0;
  return zero === 0;
}

const arrayOf = <T>(name: string): z.ZodType<T> =>
  z.custom<T>((value) => arrayNameOf(value) === name);
const floats = arrayOf<Float32Array>('Float32Array').refine(isFinite);
const doubles = arrayOf<Float64Array>('Float64Array');
const indices = arrayOf<Uint32Array>('Uint32Array');
const integers = arrayOf<Int32Array>('Int32Array');
/** For lists of thousands, where a schema for each item would slow every start. */
const listOf = <T>(isItem: (item: unknown) => boolean): z.ZodType<T[]> =>
  z.custom<T[]>((value) => Array.isArray(value) && value.every(isItem));
const words = listOf<string>((word) => typeof word === 'string');
const polarities = listOf<[string, number]>(
  (pair) =>
    Array.isArray(pair) &&
    pair.length === 2 &&
    typeof pair[0] === 'string' &&
    Number.isSafeInteger(pair[1]),
);
const linear = z.object({ weights: floats, intercepts: floats });
const share = z.number().min(0).max(1);

const keyword = z.object({
  term: z.string(),
  reviews: z.int(),
  inBucket: z.int(),
  expected: z.number(),
  strength: z.number(),
});

const predictor = z.discriminatedUnion('kind', [
  linear.extend({ kind: z.literal('linear'), link: z.enum(['softmax', 'sigmoid', 'identity']) }),
  z.object({
    kind: z.literal('network'),
    activation: z.literal('tanh').optional(),
    hidden: linear,
    output: linear,
  }),
  z.object({
    kind: z.literal('trees'),
    link: z.enum(['identity', 'softmax']),
    base: floats,
    roots: indices,
    columns: integers,
    thresholds: floats,
    missingGoesRight: arrayOf<Uint8Array>('Uint8Array'),
    children: indices,
    leaves: floats,
  }),
]);

const projection = z.object({
  terms: indices.nullable(),
  traits: z.enum(['raw', 'standardized', 'none']),
  means: floats,
  scales: floats,
  flagged: indices,
});

const named = z.object({ name: z.string() });
const ownColumn = z.discriminatedUnion('kind', [
  named.extend({ kind: z.literal('number') }),
  named.extend({ kind: z.literal('category'), categories: z.array(z.string()).min(1) }),
  named.extend({
    kind: z.literal('list'),
    length: z
      .int()
      .min(1)
      .max(2 ** 20),
  }),
]);

/** Whatever format 2 added is optional, so this reads format 1 too. */
const estimator = z.object({
  about: z.object({
    recipe: z.string(),
    trainer: z.string(),
    seed: z.number(),
    trainingRows: z.int(),
  }),
  labelling: z.object({
    kind: z.enum(LABEL_KINDS),
    splits: z.array(z.number()),
    minVotes: z.int().min(1),
    target: z.string().optional(),
    classes: z.array(z.string()).optional(),
    flags: z.array(z.string()).optional(),
  }),
  buckets: z
    .array(z.object({ naturalShare: share, trainedShare: share.gt(0), meanRatio: share }))
    .min(2),
  encoding: z.object({
    settings: featureSettings,
    lexicon: z.object({ stopWords: words, dictionary: words, polarities }),
    vocabulary: z.object({ slots: indices, idf: floats }),
    stack: linear
      .extend({ dense: z.object({ weights: floats, means: floats }).optional() })
      .nullable(),
    topics: linear.nullable(),
    history: z
      .object({
        tables: z.array(z.object({ keys: doubles, stats: floats })),
        priors: z.array(z.number()),
      })
      .nullable(),
    familiar: doubles.nullable(),
    columns: z.array(ownColumn).default([]),
    knownWords: integers,
    typicalTraits: floats,
  }),
  classifier: z.object({
    projection,
    predictor,
    regression: z.object({ edges: z.array(z.number()), spread: z.number().positive() }).optional(),
    partner: z.object({ projection, predictor, share }).optional(),
    calibration: z.object({ sharpness: z.number(), offsets: z.array(z.number()) }).nullable(),
  }),
  flags: z.object({ projection, linear }).optional(),
});

const pipelineSchema: z.ZodType<Pipeline> = estimator.extend({
  keywords: z.array(z.object({ reviews: z.int(), keywords: z.array(keyword) })),
  fingerprint: indices.optional(),
  substance: estimator.extend({ foreignWords: z.array(integers) }).optional(),
});

export function writePipeline(pipeline: Pipeline): Uint8Array {
  // Parsing puts the keys in one order, so that equal models have equal bytes.
  return pack(pipelineSchema.parse(pipeline));
}

export function readPipeline(bytes: Uint8Array, name: string, checksum?: Checksum): Pipeline {
  const parsed = pipelineSchema.safeParse(unpack(bytes, name, checksum), { jitless: true });
  if (!parsed.success)
    throw damagedModel(name, `${parsed.error.issues[0].path.join('.')} is not valid`);
  const { keywords, buckets, substance } = parsed.data;
  const isSound =
    keywords.length === buckets.length &&
    partsFit(parsed.data) &&
    (!substance || partsFit(substance));
  if (!isSound) throw damagedModel(name, 'its parts do not fit together');
  return parsed.data;
}

function partsFit({ labelling, buckets, encoding, classifier, flags }: Estimator): boolean {
  const { settings, vocabulary, stack, topics, history } = encoding;
  const { regression, partner, calibration } = classifier;
  const [classes, terms, groups] = [buckets.length, vocabulary.slots.length, groupsOf(settings)];
  const listed = sum(
    encoding.columns.filter((column) => isStacked(column, settings)).map(columnWidth),
  );
  const denseInputs = stack?.dense?.means.length ?? 0;
  const stacked = stack?.intercepts.length ?? 0;
  const traits = traitGroups(encoding).flatMap((group) => group.traits).length;
  const widthOf = (given: Projection): number =>
    isProjectionSound(given, traits) ? projectedWidth(given, terms, traits) : NaN;
  const isSound = (part: Pick<Classifier, 'projection' | 'predictor'>): boolean =>
    (part.projection.traits !== 'raw' || part.predictor.kind === 'trees') &&
    widthOf(part.projection) >= 0 &&
    isPredictorSound(part.predictor, widthOf(part.projection), regression ? 1 : classes);
  return [
    bucketsOf(labelling).length === classes,
    vocabulary.idf.length === terms && vocabulary.slots.every((slot) => slot < settings.terms.size),
    stack ? groups.stack && isLinearSound(stack, terms, stacked) : !groups.stack,
    [0, textNames(settings).length].includes(denseInputs - listed),
    (stack?.dense?.weights.length ?? 0) === denseInputs * stacked,
    topics
      ? groups.topics && topics.weights.length % topics.intercepts.length === 0
      : !groups.topics,
    history ? groups.history && isHistorySound(history) : !groups.history,
    encoding.typicalTraits.length === traits,
    isSound(classifier) && (!partner || isSound(partner)),
    !regression || regression.edges.length === classes - 1,
    !calibration || calibration.offsets.length === classes,
    !flags || isLinearSound(flags.linear, widthOf(flags.projection), labelling.flags?.length ?? -1),
  ].every(Boolean);
}

function isProjectionSound(
  { terms, traits: form, means, scales, flagged }: Projection,
  traits: number,
): boolean {
  const scaled = form === 'standardized' ? traits : 0;
  return (
    means.length === scaled &&
    scales.length === scaled &&
    flagged.every((trait) => trait < scaled) &&
    new Set(terms).size === (terms?.length ?? 0)
  );
}
