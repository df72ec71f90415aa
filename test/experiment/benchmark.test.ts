import { readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { commandIn } from '../support/cli.js';
import { describeWithRealData, real, workspace } from '../support/files.js';

const { folder } = workspace();
const helpful = commandIn(folder);

describeWithRealData('on the benchmark split', () => {
  const split = [
    'train',
    real('benchmark/train.jsonl.gz'),
    '--test',
    real('benchmark/test.jsonl.gz'),
  ];

  it("the baseline comes within 2.5 points of scikit-learn's", async () => {
    const { models } = await helpful.json([...split, '--recipe', 'baseline']);
    expect(models.map(({ trainer, train, test }) => [trainer, train.rows, test.rows])).toEqual(
      ['forest', 'logistic', 'bayes'].map((name) => [name, 19_978, 6677]),
    );
    [0.433, 0.44, 0.416].forEach((peer, at) =>
      expect(models[at].test.accuracy).toBeGreaterThan(peer - 0.025),
    );
  });

  it.each([
    ['text', 0.495, 1.0],
    ['stars', 0.507, 0.985],
    ['all', 0.555, 0.912],
  ])(
    'the best recipe with %s inputs reaches %f, at a log loss under %f',
    async (inputs, accuracy, logLoss) => {
      const [{ test }] = (
        await helpful.json([...split, '--inputs', inputs, '--set', 'outlook=false'])
      ).models;
      expect(test.accuracy).toBeGreaterThanOrEqual(accuracy);
      expect(test.logLoss).toBeLessThanOrEqual(logLoss);
    },
  );

  it('the shipped model has the figures on its card', async () => {
    const { accuracy, logLoss } = await helpful.json(['evaluate', real('benchmark/test.jsonl.gz')]);
    const card = readFileSync('models/README.md', 'utf8');
    expect([
      card.includes(`${(100 * accuracy).toFixed(1)}%`),
      card.includes(logLoss.toFixed(3)),
    ]).toEqual([true, true]);
  });
});
