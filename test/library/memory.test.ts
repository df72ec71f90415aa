import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from '@jest/globals';
import * as browser from '../../src/browser.js';
import * as library from '../../src/index.js';
import { until } from '../support/cli.js';
import { jsonLines, SAMPLE, workspace } from '../support/files.js';
import { sameBytes, sampleReviews } from '../support/library.js';

const { write, path } = workspace();
const reviews = sampleReviews().map((review, at) => ({
  ...review,
  category: at % 2 ? 'Toys' : 'Books',
  vine: at % 5 === 0,
}));
const file = write(jsonLines(reviews));
const BAYES = { recipe: 'baseline', trainers: ['bayes'] };
const model = await library.loadModel();

async function* cursor() {
  for (const [at, review] of reviews.entries()) {
    if (at % 1000 === 0) await sleep(1);
    yield review;
  }
}
async function all<T>(items: AsyncIterable<T>) {
  const found = [];
  for await (const item of items) found.push(item);
  return found;
}

describe('reviews in memory', () => {
  it.each([
    ['evaluate', {}],
    ['rank', { top: 2 }],
    ['words', {}],
    ['books', {}],
    ['vine', { minVotes: 1 }],
    ['keywords', {}],
    ['transfer', BAYES],
    ['tune', { ...BAYES, trials: 2 }],
  ] as const)('give %s what their file gives', async (job, options) => {
    expect(await library[job](cursor(), options)).toEqual(await library[job](file, options));
  });

  it('train the same model from an array, a set and a cursor, with test reviews too', async () => {
    const test = reviews.slice(0, 500);
    const ofFile = await library.train(file, { ...BAYES, test: write(jsonLines(test)) });
    for (const given of [reviews, new Set(reviews), cursor()]) {
      const { model: trained, report } = await library.train(given, { ...BAYES, test });
      expect(report).toEqual(ofFile.report);
      expect(sameBytes(trained.toBytes(), ofFile.model.toBytes())).toBe(true);
    }
  });

  it('may have the types of a database driver, and bad rows are counted', async () => {
    const rows = [
      {
        review_id: 12345678901234567890n,
        body: 'Fine',
        rating: '4',
        created_at: new Date('2020-05-17'),
      },
      { review_id: 2n, body: 'Bad', rating: 7.5e3, created_at: null },
    ];
    expect(await library.profile(rows, { starsOutOf: 5 })).toMatchObject({
      rows: 1,
      rejected: 1,
      meanStars: 4,
      years: { 2020: 1 },
    });
    expect(await all(library.score(rows.slice(0, 1)))).toMatchObject([
      { id: '12345678901234567890' },
    ]);
  });

  it('score to nothing if there are none, and pass on the error of their source', async () => {
    expect(await all(library.score([]))).toEqual([]);
    async function* failing() {
      yield* reviews;
      throw new Error('The connection was lost.');
    }
    await expect(library.profile(failing())).rejects.toThrow('The connection was lost.');
  });
});

describe('a model', () => {
  const text = 'The hinge cracked in month two.';

  it('reads a field under a file’s name for it', () => {
    const own = model.score({
      text,
      stars: 2,
      title: 'Cracked',
      date: '2014-05-13',
      productId: '7',
    });
    expect(
      model.score({
        reviewText: text,
        rating: 2,
        summary: 'Cracked',
        unixReviewTime: 1.4e9,
        asin: 7,
      }),
    ).toEqual(own);
    expect(model.score({ text, rating: 2 }).score).not.toBe(model.score(text).score);
  });

  it('prefers the field’s own name, and passes over a value that is plainly something else', () => {
    expect(model.score({ text, stars: 2, rating: 5 })).toEqual(model.score({ text, stars: 2 }));
    expect(model.score({ text, score: 0.7, time: 'noon' })).toEqual(model.score(text));
  });

  it('ranks in a browser as it does in Node', async () => {
    const some = reviews.slice(0, 300);
    const { by, products } = await library.rank(some, { top: 2, texts: true });
    expect(browser.rank(some, { model, top: 2, texts: true })).toEqual({ by, products });
  });
});

describe('an aborted job', () => {
  const reason = new Error('No longer wanted');

  it('stops while its cursor is stuck', async () => {
    const controller = new AbortController();
    async function* stuck() {
      yield* reviews;
      controller.abort(reason);
      await new Promise(() => undefined);
    }
    await expect(all(library.score(stuck(), { signal: controller.signal }))).rejects.toBe(reason);
  });

  it('does not start if it was aborted before', async () => {
    await expect(library.books(SAMPLE, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
  });

  it.each(['Reading', 'Training'])(
    'stops at the stage %s, lets the process end, and leaves no file',
    (stage) => {
      const [temporary, out] = [path(stage), path('aborted.model')];
      mkdirSync(temporary);
      const program = `import { train } from './dist/index.js';
      const controller = new AbortController();
      const onProgress = ({ stage }) => stage.startsWith('${stage}') && controller.abort('Stopped');
      const endless = { trainers: { boosting: { rounds: 1e9, patience: 0 } } };
      await train(undefined, { set: endless, out: ${JSON.stringify(out)}, signal: controller.signal, onProgress }).catch(console.log);`;
      const env = { ...process.env, TMPDIR: temporary };
      const output = execFileSync(process.execPath, ['--input-type=module', '-e', program], {
        env,
        timeout: 60_000,
      });
      expect([String(output), readdirSync(temporary), existsSync(out)]).toEqual([
        'Stopped\n',
        [],
        false,
      ]);
    },
  );
});

describe('a key that only later reviews have', () => {
  const late = Array.from({ length: 3000 }, (_, at) => ({
    text: `${at} ${'word '.repeat(100)}`,
    ...(at >= 2900 && { rating: 2 }),
  }));

  it('is read from an array', async () => {
    expect((await library.profile(late)).stars).toEqual([0, 100, 0, 0, 0]);
  });

  it('gets a warning in an iterable', async () => {
    const warnings: string[] = [];
    await library.profile(late.values(), { onWarning: (warning) => warnings.push(warning) });
    expect(warnings).toEqual([
      expect.stringContaining('Item 2901 of the reviews in memory is the first with "rating"'),
    ]);
  });
});

it('releases a cursor when its job fails', async () => {
  let isOpen = true;
  function* endless() {
    try {
      for (;;) yield { text: 'It has no votes.' };
    } finally {
      isOpen = false;
    }
  }
  await expect(library.evaluate(endless())).rejects.toThrow('no helpfulVotes');
  await until(() => !isOpen, 2);
});

it('scores a database’s row, with its numeric id and its Date, and ranks by its downvotes', async () => {
  const row = { id: 5, text: 'The lid leaks.', date: new Date('2020-05-01') };
  expect(model.score(row)).toEqual(model.score({ ...row, id: '5', date: '2020-05-01' }));
  for (const key of ['unhelpfulVotes', 'thumbs_down']) {
    const voted = [
      { id: 'a', text: 'The lid leaks.', helpfulVotes: 20, [key]: 500 },
      { id: 'b', text: 'The lid drips.', helpfulVotes: 5, [key]: 0 },
    ];
    expect(browser.rank(voted, { model }).products).toEqual((await library.rank(voted)).products);
  }
});

it('refuses settings of labels for a model’s keywords', async () => {
  await expect(
    library.keywords(reviews, { model, set: { labels: { minVotes: 3 } } }),
  ).rejects.toThrow('cannot be changed');
});
