import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { Vectorizer } from '../../src/features/text/vectorizer.js';
import { featureSettings } from '../../src/features/settings.js';
import { wordKernel } from '../../src/kernels/text/words.js';
import { SentimentScorer } from '../../src/text/sentiment.js';
import { TermCounter } from '../../src/text/term-counter.js';
import { Tokenizer } from '../../src/text/tokenizer.js';
import { WordTable } from '../../src/math/word-table.js';
import { expectSameAsTwin } from '../support/twins.js';

const PIECES = [
  ...['not', 'never', 'the', 'good', 'bad', 'I', 'you', "don't", 'USB', 'Extraordinarily', 'a_1'],
  ...[' ', ' ', ' ', ' ', ' ', '. ', ',', '!', '?!', '\n', '\t', '3.5', '"', '(', '-', ';', "'"],
];
const ODD = ['’', '—', 'é', 'İ', '😀', '<br>', '&amp;', '['];
const texts = [
  ...[PIECES, [...PIECES, ...ODD]].flatMap((pieces, seed) =>
    fc.sample(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 90, size: 'max' }), {
      seed,
      numRuns: 200,
    }),
  ),
  Array.from({ length: 40_000 }, (_, at) => `word${at % 9001}`).join(' '),
];
const lexicon = {
  stopWords: ['the', 'never'],
  dictionary: [],
  polarities: [
    ['good', 3],
    ['bad', -2],
  ] as [string, number][],
};

it('runs as WebAssembly where it can', () => {
  expect(String(wordKernel(8, true).findWords)).toContain('[native code]');
});

it.each([
  { tokenizer: 'ascii', ngrams: 1, negation: false, size: 1000 },
  { tokenizer: 'unicode', ngrams: 2 },
  { tokenizer: 'unicode', ngrams: 3, size: 7 },
])('analyses text as the twins do, with %j', async (terms) => {
  const { ends } = await expectSameAsTwin(async () => {
    const vectorizer = await Vectorizer.create({
      settings: featureSettings.parse({ terms }),
      lexicon,
    });
    const { counts, traits } = vectorizer.vectorize(texts.length, (row) => ({
      text: Buffer.from(texts[row]),
      title: texts[row].slice(0, 20),
    }));
    const entries = [counts.columns, counts.values].map((each) =>
      each.subarray(0, counts.ends.at(-1)).join(),
    );
    return { ends: [...counts.ends], entries, traits: traits.values.join() };
  });
  expect(ends.at(-1)).toBeGreaterThan(texts.length);
});

it.each([
  { groups: 4, stopWords: lexicon.stopWords },
  { groups: 4, sums: 2, hasBits: true, isOncePerText: true },
])('counts and merges terms as the twin does, with %j', async (counting) => {
  const counted = await expectSameAsTwin(() => {
    const [part, whole] = [new TermCounter(counting), new TermCounter(counting)];
    texts.forEach((text, at) => {
      part.add(text, at % 4, counting.sums ? [at, 1 << at] : []);
      if (at % 100 === 0) whole.merge(part.drain());
    });
    return [...whole.terms()].map(({ term, counts }) => `${term} ${counts}`);
  });
  expect(counted.length).toBeGreaterThan(18_000);
});

it('turns words around only within reach of a negation', () => {
  const tokenizer = new Tokenizer({ tokenizer: 'unicode' });
  tokenizer.tokenize('not a b good good, not. bad');
  expect(new SentimentScorer(lexicon.polarities).score(tokenizer)).toEqual({
    positive: 3,
    negative: 5,
  });
});

it('finds every listed hash in a word table, and no other', () => {
  fc.assert(
    fc.property(
      fc.uniqueArray(fc.integer(), { minLength: 2, maxLength: 600, size: 'max' }),
      ([absent, ...hashes]) => {
        const table = new WordTable(hashes, (at) => 1 + (at % 100));
        return (
          table.get(absent) === 0 && hashes.every((hash, at) => table.get(hash) === 1 + (at % 100))
        );
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});
