import { once } from 'node:events';
import {
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { afterAll, beforeAll, beforeEach, expect, it } from '@jest/globals';
import { download } from '../../../src/reviews/inputs/download/download.js';
import { cacheFolder } from '../../../src/reviews/inputs/download/cache.js';
import { proxyFor } from '../../../src/reviews/inputs/download/proxy.js';
import { pauseAfter } from '../../../src/reviews/inputs/download/retry.js';
import { publicUrl } from '../../../src/reviews/inputs/public-url.js';
import { commandIn, until } from '../../support/cli.js';
import { jsonLines, workspace } from '../../support/files.js';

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
afterAll(() => void server.close().closeAllConnections());
beforeEach(() => {
  [requests, env] = [[], { HELPFUL_CACHE: path() }];
  for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) delete process.env[name];
  Object.assign(process.env, env);
});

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
  [200, '<?xml version="1.0"?>\n<Error><Code>NoSuchKey</Code></Error>', 'web or error page'],
  [200, '<?xml version="1.0"?><!-- a --><html lang="en"></html>', 'web or error page'],
  [200, '{"error": "expired"}', 'web or error page'],
])('neither keeps nor reads an error page (%i)', async (status, page, message) => {
  answer = (_, response) => void response.writeHead(status).end(page);
  const { code, stderr } = await helpful.run(['profile', url], { env });
  expect([code, requests.length, readdirSync(env.HELPFUL_CACHE)]).toEqual([1, 1, []]);
  expect(stderr).toContain(message);
  expect(stderr).not.toContain('SECRET');
});

const downloaded = async () => readFileSync(await download(url, {}));
const parts = () =>
  readdirSync(env.HELPFUL_CACHE)
    .filter((name) => name.endsWith('.part'))
    .map((name) => join(env.HELPFUL_CACHE, name));
const holds = (bytes: number) =>
  parts().some((part) => statSync(join(part, 'data'), { throwIfNoEntry: false })?.size === bytes);
const sendStart = (response: ServerResponse, etag = '"v1"') =>
  response.writeHead(200, { etag, 'content-length': DATA.length }).write(DATA.subarray(0, 1000));

/** Holds the first answer after 1,000 bytes, and returns a function that sends the rest. */
async function stallFirst() {
  let first: ServerResponse;
  answer = (request, response) =>
    requests.length > 1 ? serveData(request, response) : sendStart((first = response));
  await until(() => requests.length > 0 && holds(1000));
  return () => first.end(DATA.subarray(1000));
}

it('gives two commands on one URL the whole file each', async () => {
  const slow = helpful.json(['profile', url], { env });
  const finish = await stallFirst();
  expect((await helpful.json(['profile', url], { env })).rows).toBe(3000);
  finish();
  expect((await slow).rows).toBe(3000);
  expect([await downloaded(), parts()]).toEqual([DATA, []]);
});

it('lets just one of several downloads resume that of a killed command', async () => {
  const { child, ended } = helpful.start(['profile', url], { env });
  await stallFirst();
  child.kill('SIGKILL');
  await ended;
  expect(await Promise.all([downloaded(), downloaded(), downloaded()])).toEqual([DATA, DATA, DATA]);
  expect([requests.filter(({ headers }) => headers.range).length, parts()]).toEqual([1, []]);
});

it('stays right when a download that seemed abandoned wakes up', async () => {
  const slow = downloaded();
  const finish = await stallFirst();
  utimesSync(join(parts()[0], 'data'), 0, 0);
  expect(await downloaded()).toEqual(DATA);
  expect(requests[1].headers.range).toBe('bytes=1000-');
  finish();
  expect([await slow, await downloaded(), parts()]).toEqual([DATA, DATA, []]);
});

it('fetches again a copy that its version does not describe', async () => {
  answer = serveData;
  const copy = await download(url, {});
  writeFileSync(`${copy}.other`, 'other');
  renameSync(`${copy}.other`, copy);
  expect(await downloaded()).toEqual(DATA);
});

function sendPiece(
  { headers }: IncomingMessage,
  response: ServerResponse,
  data: Buffer,
  etag: string,
  size = `${data.length}`,
) {
  const from = Number(/\d+/.exec(headers.range ?? '0'));
  const piece = data.subarray(from, from + 1000);
  if (piece.length === 0) response.writeHead(416, { 'content-range': `bytes */${data.length}` });
  else
    response.writeHead(206, {
      etag,
      'content-range': `bytes ${from}-${from + piece.length - 1}/${size}`,
    });
  response.end(piece);
}

it.each([undefined, '*'])('asks on after short pieces, however many (size %s)', async (size) => {
  answer = (request, response) => sendPiece(request, response, DATA, '"v1"', size);
  expect(await downloaded()).toEqual(DATA);
  expect(requests.length).toBeGreaterThan(5);
});

it('starts again when a piece is of another version', async () => {
  const [older, newer] = ['a', 'b'].map((letter) => Buffer.alloc(2500, letter));
  answer = (request, response) =>
    requests.length === 1
      ? sendPiece(request, response, older, '"v1"')
      : sendPiece(request, response, newer, '"v2"');
  expect(await downloaded()).toEqual(newer);
});

