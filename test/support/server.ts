import { commandIn, until } from './cli.js';

export const JSON_TYPE = { 'content-type': 'application/json' };

/** Runs `helpful serve` in a folder, on a free port. */
export async function startServer(folder: string, flags: string[] = [], env = {}) {
  const running = commandIn(folder).start(['serve', '--port', '0', ...flags], { env });
  await until(() => running.output.stdout.includes('\n'));
  const url = running.output.stdout.trim().split(' ').at(-1) as string;
  const call = async (route: string, body?: unknown, headers = {}) => {
    const response = await fetch(url + route, {
      method: body === undefined ? 'GET' : 'POST',
      body: typeof body === 'string' ? body : JSON.stringify(body),
      headers: { ...JSON_TYPE, ...headers },
    });
    return { status: response.status, body: JSON.parse(await response.text()) };
  };
  const stop = () => (running.child.kill(), running.ended);
  return { ...running, url, call, stop };
}
