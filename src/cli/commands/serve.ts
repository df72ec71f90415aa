import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import { serve } from '../../server/server.js';
import type { ServeOptions } from '../../server/server.js';
import { observer, print } from '../console.js';
import { finishOnSignal } from '../endings.js';
import { withModel, withThreads } from '../flags.js';
import { wholeNumber } from '../values.js';

type Flags = Omit<ServeOptions, 'maxBodyBytes'> & { maxBody: number };

export function define(command: Command): void {
  withThreads(withModel(command))
    .option('--port <n>', 'the port; 0 takes any free one', wholeNumber(0, 65_535), 8080)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--max-body <megabytes>', 'the largest request body', wholeNumber(1, 256), 8)
    .option('--max-batch <n>', 'the most reviews in a request', wholeNumber(1), 5000)
    .option(
      '--cors <origin>',
      'let pages of this origin call it, or of any with "*"; repeatable',
      origins,
    )
    .addHelpText('after', '\nSet HELPFUL_TOKEN to require it as a bearer token.')
    .action(run);
}

/** A browser sends the scheme, host and port alone, so anything else would never match. */
function origins(given: string, earlier: string[] = []): string[] {
  const origin = given.replace(/\/$/, '');
  if (
    origin === '*' ||
    (!origin.includes('*') && URL.canParse(origin) && new URL(origin).origin === origin)
  )
    return [...earlier, origin];
  throw new InvalidArgumentError('Give an origin with no path, such as https://shop.example.');
}

async function run(flags: Flags): Promise<void> {
  const token = process.env.HELPFUL_TOKEN;
  const server = await serve({
    ...flags,
    ...observer,
    token,
    maxBodyBytes: flags.maxBody * 1024 * 1024,
  });
  finishOnSignal(() => server.close());
  if (!token && !/^(127\.|localhost$|::1$)/.test(flags.host)) {
    observer.onWarning(
      'Anyone who can reach this address can use it. Set HELPFUL_TOKEN to require a token.',
    );
  }
  await print(`Listening on ${server.url}\n`);
}
