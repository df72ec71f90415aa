import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import autocannon from 'autocannon';
import { helpful } from './commands.js';
import { reviews } from './files.js';
import { start } from './measure.js';

const SECONDS = 30;
const EMPTY_ROUTE = `
  const app = (await import('fastify')).fastify().post('/score', () => ({}));
  console.log(await app.listen({ host: '127.0.0.1', port: 0 }));`;

/** The load generator has one core, and the server the other. */
async function hammer(command, bodies) {
  const server = start(command, 'pipe');
  try {
    const url = /http\S+/.exec((await once(server.stdout, 'data'))[0])[0];
    const requests = bodies.map((body) => ({
      method: 'POST',
      path: '/score',
      headers: { 'content-type': 'application/json' },
      body,
    }));
    return await autocannon({ url, requests, duration: SECONDS, connections: 16 });
  } finally {
    server.kill();
  }
}

export async function serve() {
  const lines = readFileSync(await reviews(1000), 'utf8')
    .trim()
    .split('\n')
    .map(JSON.parse);
  const bodies = lines.map(({ reviewText, summary, overall }) =>
    JSON.stringify({ text: reviewText, title: summary, stars: overall }),
  );
  const results = {
    'an empty Fastify route': await hammer(
      [process.execPath, '--input-type=module', '-e', EMPTY_ROUTE],
      bodies,
    ),
    'helpful serve': await hammer(helpful('serve', '--port', '0'), bodies),
  };
  const [reference] = Object.values(results);
  console.log(`\nOne review a request, on loopback for ${SECONDS} s`);
  for (const [name, { requests, latency, errors, non2xx }] of Object.entries(results)) {
    const rate = `${requests.average.toFixed(0).padStart(7)} a second ${(requests.average / reference.requests.average).toFixed(2)}×`;
    console.log(`  ${name.padEnd(28)}${rate}   p99 ${latency.p99} ms   ${errors + non2xx} errors`);
  }
}
