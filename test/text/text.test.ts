import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { cleanMarkup } from '../../src/text/markup.js';
import { hashWord, murmur } from '../../src/math/murmur.js';
import { loadRewrite } from '../../src/text/rewrite.js';
import { SentimentScorer } from '../../src/text/sentiment.js';
import { listStopWords } from '../../src/text/lexicons/stop-words.js';
import { TermCounter } from '../../src/text/term-counter.js';
import { TermHasher } from '../../src/text/terms.js';
import { Tokenizer } from '../../src/text/tokenizer.js';

const wordsOf = (tokenizer: Tokenizer, text: string) =>
  tokenizer.words(text).map(({ word }) => word);
const unicode = new Tokenizer({ tokenizer: 'unicode' });

describe('hashing', () => {
  it("matches MurmurHash3's published vectors", () => {
    expect(murmur(Buffer.from('Hello, world!'), 0x9747b28c) >>> 0).toBe(0x24884cba);
    expect(murmur(Buffer.from(''), 1) >>> 0).toBe(0x514e28b7);
  });

  it('hashes a word as its UTF-8 bytes', () => {
    fc.assert(
      fc.property(
        fc.string({ unit: 'grapheme', maxLength: 300 }),
        (word) => hashWord(word) === murmur(Buffer.from(word), 42),
      ),
      { seed: 1 },
    );
  });
});

describe('the tokenizer', () => {
  it('splits on ASCII \\W in lower case', () => {
    expect(wordsOf(new Tokenizer({ tokenizer: 'ascii' }), " Don't buy_2, café!")).toEqual([
      'don',
      't',
      'buy_2',
      'caf',
    ]);
  });

  it('keeps accents, contractions and emoji in Unicode mode', () => {
    expect(wordsOf(unicode, "Don’t 'buy' CAFÉ👍 好书")).toEqual([
      "don't",
      'buy',
      'café',
      '👍',
      '好',
      '书',
    ]);
  });

  it("splits on a user's pattern", () => {
    expect(wordsOf(new Tokenizer({ tokenizer: 'ascii', pattern: '\\s+' }), 'USB-C  port!')).toEqual(
      ['usb-c', 'port!'],
    );
  });

  it.each(['ascii', 'unicode'] as const)(
    'gives the same %s tokens by its kernel as by its regular expression',
    (kind) => {
      const [fast, slow] = [new Tokenizer({ tokenizer: kind }), new Tokenizer({ tokenizer: kind })];
      const tokens = ({ hashes, startsClause, count }: Tokenizer) => [
        [...hashes.subarray(0, count)],
        [...startsClause.subarray(0, count)],
      ];
      const ascii = "abzAZ9_@[  ''.,!\n\0-";
      const texts = [ascii, `${ascii}éİ’😀\u212a`, `${'aZ'.repeat(9)}' `].map((chars) =>
        fc.string({ unit: fc.constantFrom(...chars), maxLength: 120, size: 'max' }),
      );
      fc.assert(
        fc.property(fc.oneof(...texts), (text) => {
          fast.tokenize(Buffer.from(text));
          slow.take(slow.words(text), text);
          expect(tokens(fast)).toEqual(tokens(slow));
        }),
        { seed: 2, numRuns: 2000 },
      );
    },
  );
});

describe('terms', () => {
  const termsOf = (text: string, rules = {}) =>
    new TermHasher({ stopWords: [], ngrams: 2, negation: true, ...rules })
      .terms(unicode, text, false)
      .map(({ word }) => word);

  it('keeps phrases within their clause', () => {
    expect(termsOf('Very loud. Cheap')).toEqual(['very', 'loud', 'very loud', 'cheap']);
  });

  it('tells a recommendation from a warning', () => {
    expect(termsOf('I recommend you avoid it', { ngrams: 3 })).toContain('recommend you avoid');
    expect(termsOf('would not recommend')).toContain('not … recommend');
    expect(termsOf('not cheap, recommend')).toContain('recommend');
  });

  it('keeps a negation although it is a stop word', () => {
    expect(termsOf('it never works', { stopWords: ['it', 'never'] })).toEqual([
      'never',
      'not … works',
      'never works',
    ]);
  });
});

it.each([
  ['One.<br /><br />Two', 'One.\n\nTwo'],
  ['a &#34;deal&#34; &amp; more', 'a "deal" & more'],
  ['the \\\\"best\\\\"', 'the "best"'],
  ['[[VIDEOID:mo3x]]See [[ASIN:B000123456 this one]]', 'See this one'],
  ['x < 3 and y > 2, R&D; a <b or c> d', 'x < 3 and y > 2, R&D; a <b or c> d'],
])('cleans %j to %j', (raw, clean) => {
  expect(cleanMarkup(raw)).toBe(clean);
});

it('corrects a word to its commonest neighbour, and stems it', async () => {
  const rewrite = await loadRewrite(true, ['batteries', 'better', 'batter']);
  expect(['bateries', 'bitter', 'constructor', 'running'].map((word) => rewrite?.(word))).toEqual([
    'batteri',
    'better',
    'constructor',
    'run',
  ]);
});

it('turns sentiment around after a negation', () => {
  const scorer = new SentimentScorer([
    ['good', 3],
    ['fun', 4],
  ]);
  const scoreOf = (text: string) => (unicode.tokenize(Buffer.from(text)), scorer.score(unicode));
  expect(scoreOf('good')).toEqual({ positive: 3, negative: 0 });
  expect(scoreOf('not very good, but fun')).toEqual({ positive: 4, negative: 3 });
});

it('counts words and phrases just as a plain map does, as its table grows', () => {
  const counter = new TermCounter({ groups: 1 });
  const expected = new Map<string, number>();
  for (let text = 0; text < 50_000; text++) {
    const words = [`a${text % 97}`, `b${text}`, `c${text % 5}`];
    counter.add(words.join(' '), 0);
    for (const term of [...words, `${words[0]} ${words[1]}`, `${words[1]} ${words[2]}`])
      expected.set(term, (expected.get(term) ?? 0) + 1);
  }
  const counted = [...counter.terms()];
  expect(counted.length).toBe(expected.size);
  expect(counted.filter(({ term, counts }) => counts[0] !== expected.get(term))).toEqual([]);
});

it('counts whole words of Chinese, Japanese and Thai', () => {
  const counter = new TermCounter({ groups: 1 });
  for (const text of ['手机很好，电池不错', '電池が長持ち', 'สินค้าดีมาก']) counter.add(text, 0);
  expect([...counter.terms()].map(({ term }) => term)).toEqual(
    expect.arrayContaining(['手机', '电池', '電池', 'สินค้า']),
  );
});

it('has stop words for a language by its name or its code, and suggests one for a misspelling', async () => {
  expect(await listStopWords('German')).toEqual(await listStopWords('deu'));
  expect(await listStopWords('german')).toContain('und');
  await expect(listStopWords('germn')).rejects.toThrow('Did you mean "german"?');
});
