import { setTimeout as sleep } from 'node:timers/promises';
import { HelpfulError } from '../../../common/errors.js';
import { makeFolder } from '../../../system/atomic.js';
import type { Observer } from '../../../common/observer.js';
import { cacheFolder, cachePath, sizeOf } from './cache.js';
import { Part } from './part.js';
import { ATTEMPTS, Interrupted, pauseAfter } from './retry.js';
import { Transfer } from './transfer.js';
import { publicUrl } from '../public-url.js';

/** Fetches a URL into the cache, unless the copy there is current, and returns the copy's path. */
export async function download(address: string, observer: Observer): Promise<string> {
  const name = publicUrl(address);
  if (!URL.canParse(address)) throw new HelpfulError(`${name} is not a valid URL.`, 'Check it.');
  await makeFolder(cacheFolder());
  const url = new URL(address);
  const path = cachePath(name, url);
  const part = await Part.claim(path);
  try {
    await persist(new Transfer({ url, name, path }, part, observer), part);
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    if (!(await sizeOf(path))) {
      throw new HelpfulError(
        `Cannot download ${name}: ${error.message}, ${ATTEMPTS} times.`,
        'Check the address and the network, then run this again: it resumes where it stopped.',
      );
    }
    observer.onWarning?.(`Cannot reach ${name} (${error.message}). Using the cached copy.`);
  } finally {
    await part.release();
  }
  return path;
}

/** Tries until the copy is current, or too many attempts in a row have got no further. */
async function persist(transfer: Transfer, part: Part): Promise<void> {
  let furthest = await part.resumableBytes();
  for (let failures = 0; ;) {
    try {
      await transfer.attempt();
      return;
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
      // Only a new best is progress, or a server that always breaks at one place is asked for ever.
      const reached = await part.resumableBytes();
      failures = reached > furthest ? 0 : failures + 1;
      furthest = Math.max(furthest, reached);
      if (failures === ATTEMPTS) throw error;
      await sleep(pauseAfter(failures, error.retryAfter));
    }
  }
}
