import { HelpfulError } from '../../common/errors.js';
import { Vectorizer } from '../../features/text/vectorizer.js';
import type { TextVectors, ReviewText, TextRules } from '../../features/text/vectorizer.js';
import type { Facts } from '../../features/facts.js';
import { keyOfText } from '../../model/fingerprint.js';
import { KeywordFinder } from '../keywords/finder.js';
import type { BucketKeywords } from '../../model/keyword.js';
import { TextReader } from '../../reviews/cells/text-reader.js';
import { hasFewWordBreaks } from '../../text/characters.js';
import { excerptOf } from '../../text/excerpt.js';
import { cleanMarkup } from '../../text/markup.js';
import { Tokenizer } from '../../text/tokenizer.js';
import { textOf } from '../../text/utf8.js';
import { SPAN } from '../../sampling/sample.js';
import type { SampleTexts } from '../../sampling/sample.js';

export interface VectorizedSample extends TextVectors {
  /** Of each row's text, for a fingerprint. */
  keys: Uint32Array;
}

export interface VectorizeTask {
  rules: TextRules;
  /** Names the rules, so that a thread builds its vectorizer once. */
  rulesId: number;
  texts: SampleTexts;
  /** The rows of the sample to read, and where the first goes in the result. */
  rows: Uint32Array;
  at: number;
  result: VectorizedSample;
  /** How many of the result's entries are taken. */
  used: Uint32Array;
}

const DICTIONARY = { fewestUses: 3, mostWords: 30_000 };

const KEYWORDS_KEPT = 50;

let current: { id: number; vectorizer: Vectorizer } | undefined;

function reading<T>(
  { files, store, spans }: SampleTexts,
  work: (reviewAt: (row: number) => ReviewText & { text: Uint8Array }) => T,
): T {
  const reader = new TextReader();
  const stored = (at: number): Uint8Array => store.subarray(spans[at], spans[at] + spans[at + 1]);
  try {
    return work((row) => {
      const at = row * SPAN;
      const text =
        spans[at] < 0
          ? stored(at + 1)
          : reader.read(files[spans[at]], spans[at + 1], spans[at + 2]);
      return { text, title: spans[at + 4] > 0 ? textOf(stored(at + 3)) : null };
    });
  } finally {
    reader.close();
  }
}

/** Vectorizes some rows into the shared result. */
export async function vectorizeRows({
  rules,
  rulesId,
  texts,
  rows,
  at,
  result,
  used,
}: VectorizeTask): Promise<void> {
  if (current?.id !== rulesId)
    current = { id: rulesId, vectorizer: await Vectorizer.create(rules) };
  const { vectorizer } = current;
  const { counts, traits, probes } = reading(texts, (reviewAt) =>
    vectorizer.vectorize(rows.length, (index) => {
      const review = reviewAt(rows[index]);
      result.keys[at + index] = keyOfText(review.text);
      return review;
    }),
  );
  const entries = counts.ends[rows.length - 1];
  const first = Atomics.add(used, 0, entries);
  if (first + entries > result.counts.values.length)
    throw new HelpfulError('The sample has too many terms to hold.', 'Lower --max-rows.');
  result.counts.columns.set(counts.columns.subarray(0, entries), first);
  result.counts.values.set(counts.values.subarray(0, entries), first);
  result.counts.starts.set(
    counts.starts.map((start) => first + start),
    at,
  );
  result.counts.ends.set(
    counts.ends.map((end) => first + end),
    at,
  );
  result.traits.values.set(traits.values, at * traits.width);
  const probesAt = (at * probes.length) / rows.length;
  if (probesAt < result.probes.length)
    result.probes.set(probes.subarray(0, result.probes.length - probesAt), probesAt);
}

/** The words that these rows use again and again, commonest first. */
export function listWords({
  settings,
  texts,
  rows,
}: Pick<VectorizeTask, 'texts' | 'rows'> & Pick<TextRules, 'settings'>): string[] {
  const tokenizer = new Tokenizer(settings.terms);
  const uses = new Map<string, number>();
  reading(texts, (reviewAt) => {
    for (const row of rows) {
      const text = textOf(reviewAt(row).text);
      for (const { word } of tokenizer.words(settings.clean ? cleanMarkup(text) : text)) {
        if (/^[a-z]{4,15}$/.test(word)) uses.set(word, (uses.get(word) ?? 0) + 1);
      }
    }
  });
  return [...uses]
    .filter(([, count]) => count >= DICTIONARY.fewestUses)
    .sort((a, b) => b[1] - a[1])
    .slice(0, DICTIONARY.mostWords)
    .map(([word]) => word);
}

type Rows = Pick<VectorizeTask, 'texts' | 'rows'>;

export function readExcerpts({ texts, rows }: Rows): string[] {
  return reading(texts, (reviewAt) =>
    Array.from(rows, (row) => excerptOf(cleanMarkup(textOf(reviewAt(row).text)))),
  );
}

export function needsCharacters(task: Rows): boolean {
  const excerpts = readExcerpts(task);
  return excerpts.filter(hasFewWordBreaks).length > excerpts.length / 5;
}

/** `labels` and `facts` are those of the given rows. */
export function findKeywords({
  texts,
  rows,
  labels,
  facts,
  classes,
}: Rows & { labels: Uint8Array; facts: Facts; classes: number }): BucketKeywords[] {
  const finder = new KeywordFinder(classes);
  reading(texts, (reviewAt) => {
    rows.forEach((row, at) => {
      const { title, text } = reviewAt(row);
      finder.add(title, textOf(text), labels[at], facts, at);
    });
  });
  return finder.find(KEYWORDS_KEPT);
}
