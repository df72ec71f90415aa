import { unescape } from 'node:querystring';
import type { Dispatcher } from 'undici';
import { codeOf } from '../../../common/errors.js';
import { proxyFor } from './proxy.js';
import { Interrupted } from './retry.js';

const SILENCE_LIMITS = { headersTimeout: 30_000, bodyTimeout: 30_000 };
const USUAL_HEADERS = { accept: '*/*', 'accept-encoding': 'identity', 'user-agent': 'node' };
const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 20;

export interface Answer {
  status: number;
  header: (name: string) => string | undefined;
  /** The bytes as they were sent. fetch would decode them, and overlook a missing end. */
  body: AsyncIterable<Uint8Array>;
  close: () => Promise<void>;
}

/** Follows redirects one by one, since each may need another proxy. */
export async function get(first: URL, conditions: Record<string, string>): Promise<Answer> {
  let url = first;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const login = url.origin === first.origin ? loginHeader(first) : {};
    const answer = await send(url, { ...USUAL_HEADERS, ...login, ...conditions });
    const location = answer.header('location');
    if (!location || !REDIRECTS.includes(answer.status)) return answer;
    await answer.close();
    // Headers arrive as Latin-1, but servers write addresses in UTF-8.
    url = new URL(Buffer.from(location, 'latin1').toString(), url);
  }
  throw new Interrupted('the server redirected without end');
}

function loginHeader({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  const login = Buffer.from(unescape(`${username}:${password}`));
  return { authorization: `Basic ${login.toString('base64')}` };
}

async function send(url: URL, headers: Record<string, string>): Promise<Answer> {
  const { request } = await import('undici');
  const proxy = proxyFor(url);
  const dispatcher = proxy && (await agentFor(proxy));
  try {
    const address = url.origin + url.pathname + url.search;
    const response = await request(address, { headers, dispatcher, ...SILENCE_LIMITS });
    // An error still reaches whoever reads the body, but must not end the process before that.
    const body = response.body.on('error', () => undefined);
    return {
      status: response.statusCode,
      header: (name) => response.headers[name]?.toString(),
      body,
      close: async () => {
        body.destroy();
        await dispatcher?.destroy();
      },
    };
  } catch (error) {
    await dispatcher?.destroy();
    throw error;
  }
}

async function agentFor(proxy: URL): Promise<Dispatcher> {
  const { Pool, ProxyAgent } = await import('undici');
  return new ProxyAgent({
    uri: proxy.href,
    // Many proxies allow tunnels only for https, which is tunnelled whatever this says.
    proxyTunnel: false,
    clientFactory: (origin, options) => {
      const tunnels = new Pool(origin, { ...options, ...SILENCE_LIMITS });
      // Otherwise undici asks again at once, and for ever, when the proxy hangs up.
      return tunnels.on('disconnect', (_origin, _targets, error) => {
        if (codeOf(error) === 'UND_ERR_SOCKET') void tunnels.destroy();
      });
    },
  });
}
