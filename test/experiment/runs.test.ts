import { appendFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { commandIn } from '../support/cli.js';
import { jsonLines, workspace } from '../support/files.js';
import { sampleReviews } from '../support/library.js';

const { folder, write, path } = workspace();
const helpful = commandIn(folder);
const BAYES = ['--recipe', 'baseline', '--trainer', 'bayes'];
const reviews = sampleReviews();

describe('run records', () => {
  it('are listed, shown, compared, and run again to the same numbers', async () => {
    const env = { HELPFUL_RUNS: path('runs') };
    const file = write(jsonLines(reviews));
    const report = await helpful.json(['train', file, ...BAYES], { env });
    await helpful.json(['train', file, ...BAYES, '--seed', '5'], { env });
    const [first, second] = await helpful.json(['runs'], { env });
    expect(first).toMatchObject({
      format: 1,
      report,
      recipe: { seed: 42, features: { terms: { size: 1000 } } },
      files: [{ hash: expect.stringMatching(/^sha256:/) }],
    });
    expect(await helpful.json(['runs', 'show', 'last'], { env })).toEqual(second);
    expect(
      (await helpful.json(['runs', 'compare', first.id, second.id], { env })).differences,
    ).toEqual([{ setting: 'seed', values: ['42', '5'] }]);
    expect(await helpful.json(['runs', 'rerun', first.id], { env })).toMatchObject({
      sameData: true,
      sameNumbers: true,
      report,
    });

    appendFileSync(
      file,
      jsonLines(reviews.map((review) => ({ ...review, reviewerID: `${review.reviewerID}b` }))),
    );
    expect(await helpful.run(['runs', 'rerun', first.id], { env })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('The data has changed'),
    });
  });
});
