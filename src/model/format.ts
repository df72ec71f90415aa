import * as z from 'zod';
import { traitNames } from '../features/encoder.js';
import { groupsOf } from '../features/groups.js';
import { isHistorySound } from '../features/history.js';
import { projectedWidth } from '../features/projection.js';
import { featureSettings } from '../features/settings.js';
import { bucketsOf } from './buckets.js';
import { arrayNameOf, damagedModel, pack, unpack } from './container.js';
import type { Pipeline } from './pipeline.js';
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
  linear.extend({ kind: z.literal('linear'), link: z.enum(['softmax', 'sigmoid']) }),
  z.object({ kind: z.literal('network'), hidden: linear, output: linear }),
  z.object({
    kind: z.literal('trees'),
    link: z.enum(['identity', 'softmax']),
    base: floats,
    roots: indices,
    columns: arrayOf<Int32Array>('Int32Array'),
    thresholds: floats,
    missingGoesRight: arrayOf<Uint8Array>('Uint8Array'),
    children: indices,
    leaves: floats,
  }),
]);

const pipelineSchema: z.ZodType<Pipeline> = z.object({
  about: z.object({
    recipe: z.string(),
    trainer: z.string(),
    seed: z.number(),
    trainingRows: z.int(),
  }),
  labelling: z.object({
    kind: z.enum(['ratio', 'upvotes']),
    splits: z.array(z.number()),
    minVotes: z.int().min(1),
  }),
  buckets: z
    .array(z.object({ naturalShare: share, trainedShare: share.gt(0), meanRatio: share }))
    .min(2),
  encoding: z.object({
    settings: featureSettings,
    lexicon: z.object({
      stopWords: z.array(z.string()),
      dictionary: z.array(z.string()),
      polarities: z.array(z.tuple([z.string(), z.int()])),
    }),
    vocabulary: z.object({ slots: indices, idf: floats }),
    stack: linear.nullable(),
    topics: linear.nullable(),
    history: z
      .object({
        tables: z.array(z.object({ keys: doubles, stats: floats })),
        priors: z.array(z.number()),
      })
      .nullable(),
    familiar: doubles.nullable(),
    knownWords: arrayOf<Int32Array>('Int32Array'),
    typicalTraits: floats,
  }),
  classifier: z.object({
    projection: z.object({
      terms: indices.nullable(),
      traits: z.enum(['raw', 'standardized', 'none']),
      means: floats,
      scales: floats,
      flagged: indices,
    }),
    predictor,
    calibration: z.object({ sharpness: z.number(), offsets: z.array(z.number()) }).nullable(),
  }),
  keywords: z.array(z.object({ reviews: z.int(), keywords: z.array(keyword) })),
});

export function writePipeline(pipeline: Pipeline): Uint8Array {
  // Parsing puts the keys in one order, so that equal models have equal bytes.
  return pack(pipelineSchema.parse(pipeline));
}

export function readPipeline(bytes: Uint8Array, name: string): Pipeline {
  const parsed = pipelineSchema.safeParse(unpack(bytes, name), { jitless: true });
  if (!parsed.success)
    throw damagedModel(name, `${parsed.error.issues[0].path.join('.')} is not valid`);
  if (!partsFit(parsed.data)) throw damagedModel(name, 'its parts do not fit together');
  return parsed.data;
}

function partsFit({ labelling, buckets, encoding, classifier, keywords }: Pipeline): boolean {
  const { settings, vocabulary, stack, topics, history } = encoding;
  const { projection, calibration } = classifier;
  const [classes, terms, groups] = [buckets.length, vocabulary.slots.length, groupsOf(settings)];
  const traits =
    Object.values(traitNames(settings)).flat().length +
    (stack?.intercepts.length ?? 0) +
    (topics?.intercepts.length ?? 0);
  const scaled = projection.traits === 'standardized' ? traits : 0;
  return [
    bucketsOf(labelling).length === classes && keywords.length === classes,
    vocabulary.idf.length === terms && vocabulary.slots.every((slot) => slot < settings.terms.size),
    stack ? groups.stack && isLinearSound(stack, terms, stack.intercepts.length) : !groups.stack,
    topics
      ? groups.topics && topics.weights.length % topics.intercepts.length === 0
      : !groups.topics,
    history ? groups.history && isHistorySound(history) : !groups.history,
    encoding.typicalTraits.length === traits,
    projection.means.length === scaled && projection.scales.length === scaled,
    projection.flagged.every((trait) => trait < scaled),
    new Set(projection.terms).size === (projection.terms?.length ?? 0),
    projection.traits !== 'raw' || classifier.predictor.kind === 'trees',
    isPredictorSound(classifier.predictor, projectedWidth(projection, terms, traits), classes),
    !calibration || calibration.offsets.length === classes,
  ].every(Boolean);
}