it('gives up on a server that always breaks at one place, and resumes later', async () => {
  answer = (_, response) => {
    sendStart(response);
    void until(() => holds(1000)).then(() => setTimeout(() => response.destroy(), 100));
  };
  await expect(downloaded()).rejects.toThrow('4 times');
  answer = serveData;
  expect(await downloaded()).toEqual(DATA);
  expect(requests.at(-1)?.headers.range).toBe('bytes=1000-');
});

it.each([
  ['gzip', gzipSync],
  ['br', brotliCompressSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
])('asks again when a body in %s is cut off', async (encoding, compress) => {
  const body = compress(DATA);
  answer = (_, response) =>
    response
      .writeHead(200, { etag: '"v1"', 'content-encoding': encoding })
      .end(requests.length > 1 ? body : body.subarray(0, -100));
  expect([await downloaded(), requests.length]).toEqual([DATA, 2]);
});

it('keeps XML that is not an error', async () => {
  const xml = '<?xml version="1.0"?><!DOCTYPE reviews><reviews><body>Good</body></reviews>';
  answer = (_, response) => response.end(xml);
  expect(String(await downloaded())).toBe(xml);
});

it('waits as long as Retry-After asks, up to a minute', async () => {
  answer = (request, response) =>
    requests.length > 1
      ? serveData(request, response)
      : response.writeHead(429, { 'retry-after': '1' }).end();
  const start = Date.now();
  await downloaded();
  expect(Date.now() - start).toBeGreaterThan(950);
  const asked = ['86400', new Date(Date.now() + 1e6).toUTCString(), 'soon'];
  expect(asked.map((value) => pauseAfter(1, value))).toEqual([60_000, 60_000, 250]);
});

async function withServer(
  listener: RequestListener,
  use: (host: string, other: typeof server) => Promise<void>,
) {
  const other = createServer(listener);
  await once(other.listen(0, '127.0.0.1'), 'listening');
  await use(`127.0.0.1:${(other.address() as AddressInfo).port}`, other).finally(() =>
    other.close().closeAllConnections(),
  );
}

it('follows redirects, and keeps the password from other servers', () =>
  withServer(
    (request, response) =>
      request.headers.authorization ? response.writeHead(400).end() : serveData(request, response),
    async (host) => {
      answer = (_, response) => response.writeHead(302, { location: `http://${host}/` }).end();
      expect(await downloaded()).toEqual(DATA);
    },
  ));

it('goes through HTTP_PROXY, except to the hosts in NO_PROXY', () =>
  withServer(serveData, async (host) => {
    answer = serveData;
    Object.assign(process.env, { HTTP_PROXY: host, NO_PROXY: 'other.test' });
    expect([await downloaded(), requests.length]).toEqual([DATA, 0]);
    process.env.NO_PROXY = 'other.test, 127.0.0.1';
    expect([await downloaded(), requests.length]).toEqual([DATA, 1]);
  }));

it.each(['HTTP/1.1 403 Forbidden\r\n\r\n', ''])(
  'asks HTTPS_PROXY for a tunnel, and gives up on the answer %j',
  (refusal) =>
    withServer(serveData, async (host, proxy) => {
      const logins: unknown[] = [];
      proxy.on('connect', ({ headers }, socket) => {
        logins.push(headers['proxy-authorization']);
        socket.end(logins.length > 20 ? 'HTTP/1.1 403 Forbidden\r\n\r\n' : refusal);
      });
      const { code, stderr } = await helpful.run(['profile', url.replace('http', 'https')], {
        env: { ...env, HTTPS_PROXY: `http://me:SECRET@${host}`, NO_PROXY: 'other.test' },
      });
      expect([code, logins]).toEqual([1, Array(4).fill(`Basic ${btoa('me:SECRET')}`)]);
      expect(stderr).not.toContain('SECRET');
    }),
);

it.each([
  ['http://a.shop.test', 'shop.test', false],
  ['http://shop.test', '.shop.test', false],
  ['http://myshop.test', 'shop.test', true],
  ['http://shop.test', 'shop.test:80', false],
  ['http://shop.test', 'shop.test:81', true],
  ['http://192.0.2.1', '192.0.2.0/24', false],
  ['http://shop.test', '*', false],
  ['http://127.0.0.1', '', false],
  ['http://[::1]', '', false],
])('decides whether %s needs the proxy when no_proxy is %j', (address, no_proxy, isProxied) => {
  expect(Boolean(proxyFor(new URL(address), { http_proxy: 'proxy.test', no_proxy }))).toBe(
    isProxied,
  );
});

it('takes empty cache variables as unset', () => {
  expect(cacheFolder({ HELPFUL_CACHE: '', XDG_CACHE_HOME: folder })).toBe(join(folder, 'helpful'));
  expect(cacheFolder({ XDG_CACHE_HOME: '' })).toBe(join(homedir(), '.cache', 'helpful'));
});

it.each([
  ['https://u:p@host/a@b.json?token=x#y', 'https://host/a@b.json'],
  ['https://host:8443/a@b.json', 'https://host:8443/a@b.json'],
  ['postgres://u:p#a/s?s@host/db', 'postgres://host/db'],
  ['sc://host:15002/;token=x', 'sc://host:15002/'],
])('prints %s as %s', (given, shown) => {
  expect(publicUrl(given)).toBe(shown);
});
