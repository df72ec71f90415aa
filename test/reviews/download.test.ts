import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import type { IncomingMessage, RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, beforeEach, expect, it } from '@jest/globals';
import { publicUrl } from '../../src/reviews/public-url.js';
import { commandIn } from '../support/cli.js';
import { jsonLines, workspace } from '../support/files.js';

const { path, folder } = workspace();
const helpful = commandIn(folder);
const DATA = gzipSync(
  jsonLines(Array.from({ length: 3000 }, (_, at) => ({ text: `Review ${at * at}`, stars: 4 }))),
);

let answer: RequestListener;
let requests: IncomingMessage[];
let env: { HELPFUL_CACHE: string };
let url: string;
const server = createServer((request, response) => {
  requests.push(request);
  answer(request, response);
});

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url = `http://me:SECRET@127.0.0.1:${(server.address() as AddressInfo).port}/reviews_Toys_5.json.gz?X-Amz-Signature=SECRET`;
});
afterAll(() => void server.close());
beforeEach(() => void ([requests, env] = [[], { HELPFUL_CACHE: path() }]));

const serveData: RequestListener = ({ headers }, response) => {
  if (headers['if-none-match'] === '"v1"') return void response.writeHead(304).end();
  const from = Number(/\d+/.exec(headers.range ?? '0'));
  response.writeHead(from ? 206 : 200, {
    etag: '"v1"',
    'content-length': DATA.length - from,
    'content-range': `bytes ${from}-${DATA.length - 1}/${DATA.length}`,
  });
  response.end(DATA.subarray(from));
};

it('downloads once, and then uses the cache although the signature changes', async () => {
  answer = serveData;
  const first = await helpful.json(['profile', url], { env });
  expect(first.rows).toBe(3000);
  expect(JSON.stringify(first)).not.toContain('SECRET');
  expect(await helpful.json(['profile', `${url}2`], { env })).toEqual(first);
  expect(requests.map(({ headers }) => headers['if-none-match'])).toEqual([undefined, '"v1"']);
  expect(requests[0].headers.authorization).toBe(`Basic ${btoa('me:SECRET')}`);
});

it('resumes where a broken transfer stopped', async () => {
  answer = (request, response) => {
    if (requests.length > 1) return serveData(request, response);
    response
      .writeHead(200, { etag: '"v1"', 'content-length': DATA.length })
      .write(DATA.subarray(0, 1000));
    setTimeout(() => response.destroy(), 300);
  };
  expect((await helpful.json(['profile', url], { env })).rows).toBe(3000);
  expect(requests[1].headers).toMatchObject({ range: 'bytes=1000-', 'if-range': '"v1"' });
});

it('gives up after four attempts', async () => {
  answer = (_, response) => void response.writeHead(503).end();
  expect(await helpful.run(['profile', url], { env })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('answered 503, 4 times'),
  });
  expect(requests).toHaveLength(4);
});

it.each([
  [403, '<?xml version="1.0"?><Error><Code>AccessDenied</Code></Error>', 'answered 403'],
  [200, '<!DOCTYPE html><html>Sign in</html>', 'web or error page'],
  [200, '{"error": "expired"}', 'web or error page'],
])('neither keeps nor reads an error page (%i)', async (status, page, message) => {
  answer = (_, response) => void response.writeHead(status).end(page);
  const { code, stderr } = await helpful.run(['profile', url], { env });
  expect([code, requests.length, readdirSync(env.HELPFUL_CACHE)]).toEqual([1, 1, []]);
  expect(stderr).toContain(message);
  expect(stderr).not.toContain('SECRET');
});

it.each([
  ['https://u:p@host/a@b.json?token=x#y', 'https://host/a@b.json'],
  ['https://host:8443/a@b.json', 'https://host:8443/a@b.json'],
  ['postgres://u:p#a/s?s@host/db', 'postgres://host/db'],
  ['sc://host:15002/;token=x', 'sc://host:15002/'],
])('prints %s as %s', (given, shown) => {
  expect(publicUrl(given)).toBe(shown);
});
