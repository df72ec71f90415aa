import { once } from 'node:events';
import type { Observer, Progress } from '../common/observer.js';
import { clip, COLUMNS, inert, wrap } from '../report/terminal/text.js';
import { publicUrl } from '../reviews/inputs/public-url.js';

const QUIET_START_MS = 500;
const REDRAW_MS = 100;
const ERASE_LINE = '\r\x1b[K';

let isProgressShown = false;
let lastDrawn = 0;

export function clearProgress(): void {
  if (isProgressShown) process.stderr.write(ERASE_LINE);
  isProgressShown = false;
}

function showProgress({ stage, done }: Progress): void {
  const now = performance.now();
  if (now < QUIET_START_MS || (now < lastDrawn + REDRAW_MS && done !== 0)) return;
  const figures = ` ${done === undefined ? '' : `${Math.floor(done * 100)}% `}(${Math.floor(now / 1000)} s)`;
  const room = Math.max(10, (process.stderr.columns || COLUMNS) - figures.length - 1);
  process.stderr.write(ERASE_LINE + clip(inert(stage), room) + figures);
  isProgressShown = true;
  lastDrawn = now;
}

/** A usage error quotes what was typed, which may be a URL with a password or a token. */
function withoutSecrets(url: string): string {
  return url.includes('user:password@') ? url : publicUrl(url);
}

/** Writes a message to standard error. */
export function tell(message: string): void {
  clearProgress();
  const lines = message
    .replace(/\b[a-z][\w+]*:\/\/[^\s']*/gi, withoutSecrets)
    .split('\n')
    .map(inert);
  process.stderr.write(
    `${(process.stderr.isTTY ? lines.flatMap((line) => wrap(line)) : lines).join('\n')}\n`,
  );
}

export const observer = {
  onProgress: process.stderr.isTTY ? showProgress : undefined,
  onWarning: (message: string): void => tell(`warning: ${message}`),
} satisfies Observer;

/** Writes a result to standard output, and waits if the reader is slower. */
export async function print(text: string): Promise<void> {
  clearProgress();
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}
