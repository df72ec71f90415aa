import type { TextVectors, TextRules } from '../../features/text/vectorizer.js';
import { encodeColumn, fitColumn } from '../../features/columns.js';
import type { ColumnValue } from '../../features/columns.js';
import {
  assemble,
  Encoder,
  splitColumns,
  stackInputs,
  textNames,
  textTraits,
} from '../../features/encoder.js';
import type { Encoding } from '../../features/encoder.js';
import { pickFacts } from '../../features/facts.js';
import type { Facts } from '../../features/facts.js';
import { fitFamiliar } from '../../features/familiarity.js';
import { groupsOf } from '../../features/groups.js';
import { fitKnownWords } from '../../features/text/known-words.js';
import { pick } from '../../math/matrix.js';
import type { DenseMatrix } from '../../math/matrix.js';
import type { Outcomes } from '../../features/outcomes.js';
import type { Features } from '../../features/projection.js';
import { Random } from '../../math/random.js';
import type { FeatureSettings } from '../../features/settings.js';
import { TITLE_SHAPE } from '../../features/text/shape.js';
import { linearTraits } from '../../features/stack.js';
import { fitVocabulary, TfIdfTransformer } from '../../features/text/tf-idf.js';
import { vectorizeSample, fitLexicon, withCharactersSettled } from './vectorize.js';
import type { SamplingSettings } from '../../recipes/schema.js';
import type { Sample } from '../../sampling/sample.js';
import { fitStackOutOfFold } from './stacking.js';
import { weightedOutcomes } from '../../sampling/weights.js';
import type { TrainingContext } from './context.js';

/** Training rows as a trainer takes them, and the encoding that was learnt from them. */
export interface Encoded {
  encoding: Encoding;
  features: Features;
  outcomes: Outcomes;
  /** Of the rows' texts, for a fingerprint. */
  keys: Uint32Array;
}

const MEDIAN_ROWS = 2000;
const NO_VOCABULARY = { slots: new Uint32Array(0), idf: new Float32Array(0) };

/** Learns an encoding from these rows alone. */
export async function encodeTraining(
  sample: Sample,
  rows: Uint32Array,
  asked: FeatureSettings,
  sampling: SamplingSettings,
  context: TrainingContext,
): Promise<Encoded> {
  const settings = await withCharactersSettled(asked, sample.texts, rows, context);
  const groups = groupsOf(settings);
  const outcomes = weightedOutcomes(sample, rows, sampling);
  const facts = factsOf(sample, rows, settings);
  const rules: TextRules = {
    settings,
    lexicon: await fitLexicon(settings, sample.texts, rows, context),
  };
  const vectors = await vectorizeSample(rules, sample.texts, rows, context);
  const vocabulary = groups.words ? fitVocabulary(vectors.counts, settings.terms) : NO_VOCABULARY;
  const weighted = new TfIdfTransformer(vocabulary, settings.terms).weigh(vectors.counts);

  const { shown, hasContext } = blank(facts, vectors, settings, context.seed);
  const text = { terms: weighted.terms, traits: textTraits(settings, vectors.traits, weighted) };
  const columns = settings.columns.map((name) => fitColumn(name, ownValues(sample, rows, name)));
  const random = new Random(context.seed, 5);
  const own = splitColumns(
    settings,
    columns,
    columns.map((column) =>
      encodeColumn(
        column,
        ownValues(sample, rows, column.name).map((value) =>
          random.next() < settings.blanking / 2 ? null : value,
        ),
      ),
    ),
  );
  const isTarget = outcomes.kind !== 'votes';
  // Fitted beside the length and the like, the words' weights on a target are net of those.
  const inputs = { ...text, traits: stackInputs(text, own.lists, isTarget) };
  const together =
    isTarget && sampling.splitBy === 'product' ? pick(sample.facts.product, rows) : undefined;
  const [stacked, learnt, topics] = await Promise.all([
    groups.stack
      ? fitStackOutOfFold(
          inputs,
          own.lists.map(({ width }) => width),
          outcomes,
          together,
          context,
        )
      : undefined,
    groups.history
      ? context.threads.run('fitHistory', {
          facts,
          shown,
          outcomes,
          byTime: sampling.splitBy === 'time',
        })
      : undefined,
    groups.topics
      ? context.threads.run('fitTopics', {
          terms: weighted.terms,
          topics: settings.topics,
          seed: context.seed,
        })
      : undefined,
  ]);
  const features = assemble(
    settings,
    text,
    shown,
    {
      own: own.traits,
      stack: stacked?.traits,
      topics: topics && linearTraits(topics, weighted.terms),
      history: learnt?.traits,
    },
    hasContext,
  );
  const encoding: Encoding = {
    settings,
    lexicon: rules.lexicon,
    vocabulary,
    stack: stacked?.stack ?? null,
    topics: topics ?? null,
    history: learnt?.history ?? null,
    familiar: groups.date || groups.history ? fitFamiliar(facts) : null,
    columns,
    knownWords: fitKnownWords(vectors.probes),
    typicalTraits: medians(features.traits),
  };
  return { encoding, features, outcomes, keys: vectors.keys };
}

