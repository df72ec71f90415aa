import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { loadModel, saveModel, score, train } from '../../src/index.js';
import type { Model } from '../../src/index.js';
import { pack, unpack } from '../../src/model/container.js';
import type { Pipeline } from '../../src/model/pipeline.js';
import type { Trees } from '../../src/model/trees.js';
import { jsonLines, SAMPLE, workspace } from '../support/files.js';
import { QUICK, sampleReviews, SHIPPED_MODEL } from '../support/library.js';

const { write, path } = workspace();
const REVIEW = {
  text: 'The hinge failed in month 3, and support sent a new one.',
  title: 'Weak hinge',
  stars: 2,
  date: '2012-03-04',
  productId: 'P101',
  reviewerId: 'U1200',
};
let model: Model;
let bytes: Buffer;

beforeAll(async () => {
  ({ model } = await train(SAMPLE, { recipe: QUICK }));
  bytes = Buffer.from(model.toBytes());
});

describe('a model file', () => {
  const withVersion = (version: number) => Buffer.from(bytes).fill(version, 8, 9);
  const edited = (edit: (pipeline: Pipeline) => void) => {
    const pipeline = unpack(bytes, 'it') as Pipeline;
    edit(pipeline);
    return pack(pipeline);
  };

  it('gives the same scores when it is loaded', async () => {
    await saveModel(model, path('saved'));
    expect((await loadModel(path('saved'))).score(REVIEW, { explain: true })).toEqual(
      model.score(REVIEW, { explain: true }),
    );
  });

  it.each([
    ['cut off', () => bytes.subarray(0, -9), /is cut off after \d+ of \d+ bytes/],
    ['cut off in its header', () => bytes.subarray(0, 5), /is cut off after 5 bytes/],
    ['empty', () => '', /is empty, not a helpful model/],
    ['foreign', () => '{"text": "a review"}', /is not a helpful model/],
    ['newer', () => withVersion(9), /has model format 9[^]*Upgrade/],
    [
      'missing a part',
      () => edited((pipeline) => Reflect.deleteProperty(pipeline, 'buckets')),
      /buckets is not valid/,
    ],
    [
      'a tree with a loop',
      () => edited(({ classifier }) => (classifier.predictor as Trees).children.fill(0)),
      /parts do not fit/,
    ],
  ])('is refused clearly when it is %s', async (_, content, message) => {
    await expect(loadModel(write(content()))).rejects.toThrow(message);
  });

  it('is refused when any one bit is changed', () => {
    fc.assert(
      fc.property(fc.oneof(fc.nat(30), fc.nat(bytes.length - 1)), fc.nat(7), (at, bit) => {
        expect(() =>
          unpack(Buffer.from(bytes).fill(bytes[at] ^ (1 << bit), at, at + 1), 'It'),
        ).toThrow(/^It (is|has)/);
      }),
      { seed: 4 },
    );
  });
});

describe('scores', () => {
  const scoreFile = async (rows: object[]) => {
    const scores = [];
    for await (const each of score(
      write(jsonLines(rows.map((row) => ({ ...row, category: 'sample' })))),
      { model },
    ))
      scores.push(each);
    return scores;
  };

  it('do not change when the vote fields are removed or altered', async () => {
    const reviews = sampleReviews();
    const scores = await scoreFile(reviews);
    expect(scores).toHaveLength(3000);
    expect(await scoreFile(reviews.map((review) => ({ ...review, helpful: undefined })))).toEqual(
      scores,
    );
    expect(await scoreFile(reviews.map((review) => ({ ...review, helpful: [9, 1] })))).toEqual(
      scores,
    );
  });

  it('are the same one at a time as in a batch', () => {
    const reviews = sampleReviews()
      .slice(0, 600)
      .map(({ reviewText, overall }, id) => ({ id: String(id), text: reviewText, stars: overall }));
    expect(model.scoreAll(reviews)).toEqual(reviews.map((review) => model.score(review)));
  });

  it('use the context of a known product, and ignore that of an unknown one', () => {
    const { text, title, stars } = REVIEW;
    const bare = model.score({ text, title, stars }).probabilities;
    expect(model.score(REVIEW).probabilities).not.toEqual(bare);
    expect(
      model.score({ ...REVIEW, productId: 'unseen', category: 'other' }).probabilities,
    ).toEqual(bare);
  });

  it('read nothing but the text and title with --inputs text', async () => {
    const { model: reader } = await train(SAMPLE, { recipe: QUICK, inputs: 'text' });
    expect(reader.score(REVIEW).probabilities).toEqual(
      reader.score({ text: REVIEW.text, title: REVIEW.title }).probabilities,
    );
  });

  it("follow Bayes' rule under the natural shares", () => {
    const weighted = model
      .score(REVIEW)
      .probabilities.map((probability, at) => probability * model.info.buckets[at].naturalShare);
    model
      .score(REVIEW, { natural: true })
      .probabilities.forEach((probability, at) =>
        expect(probability).toBeCloseTo(weighted[at] / weighted.reduce((a, b) => a + b), 5),
      );
  });

  it.each([
    [{}],
    [null],
    [{ text: 'a', stars: 9 }],
    [{ text: 'a', date: 'soon' }],
    [{ text: 'a', productId: [5] }],
  ])('are refused for %j', (review) => {
    expect(() => model.score(review as never)).toThrow(/^A review/);
  });
});

describe('the shipped model', () => {
  let shipped: Model;
  beforeAll(async () => void (shipped = await loadModel()));

  it('reads text and stars, and holds no ids', () => {
    const file = readFileSync(SHIPPED_MODEL);
    const { encoding } = unpack(file, 'it') as Pipeline;
    expect([shipped.info.fields, encoding.history, encoding.familiar]).toEqual([
      ['text', 'title', 'stars'],
      null,
      null,
    ]);
  });

  it.each([
    ['empty', '', true],
    ['emoji-only', '😀😀🔥', true],
    [
      'French',
      'Ce livre est vraiment magnifique, je le conseille fortement à tous ceux qui aiment les histoires.',
      true,
    ],
    ['Japanese', 'この商品はとても良いです。', true],
    ['1 MB', 'The battery lasts nine hours, but the hinge cracked. '.repeat(20_000), false],
    ['ordinary', 'Battery lasts 9 hours; the hinge cracked in month two.', false],
  ])('scores and explains a review that is %s', (_, text, isUnknown) => {
    const {
      probabilities,
      warning,
      score: value,
      explanation,
    } = shipped.score(text, { explain: true });
    expect(probabilities.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
    expect(warning !== undefined).toBe(isUnknown);
    expect(
      explanation?.contributions.reduce(
        (total, { contribution }) => total + contribution,
        explanation.base,
      ),
    ).toBeCloseTo(value, 9);
  });

  it('points at the words that it names', () => {
    const { explanation } = shipped.score('Stupid &amp; boring.<br />The Battery lasts.', {
      explain: true,
    });
    const words = explanation?.contributions.filter(({ kind }) => kind === 'word') ?? [];
    expect(words.map(({ name }) => name)).toEqual(
      expect.arrayContaining(['stupid', 'the battery']),
    );
    expect(
      words
        .find(({ name }) => name === 'the battery')
        ?.spans?.map((span) => explanation?.text.slice(...span)),
    ).toEqual(['The Battery']);
    expect(words.find(({ name }) => name === 'stupid')?.contribution).toBeLessThan(0);
  });
});
