import { createHash, randomBytes } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { codeOf } from '../../../common/errors.js';
import { sizeOf } from './cache.js';

const THIS_HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
const NOBODY = 'nobody';
/** Longer than any silence or pause of a running download. */
const ABANDONED_AFTER_MS = 5 * 60_000;

/** What the server said of the file when the download began. */
export interface Origin {
  /** Its ETag or date, or "". */
  version: string;
  size?: number;
  encoding: string;
  isResumable: boolean;
}

/**
 * An unfinished download, in a folder named after its one owner, so there is no lock to go stale.
 * An abandoned one is taken over by renaming it, which only one command can do. Taking a live one
 * by mistake is safe: its file is never truncated, and both write the same bytes to the same places.
 */
export class Part {
  readonly folder: string;
  readonly file: string;
  private readonly originFile: string;

  private constructor(private readonly cachePath: string) {
    this.folder = folderFor(cachePath, `${THIS_HOST}-${process.pid}`);
    this.file = join(this.folder, 'data');
    this.originFile = join(this.folder, 'origin.json');
  }

  /** Takes over what earlier commands left for this place in the cache, and keeps the longest. */
  static async claim(cachePath: string): Promise<Part> {
    let best = new Part(cachePath);
    for (const folder of await abandonedFolders(cachePath)) {
      const found = new Part(cachePath);
      await rename(folder, found.folder).catch(() => undefined);
      const isBetter = (await found.resumableBytes()) > (await best.resumableBytes());
      await (isBetter ? best : found).discard();
      if (isBetter) best = found;
    }
    return best;
  }

  origin(): Promise<Origin | undefined> {
    return readFile(this.originFile, 'utf8')
      .then((text) => JSON.parse(text) as Origin)
      .catch(() => undefined);
  }

  async resumableBytes(): Promise<number> {
    return (await this.origin())?.isResumable ? sizeOf(this.file) : 0;
  }

  async restart(origin: Origin): Promise<void> {
    await this.discard();
    await mkdir(this.folder);
    await writeFile(this.originFile, JSON.stringify(origin));
    await writeFile(this.file, '');
  }

  discard(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true });
  }

  /** Leaves what can be resumed to the next download, which may be in this same process. */
  async release(): Promise<void> {
    if ((await this.resumableBytes()) === 0) return this.discard();
    await rename(this.folder, folderFor(this.cachePath, NOBODY)).catch(() => undefined);
  }
}

function folderFor(cachePath: string, owner: string): string {
  return `${cachePath}.${owner}.${randomBytes(6).toString('hex')}.part`;
}

async function abandonedFolders(cachePath: string): Promise<string[]> {
  const abandoned: string[] = [];
  for (const name of await readdir(dirname(cachePath)).catch(() => [])) {
    const [key, owner, , suffix] = name.split('.');
    if (key !== basename(cachePath) || suffix !== 'part') continue;
    const folder = join(dirname(cachePath), name);
    if (hasEnded(owner) || (await isIdle(folder))) abandoned.push(folder);
  }
  return abandoned;
}

function hasEnded(owner: string): boolean {
  const [host, pid] = owner.split('-');
  if (host !== THIS_HOST) return owner === NOBODY;
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

/** For an owner on another machine, or one whose process number has been given out again. */
async function isIdle(folder: string): Promise<boolean> {
  const found = await stat(join(folder, 'data'))
    .catch(() => stat(folder))
    .catch(() => undefined);
  return found !== undefined && Date.now() - found.mtimeMs > ABANDONED_AFTER_MS;
}