/** Encodes rows that were not trained on, just as a saved model would. `spent` is used up. */
export async function encodeUnseen(
  sample: Sample,
  rows: Uint32Array,
  encoding: Encoding,
  context: TrainingContext,
  spent?: Features,
): Promise<Features> {
  const { settings, lexicon } = encoding;
  const vectors = await vectorizeSample(
    { settings, lexicon },
    sample.texts,
    rows,
    context,
    spent?.terms,
  );
  return new Encoder(encoding).encode(vectors, factsOf(sample, rows, settings), (name) =>
    ownValues(sample, rows, name),
  );
}

function ownValues({ columns }: Sample, rows: Uint32Array, name: string): ColumnValue[] {
  const values = columns.get(name) ?? [];
  return Array.from(rows, (row) => values[row]);
}

function factsOf(sample: Sample, rows: Uint32Array, settings: FeatureSettings): Facts {
  const { stars, date, history } = groupsOf(settings);
  const facts = pickFacts(sample.facts, stars || date || history ? rows : rows.subarray(0, 0));
  if (!stars) facts.stars.fill(NaN);
  return facts;
}

/** Hides each optional input in some training rows, so that the model learns to do without. */
function blank(
  facts: Facts,
  { traits }: TextVectors,
  settings: FeatureSettings,
  seed: number,
): { shown: Facts; hasContext: (row: number) => boolean } {
  const shown = { ...facts, stars: facts.stars.slice(), day: facts.day.slice() };
  const titleTraits = TITLE_SHAPE.map((name) => textNames(settings).indexOf(name)).filter(
    (trait) => trait >= 0,
  );
  const rows =
    settings.blanking > 0
      ? Math.max(facts.day.length, traits.values.length / (traits.width || 1))
      : 0;
  const lacksContext = new Uint8Array(rows);
  const random = new Random(seed, 1);
  for (let row = 0; row < rows; row++) {
    // Half of the hiding is of everything at once, as for a bare text.
    const isBare = random.next() < settings.blanking / 2;
    const isHidden = (): boolean => random.next() < settings.blanking / 2 || isBare;
    if (isHidden()) shown.stars[row] = NaN;
    if (isHidden())
      for (const trait of titleTraits) traits.values[row * traits.width + trait] = NaN;
    if (isHidden()) lacksContext[row] = 1;
    if (random.next() < settings.blanking / 4) shown.day[row] = NaN;
  }
  return { shown, hasContext: (row) => lacksContext[row] !== 1 };
}

function medians({ width, values }: DenseMatrix): Float32Array {
  const stride = Math.ceil(values.length / width / MEDIAN_ROWS);
  return Float32Array.from({ length: width }, (_, trait) => {
    const known: number[] = [];
    for (let at = trait; at < values.length; at += stride * width)
      if (!Number.isNaN(values[at])) known.push(values[at]);
    return known.sort((a, b) => a - b).at(known.length >> 1) ?? 0;
  });
}
