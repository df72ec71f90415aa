import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { loadModel } from '../../src/index.js';
import { commandIn, until } from '../support/cli.js';
import { jsonLines, workspace } from '../support/files.js';
import { JSON_TYPE, startServer } from '../support/server.js';

const { folder, write } = workspace();
const helpful = commandIn(folder);
const TEXT = 'Battery lasts 9 hours; the hinge cracked in month two. Stupid design.';

let server: Awaited<ReturnType<typeof startServer>>;
beforeAll(
  async () => void (server = await startServer(folder, ['--max-batch', '300', '--max-body', '2'])),
);
afterAll(() => server.stop());

it('listens on loopback only, unless told otherwise', () => {
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
});

it('takes the options of /rank from the query too, and refuses others', async () => {
  const reviews = [{ text: TEXT }, { text: 'Bad' }];
  const { products } = (await server.call('/rank?top=1&natural=true', reviews)).body;
  expect(products[0].ranked).toMatchObject([
    { score: (await loadModel()).score(TEXT, { natural: true }).score },
  ]);
  expect(await server.call('/rank?explain=true', reviews)).toMatchObject({
    status: 400,
    body: { field: 'explain' },
  });
});

it.each([
  ['reviewText', /Did you mean "text"/],
  ['unhelpfulVotes', /"totalVotes"/],
])('names the field that %s stands for', async (key, fix) => {
  expect((await server.call('/score', { text: 'a', [key]: 1 })).body.error).toMatch(fix);
});

describe('POST /score', () => {
  it('answers as score --json does', async () => {
    expect((await server.call('/score', { text: TEXT })).body).toEqual(
      await helpful.json(['score', '--text', TEXT]),
    );
    expect((await server.call('/score', { text: TEXT, stars: 2, explain: true })).body).toEqual(
      await helpful.json(['score', '--text', TEXT, '--stars', '2', '--explain']),
    );
  });

  it('gives each of many requests at once its own answer', async () => {
    const reviews = Array.from({ length: 40 }, (_, at) => ({
      text: TEXT.slice(at),
      natural: at % 3 === 0,
    }));
    const model = await loadModel();
    const answers = await Promise.all(
      reviews.map(async (review) => (await server.call('/score', review)).body),
    );
    expect(answers).toEqual(
      reviews.map((review) => model.score(review, { natural: review.natural })),
    );
  });

  it('answers a batch in its order and shape', async () => {
    const reviews = Array.from({ length: 300 }, (_, at) => ({ text: TEXT.repeat(1 + (at % 30)) }));
    const scores = (await loadModel()).scoreAll(reviews, { natural: true });
    expect((await server.call('/score?natural=true', reviews)).body).toEqual(scores);
    expect((await server.call('/score', { reviews, natural: true })).body).toEqual({ scores });
  });

  it.each([
    [{}, 400, 'text'],
    [{ text: 5 }, 400, 'text'],
    [{ text: 'a', stars: 6 }, 400, 'stars'],
    [{ text: 'a', star: 5 }, 400, 'star'],
    [{ reviews: [{ text: 'a' }, { text: 'b', date: '2015-02-30' }] }, 400, 'reviews[1].date'],
    [Array(301).fill({ text: 'a' }), 413, 'reviews'],
    ['{"text":', 400, undefined],
  ])('refuses a wrong body, and names the field (%#)', async (body, status, field) => {
    const answer = await server.call('/score', body);
    expect([answer.status, answer.body.field, answer.body.error.length > 10]).toEqual([
      status,
      field,
      true,
    ]);
  });

  it('refuses a body that is too large', async () => {
    const sending = request(`${server.url}/score`, {
      method: 'POST',
      headers: { ...JSON_TYPE, 'content-length': 3e6 },
    });
    sending.on('error', () => undefined).write('{');
    const [response] = await once(sending, 'response');
    expect([response.statusCode, await text(response)]).toEqual([
      413,
      expect.stringContaining('limit of 2097152 bytes'),
    ]);
    sending.destroy();
  });

  it('keeps answering while a large batch is being scored', async () => {
    let isDone = false;
    let answered = 0;
    const large = server
      .call('/score?explain=true', Array(300).fill({ text: TEXT }))
      .then(() => (isDone = true));
    while (!isDone && answered < 30)
      answered += Number((await server.call('/score', { text: TEXT })).status === 200);
    expect([answered, isDone]).toEqual([30, false]);
    await large;
  });
});

it('POST /rank answers as rank --json does', async () => {
  const reviews = [
    { text: 'ok', productId: 'P', stars: 5, helpfulVotes: 1, totalVotes: 1 },
    { text: TEXT, productId: 'P', stars: 2, helpfulVotes: 95, totalVotes: 100 },
  ];
  expect((await server.call('/rank', { reviews })).body.products).toEqual(
    (await helpful.json(['rank', write(jsonLines(reviews))])).products,
  );
});

it('describes its model and its routes', async () => {
  expect((await server.call('/model')).body).toEqual((await loadModel()).info);
  const { openapi, paths } = (await server.call('/openapi.json')).body;
  expect([openapi, Object.keys(paths)]).toEqual([
    '3.1.0',
    ['/score', '/rank', '/model', '/health'],
  ]);
});

it('needs the token from the environment, except for /health', async () => {
  const guarded = await startServer(folder, [], { HELPFUL_TOKEN: 'sesame' });
  const statuses = [];
  for (const authorization of ['', 'Bearer wrong', 'Bearer sesame'])
    statuses.push((await guarded.call('/score', { text: 'a' }, { authorization })).status);
  for (const route of ['/model', '/health']) statuses.push((await guarded.call(route)).status);
  expect(JSON.stringify(await guarded.stop())).not.toContain('sesame');
  expect(statuses).toEqual([401, 401, 200, 401, 200]);
});

it('finishes an open request on SIGTERM, and then exits', async () => {
  const { url, child, ended, call } = await startServer(folder);
  const open = request(`${url}/score`, {
    method: 'POST',
    headers: { ...JSON_TYPE, expect: '100-continue', connection: 'keep-alive' },
  });
  open.flushHeaders();
  await once(open, 'continue');
  child.kill('SIGTERM');
  await until(() =>
    call('/health').then(
      ({ status }) => status !== 200,
      () => true,
    ),
  );
  const [response] = await once(
    open.end(JSON.stringify({ text: TEXT, explain: true })),
    'response',
  );
  expect([
    response.statusCode,
    JSON.parse(await text(response)).probabilities.length,
    (await ended).code,
  ]).toEqual([200, 3, 0]);
});

it('answers other origins only where --cors names them, and lets a preflight pass the token', async () => {
  const open = await startServer(folder, ['--cors', 'https://shop.example/'], {
    HELPFUL_TOKEN: 'secret',
  });
  const allowed = async (url: string, origin: string, method: string) => {
    const response = await fetch(`${url}/score`, {
      method,
      headers: { origin, 'access-control-request-method': 'POST' },
    });
    return [response.status, response.headers.get('access-control-allow-origin')];
  };
  const answers = [
    await allowed(open.url, 'https://shop.example', 'OPTIONS'),
    await allowed(open.url, 'https://shop.example', 'POST'),
    await allowed(open.url, 'https://other.example', 'OPTIONS'),
    await allowed(server.url, 'https://shop.example', 'OPTIONS'),
  ];
  await open.stop();
  expect(answers).toEqual([
    [204, 'https://shop.example'],
    [401, 'https://shop.example'],
    [204, null],
    [404, null],
  ]);
  expect((await helpful.run(['serve', '--cors', 'shop.example'])).code).toBe(2);
});
