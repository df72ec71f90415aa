import { describe, expect, it } from '@jest/globals';
import { commandIn } from '../support/cli.js';
import { SAMPLE, workspace } from '../support/files.js';

const { folder } = workspace();
const helpful = commandIn(folder);
const BAYES = ['--recipe', 'baseline', '--trainer', 'bayes'];

describe('tune', () => {
  it('writes a winning recipe that trains, and repeats itself with --trials', async () => {
    const search = ['tune', SAMPLE, ...BAYES, '--trials', '6', '--out', 'won.yaml'];
    const { trials } = await helpful.json(search);
    expect(trials).toHaveLength(6);
    expect(trials.find(({ chosen }) => chosen).logLoss).toBeLessThan(trials[0].logLoss);
    expect((await helpful.json([...search, '--threads', '1'])).trials).toEqual(trials);
    expect((await helpful.json(['train', SAMPLE, '--recipe', 'won.yaml'])).recipe).toBe(
      'baseline-tuned',
    );
  });

  it('ends at its deadline, in the middle of a trial', async () => {
    const endless = [
      '--recipe',
      'baseline',
      '--trainer',
      'boosting',
      '--set',
      'trainers.boosting={rounds: 100000000, patience: 0}',
    ];
    expect(await helpful.run(['tune', SAMPLE, ...endless, '--time', '3s'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('No trial ended within 3 seconds'),
    });
  });
});
