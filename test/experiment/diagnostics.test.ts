import { describe, expect, it } from '@jest/globals';
import { Random } from '../../src/math/random.js';
import { evaluate, train } from '../../src/index.js';
import { keywords } from '../../src/experiment/keywords/keywords.js';
import { commandIn } from '../support/cli.js';
import { jsonLines, SAMPLE, workspace } from '../support/files.js';
import { QUICK, sampleReviews } from '../support/library.js';

const { folder, write } = workspace();
const helpful = commandIn(folder);
const { report, model } = await train(SAMPLE, {
  set: { ...QUICK, outlook: true },
  learningCurve: true,
});

describe('evaluate', () => {
  it('tells the rows that were trained on from the others, and warns', async () => {
    const warnings: string[] = [];
    const found = await evaluate(SAMPLE, { model, onWarning: (text) => warnings.push(text) });
    expect(found.seenInTraining).toBeGreaterThanOrEqual(report.split.train);
    expect(found.unseen!.rows).toBe(found.rows - found.seenInTraining!);
    expect(found.unseen!.rows).toBeGreaterThan(report.split.test / 2);
    expect(warnings.join()).toContain('flatters');
  });

  it('finds none among new reviews, and cannot tell for format 1', async () => {
    const file = write(
      jsonLines(sampleReviews().map((row) => ({ ...row, reviewText: `New. ${row.reviewText}` }))),
    );
    expect((await evaluate(file, { model })).seenInTraining).toBe(0);
    expect(
      (await evaluate(file, { model: 'test/released/1/bayes.model' })).seenInTraining,
    ).toBeNull();
  });
});

describe('the report of the best recipe', () => {
  it('tests on a share of every bucket, and weights them equally', () => {
    const { accuracy, balancedAccuracy, majorityAccuracy } = report.models[0].test;
    expect(report.buckets.map(({ test }) => test)).toEqual(
      report.buckets.map(({ reviews }) => Math.round(reviews / 5)),
    );
    expect([accuracy, majorityAccuracy]).toEqual([
      expect.closeTo(balancedAccuracy!),
      expect.closeTo(1 / 3),
    ]);
  });

  it('says what to expect on new products and on the latest reviews', () => {
    expect(report.outlook!.map(({ on, train: rows, test }) => [on, rows + test])).toEqual([
      ['product', report.data.labelled],
      ['time', report.data.labelled],
    ]);
  });

  it('has a learning curve that doubles up to all the training rows', () => {
    const sizes = report.learningCurve!.points.map(({ train: rows }) => report.split.train / rows);
    expect(sizes.map(Math.round)).toEqual([8, 4, 2, 1]);
  });

  it('lists the surest mistakes with their own texts', () => {
    const [{ excerpt, actual, predicted, probability }, second] = report.mistakes!;
    const rows = sampleReviews().filter(({ reviewText }) =>
      reviewText.startsWith(excerpt.slice(0, 20)),
    );
    const buckets = rows.map(
      ({ helpful: [yes, all] }) => Number(yes / all >= 0.33) + Number(yes / all >= 0.67),
    );
    expect([
      buckets.includes(actual),
      predicted !== actual,
      probability >= second.probability,
    ]).toEqual([true, true, true]);
  });

  it('fits two screens, leads with its verdict, and can be found by name', async () => {
    const { stdout } = await helpful.run([
      'train',
      SAMPLE,
      '--name',
      'first try',
      '--set',
      'trainers.boosting.rounds=20',
    ]);
    expect(stdout.split('\n').length).toBeLessThan(90);
    expect(stdout.slice(0, 600).replace(/\s+/g, ' ')).toMatch(
      /The model .* here.*balanced accuracy.*chance is 33.3%/,
    );
    expect((await helpful.run(['runs'])).stdout).toContain('first try');
    expect(await helpful.json(['runs', 'show', 'first try'])).toMatchObject({ name: 'first try' });
  });
});

