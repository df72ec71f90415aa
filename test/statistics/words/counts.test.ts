import { describe, expect, it } from '@jest/globals';
import { commandIn } from '../../support/cli.js';
import { jsonLines, workspace } from '../../support/files.js';

const { write, folder } = workspace();
const helpful = commandIn(folder);

describe('words', () => {
  const texts = [
    [5, 'The lamp is great.<br />Great light!'],
    [1, 'The lamp does not work. Awful lamp'],
  ] as const;
  const file = write(
    jsonLines(
      Array.from({ length: 12 }, (_, at) => ({
        user_id: 'U1',
        stars: texts[at % 2][0],
        text: texts[at % 2][1],
      })),
    ),
  );

  it('counts words and phrases by rating, and finds what sets each apart', async () => {
    const { overall, ratings, sentiment } = await helpful.json(['words', file]);
    expect(overall.words.slice(0, 2)).toEqual([
      { term: 'lamp', uses: 18 },
      { term: 'great', uses: 12 },
    ]);
    expect([
      ratings.good.phrases,
      ratings.good.distinctive[0].term,
      ratings.neutral.reviews,
    ]).toEqual([[{ term: 'great light', uses: 6 }], 'great', 0]);
    expect(ratings.bad.phrases).toContainEqual({ term: 'not work', uses: 6 });
    expect(sentiment.map(({ meanPolarity }) => meanPolarity)).toEqual([-1, null, null, null, 1]);
  });

  it('drops the commonest and the rarest', async () => {
    const { overall } = await helpful.json([
      'words',
      file,
      '--drop-common',
      '1',
      '--drop-rare',
      '4',
      '--dedupe',
    ]);
    expect(overall.words).toEqual([
      { term: 'great', uses: 2 },
      { term: 'awful', uses: 1 },
    ]);
  });
});
