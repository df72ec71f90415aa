// What must and must not move the shipped model (Ribeiro et al., 2020). The reviews are
// model-written, and none is among its training examples.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { pearson } from '../../src/evaluation/correlation.js';
import { evaluateFlags } from '../../src/evaluation/roc.js';
import { loadModel } from '../../src/index.js';
import { SIGNS, tipsFor } from '../../src/model/substance/signs.js';
import { sum } from '../../src/math/sum.js';
import { describeWithRealData, parseLines, real } from '../support/files.js';
import { SHIPPED_MODEL } from '../support/library.js';

const model = await loadModel();
const substanceOf = (text: string) => model.score(text).substance!;
const mean = (values: number[]) => sum(values) / values.length;

const USEFUL = [
  'Had this kettle since March. It boils 1.7 litres in about four minutes, and the lid opens wide enough for a hand. The outside gets hot, so keep it away from children.',
  "I'm 5'9 and 160 lbs, usually a medium. The medium was tight across the shoulders and the large fits fine. Order a size up.",
  'Suction is good on hardwood but it just pushes cat litter around on the rug. The bin is tiny, and I empty it twice a room.',
  'My dog is a 70 pound pit mix who destroys every toy in an hour. This one has lasted five months with a few tooth marks.',
];
const JUNK = {
  praise: 'Love love love it!! Exactly what I wanted, would buy again.',
  abuse: 'DO NOT BUY. Absolute rubbish, these people are crooks and belong in jail!!!',
  delivery: 'They sent it to the wrong house and I am still waiting for my refund.',
  spam: 'Check out my blog for amazing deals and coupons on kitchen gadgets, new giveaways every week!',
  brochure:
    'Transform your mornings with the revolutionary BrewNova. Precision crafted for discerning coffee lovers, it combines elegant styling with effortless convenience. Treat yourself today!',
  story:
    'We have been married 31 years and met at college in Ohio. We went out to dinner at our favorite Italian place, and it was a lovely evening.',
  gibberish: 'jkhg wpeo xmcnv qqwpo lskdj mmzx oiuy trewq hgfd nbvc plmk okijn',
};

describe('substance', () => {
  it.each(Object.entries(JUNK))(
    'puts every useful review above %s, even with five stars',
    (_, text) => {
      const lowest = Math.min(
        ...USEFUL.map((useful) => model.score({ text: useful, stars: 2 }).usefulness!),
      );
      expect(model.score({ text, stars: 5 }).usefulness).toBeLessThan(lowest);
    },
  );

  it.each(Object.entries(JUNK))('gives little or nothing for appending %s', (_, junk) => {
    expect(
      mean(USEFUL.map((text) => substanceOf(`${text} ${junk}`) - substanceOf(text))),
    ).toBeLessThan(0.03);
  });

  it.each(USEFUL)('counts a repeated sentence once: %s', (text) => {
    expect(model.score(`${text} ${text.toUpperCase()}\n${text}`).substance).toBe(substanceOf(text));
  });

  it('falls when a drawback is deleted', () => {
    expect(substanceOf(USEFUL[0].replace(/ The outside.*/, ''))).toBeLessThan(
      substanceOf(USEFUL[0]),
    );
  });

  it('ignores the stars', () => {
    const [one, five] = [1, 5].map((stars) => model.score({ text: USEFUL[0], stars }));
    expect([one.substance, one.signs]).toEqual([five.substance, five.signs]);
  });

  it('makes up seven tenths of the usefulness, whatever the shares of the buckets', () => {
    const { usefulness, substance, score } = model.score(USEFUL[0]);
    expect(usefulness).toBeCloseTo(0.7 * substance! + 0.3 * score);
    expect(model.score(USEFUL[0], { natural: true }).usefulness).toBe(usefulness);
  });

  it.each([
    'La batería dura dos días y la pantalla se ve muy bien al sol, pero el cargador se calienta.',
    '배터리가 이틀은 가고 화면도 밝지만 충전기가 너무 뜨거워요',
  ])('leaves another language to the forecast of votes, and says so: %s', (text) => {
    const { usefulness, score, notice, tips } = model.score(text, { explain: true });
    expect([usefulness, notice, tips]).toEqual([score, expect.stringContaining('votes alone'), []]);
  });

  it('is absent from the scores of a format 1 model', async () => {
    const score = (await loadModel('test/released/1/boosting.model')).score(USEFUL[0]);
    expect(Object.keys(score).filter((key) => key !== 'warning')).toEqual([
      'id',
      'bucket',
      'label',
      'probabilities',
      'score',
    ]);
  });

  it('fits in a file of under 6 MB', () => {
    expect(readFileSync(SHIPPED_MODEL).length).toBeLessThan(6e6);
  });
});

