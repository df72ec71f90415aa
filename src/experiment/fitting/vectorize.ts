import { textTraitNames } from '../../features/text/vectorizer.js';
import type { Lexicon, TextRules } from '../../features/text/vectorizer.js';
import { PROBES } from '../../features/text/known-words.js';
import { allocate, emptyDense, emptySparse } from '../../math/matrix.js';
import type { SparseMatrix } from '../../math/matrix.js';
import type { FeatureSettings } from '../../features/settings.js';
import { loadPolarities } from '../../text/lexicons/polarity-lexicon.js';
import { listStopWords } from '../../text/lexicons/stop-words.js';
import { SPAN } from '../../sampling/sample.js';
import type { SampleTexts } from '../../sampling/sample.js';
import type { VectorizedSample } from './text-tasks.js';
import { tracked } from './context.js';
import type { TrainingContext } from './context.js';

const MOST_BATCH_ROWS = 2048;
const PROBED_ROWS = 8192;
const SCRIPT_ROWS = 500;
const DICTIONARY_ROWS = 50_000;
const MOST_ENTRIES = 2 ** 30 - 1;

const rulesIds = new WeakMap<Lexicon, number>();
let lastRulesId = 0;

/** Turns `auto` into a number, by the script that the training rows are in. */
export async function withCharactersSettled(
  settings: FeatureSettings,
  texts: SampleTexts,
  rows: Uint32Array,
  { threads }: TrainingContext,
): Promise<FeatureSettings> {
  if (settings.terms.characters !== 'auto') return settings;
  const isNeeded = await threads.run('needsCharacters', {
    texts,
    rows: rows.slice(0, SCRIPT_ROWS),
  });
  return { ...settings, terms: { ...settings.terms, characters: isNeeded ? 3 : 0 } };
}

export async function fitLexicon(
  settings: TextRules['settings'],
  texts: SampleTexts,
  trainingRows: Uint32Array,
  { threads }: TrainingContext,
): Promise<Lexicon> {
  const rows = trainingRows.slice(0, DICTIONARY_ROWS);
  return {
    stopWords: await listStopWords(settings.terms.stopWords),
    dictionary: settings.terms.spelling
      ? await threads.run('listWords', { settings, texts, rows })
      : [],
    polarities: settings.sentiment ? await loadPolarities() : [],
  };
}

/**
 * Vectorizes rows of a sample on all threads, into shared memory. Only the first have probes.
 * The entries of a `spent` matrix are written over where there is room, which saves memory.
 */
export async function vectorizeSample(
  rules: TextRules,
  texts: SampleTexts,
  rows: Uint32Array,
  context: TrainingContext,
  spent?: SparseMatrix,
): Promise<VectorizedSample> {
  const { size, ngrams, pattern, characters } = rules.settings.terms;
  // A generous bound: memory that is never written to is never taken.
  const mostTerms = (bytes: number): number =>
    Math.min(
      size,
      (pattern ? 2 * bytes : bytes / 2 + 3) * ngrams + Number(characters) * (bytes + 2),
    );
  const capacity = rows.reduce(
    (total, row) =>
      total + mostTerms(texts.spans[row * SPAN + 2] + 2 * texts.spans[row * SPAN + 4]),
    0,
  );
  const result: VectorizedSample = {
    keys: allocate(Uint32Array, rows.length, true),
    counts:
      spent && spent.values.length >= capacity
        ? {
            ...emptySparse(rows.length, size, 0, true),
            columns: spent.columns,
            values: spent.values,
          }
        : emptySparse(rows.length, size, Math.min(MOST_ENTRIES, Math.ceil(capacity)), true),
    traits: emptyDense(rows.length, textTraitNames(rules.settings).length, true),
    probes: allocate(Int32Array, Math.min(rows.length, PROBED_ROWS) * PROBES, true),
  };
  const rulesId = rulesIds.get(rules.lexicon) ?? ++lastRulesId;
  rulesIds.set(rules.lexicon, rulesId);
  const used = allocate(Uint32Array, 1, true);
  const batch = Math.min(MOST_BATCH_ROWS, Math.ceil(rows.length / context.threads.count / 2));
  const tasks: Promise<void>[] = [];
  for (let at = 0; at < rows.length; at += batch) {
    tasks.push(
      context.threads.run('vectorizeRows', {
        rules,
        rulesId,
        texts,
        rows: rows.slice(at, at + batch),
        at,
        result,
        used,
      }),
    );
  }
  await tracked(context, 'Reading the texts', tasks);
  return result;
}