describe('own columns', () => {
  const random = new Random(1);
  const rows = Array.from({ length: 900 }, (_, at) => {
    const isGood = at % 2 === 0;
    return {
      text: `Plain words by buyer${at}`,
      helpful: [isGood ? 4 : 0, 4],
      photos: isGood ? 2 : 0,
      trusted: isGood ? 'yes' : 'no',
      device: isGood ? 'desk' : 'phone',
      vector: [random.next(), random.next() + Number(isGood), random.next()],
      noise: random.next(),
    };
  });
  const file = write(jsonLines(rows));
  const trainWith = (...columns: string[]) =>
    train(file, { columns, inputs: 'text', set: { ...QUICK, labels: { splits: [0, 0.5, 1] } } });

  it.each(['photos', 'trusted', 'device', 'vector'])(
    'learns from %s, in files and in memory, and copes without it',
    async (name) => {
      const { report: own, model: reader } = await trainWith(name, 'noise');
      const [good, bad] = rows.map((row) => reader.score(row).score);
      expect([
        own.models[0].test.accuracy > 0.9,
        own.importance!.groups[0].name,
        good > 0.7,
        bad < 0.3,
      ]).toEqual([true, expect.stringContaining(name), true, true]);
      expect((await evaluate(file, { model: reader })).accuracy).toBeGreaterThan(0.9);
      expect(Math.abs(reader.score('Plain words by buyer1001').score - 0.5)).toBeLessThan(0.35);
    },
  );

  it('refuses votes, the target, and a list of another length', async () => {
    await expect(trainWith('helpful')).rejects.toThrow('told the answer');
    await expect(train(file, { target: 'photos', columns: ['photos'] })).rejects.toThrow(
      'told the answer',
    );
    const { model: reader } = await trainWith('vector');
    expect(() => reader.score({ text: 'Hm', columns: { vector: [1, 2] } })).toThrow(
      'lists of 3 numbers',
    );
  });
});

it('learns Korean by its characters, and then knows its words', async () => {
  const random = new Random(2);
  const ending = () => String.fromCharCode(0xac00 + random.below(40), 0xb098 + random.below(40));
  const rows = Array.from({ length: 400 }, (_, at) => ({
    text: `영화${ending()} ${at % 2 ? '최고' : '별로'}${ending()}`,
    helpful: [at % 2, 1],
  }));
  const trained = await train(write(jsonLines(rows)), {
    inputs: 'text',
    set: { ...QUICK, labels: { splits: [0, 0.5, 1] } },
  });
  const score = trained.model.score(`영화${ending()} 최고${ending()}`, { explain: true });
  expect([trained.report.models[0].test.accuracy > 0.95, score.label, score.warning]).toEqual([
    true,
    'helpful',
    undefined,
  ]);
});

it('compares upvotes within a product and an age, so that age alone earns nothing', async () => {
  const rows = Array.from({ length: 800 }, (_, at) => ({
    text: `${at < 400 ? 'Early' : 'Late'} and ${at % 2 ? 'thorough' : 'vague'} buyer${at}`,
    asin: `P${at % 5}`,
    date: at < 400 ? '2012-05-01' : '2020-05-01',
    upvotes: (at < 400 ? 50 : 0) + (at % 2),
  }));
  const { model: relative } = await train(write(jsonLines(rows)), {
    set: { ...QUICK, labels: { kind: 'relative' } },
  });
  expect(
    ['Late and thorough', 'Early and vague'].map((text) => relative.score(text).label),
  ).toEqual(['more', 'fewer']);
});

it("keywords leave out a product's name, and keep what holds across products", async () => {
  const rows = Array.from({ length: 1200 }, (_, at) => {
    const [product, isThorough] = [at % 12, Math.floor(at / 12) % 2 === 1];
    return {
      text: `${product === 0 ? 'decaf' : 'brews'} ${isThorough ? 'measured' : 'whatever'}`,
      reviewerID: at,
      asin: `P${product}`,
      helpful: [product === 0 || isThorough ? 3 : 0, 3],
    };
  });
  const { buckets } = await keywords(write(jsonLines(rows)));
  const terms = buckets[2].keywords.map(({ term }) => term);
  expect([terms.includes('measured'), terms.join()]).toEqual([
    true,
    expect.not.stringContaining('decaf'),
  ]);
});