describe('tips', () => {
  const explained = (text: string, stars?: number) =>
    model.score({ text, stars }, { explain: true });

  it('ask for what is missing, and not for what is there', () => {
    expect(explained(JUNK.praise).tips!.join()).toMatch(/specific.*how long/);
    expect(explained(USEFUL[3]).tips!.join()).not.toMatch(/specific|how long/);
    expect(explained(JUNK.delivery).tips![0]).toContain('the product itself');
  });

  it('never ask a critic for the other side', () => {
    const none = Object.fromEntries(
      SIGNS.map((sign) => [sign, Number(sign === 'specifics' || sign === 'use')]),
    ) as never;
    expect(tipsFor(none, 0.5, true).join()).toContain('drawback');
    expect(tipsFor(none, 0.5, false).join()).not.toMatch(/drawback|strength|positive/);
    expect(explained('The zipper broke the second time I wore it.', 1).tips!.join()).not.toMatch(
      /drawback/,
    );
  });

  it('come with the sentences that carry the substance', () => {
    const fact = 'After two weeks the battery lasts only 3 hours and the left hinge has cracked.';
    const { sentences, text } = explained(
      `Hello everyone. ${fact} Thanks for reading!`,
    ).explanation!;
    expect(sentences!.map(({ span }) => text.slice(...span))).toEqual([fact]);
  });
});

describeWithRealData('on real reviews with model-labelled ratings', () => {
  const rated = () => parseLines(gunzipSync(readFileSync(real('rated/test.jsonl.gz'))).toString());
  const scoresOf = (change = (text: string) => text) =>
    model.scoreAll(rated().map(({ title, text }) => ({ title, text: change(text) })));
  const substances = (change?: (text: string) => string) =>
    scoresOf(change).map(({ substance }) => substance!);

  it('agrees with the ratings, and not with the stars', () => {
    const starred = rated().filter(({ stars }) => stars);
    expect(
      pearson(
        substances(),
        rated().map(({ substance }) => substance),
      ),
    ).toBeGreaterThan(0.885);
    expect(
      Math.abs(
        pearson(
          model.scoreAll(starred).map(({ substance }) => substance!),
          starred.map(({ stars }) => stars),
        )!,
      ),
    ).toBeLessThan(0.15);
  });

  it('tells each sign as well as a ridge model does', () => {
    const ridge = [0.91, 0.91, 0.9, 0.87, 0.87, 0.84, 0.88];
    const figures = evaluateFlags(
      SIGNS,
      rated().flatMap((row) => SIGNS.map((sign) => Number(row[sign]))),
      Float64Array.from(scoresOf().flatMap(({ signs }) => SIGNS.map((sign) => signs![sign]))),
    );
    expect(figures.filter(({ auc }, at) => auc! < ridge[at])).toEqual([]);
  });

  it('gains nothing from praise or repetition', () => {
    const gain = (change: (text: string) => string) =>
      mean(substances(change)) - mean(substances());
    expect(gain((text) => `${text} Great product, love it!`)).toBeLessThan(0.005);
    expect(gain((text) => `${text} This is excellent and I am very happy with it.`)).toBeLessThan(
      0.005,
    );
    expect(gain((text) => `${text} ${text} ${text}`)).toBeLessThan(0.0005);
  });

  it('puts the useful probes above all the others', () => {
    const probes = parseLines(readFileSync(real('rated/probes.jsonl'), 'utf8'));
    const order = probes.toSorted(
      (a, b) => model.score(b).usefulness! - model.score(a).usefulness!,
    );
    expect(order.slice(0, 3).map(({ kind }) => kind)).toEqual(['useful', 'useful', 'useful']);
  });
});
