import { createHash } from 'node:crypto';
import { open, readFile, rename, rm, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, HelpfulError } from '../errors.js';
import { makeFolder, writeAtomically } from '../files/atomic.js';
import { accessing, explainFileError } from '../files/file-error.js';
import type { Observer } from '../observer.js';
import { publicUrl } from './public-url.js';
import { isMarkup } from './signatures.js';

const ATTEMPTS = 4;
const FIRST_PAUSE_MS = 250;
const SILENCE_LIMIT_MS = 30_000;
const SIGNING_PARAMETER = /^(x-amz-.*|x-goog-.*|awsaccesskeyid|signature|expires)$/i;

/** A failure that may pass, so it is worth another attempt. */
class Interrupted extends Error {}

function cacheFolder(): string {
  const { HELPFUL_CACHE, XDG_CACHE_HOME = join(homedir(), '.cache') } = process.env;
  return HELPFUL_CACHE ?? join(XDG_CACHE_HOME, 'helpful');
}

/** Fetches a URL into the cache, unless the copy there is current, and returns the copy's path. */
export async function download(address: string, observer: Observer): Promise<string> {
  const name = publicUrl(address);
  if (!URL.canParse(address)) throw new HelpfulError(`${name} is not a valid URL.`, 'Check it.');
  await makeFolder(cacheFolder());
  const transfer = new Transfer(new URL(address), name, observer);
  for (let attempt = 1; ; attempt++) {
    try {
      return await transfer.attempt();
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
      if (attempt < ATTEMPTS) await sleep(FIRST_PAUSE_MS * 2 ** (attempt - 1));
      else if (await sizeOf(transfer.path)) {
        observer.onWarning?.(`Cannot reach ${name} (${error.message}). Using the cached copy.`);
        return transfer.path;
      } else {
        throw new HelpfulError(
          `Cannot download ${name}: ${error.message}, ${ATTEMPTS} times.`,
          'Check the address and the network, then run this again: it resumes where it stopped.',
        );
      }
    }
  }
}

class Transfer {
  readonly path: string;
  private readonly partial: string;
  private readonly headers: Record<string, string> = { 'accept-encoding': 'identity' };

  constructor(
    private readonly url: URL,
    private readonly name: string,
    private readonly observer: Observer,
  ) {
    if (url.username || url.password) {
      const login = decodeURIComponent(`${url.username}:${url.password}`);
      this.headers.authorization = `Basic ${Buffer.from(login).toString('base64')}`;
      url.username = url.password = '';
    }
    // A presigned URL is signed anew each time, but names the same object.
    const query = [...url.searchParams].filter(([key]) => !SIGNING_PARAMETER.test(key));
    const key = createHash('sha256').update(JSON.stringify([name, query]));
    this.path = join(cacheFolder(), key.digest('hex').slice(0, 32));
    this.partial = `${this.path}.part`;
  }

  async attempt(): Promise<string> {
    const abort = new AbortController();
    const watchdog = setTimeout(() => abort.abort(), SILENCE_LIMIT_MS);
    try {
      const resumeAt = (await readVersion(this.partial)) ? await sizeOf(this.partial) : 0;
      const headers = { ...this.headers, ...(await this.conditions(resumeAt)) };
      const response = await fetch(this.url, { headers, signal: abort.signal });
      if (response.status === 304) return this.path;
      await this.check(response, resumeAt);
      await this.save(response, response.status === 206 ? resumeAt : 0, watchdog);
      await this.keep();
      return this.path;
    } catch (error) {
      const explained = explainFileError(error, 'write', this.partial);
      if (explained instanceof HelpfulError || explained instanceof Interrupted) throw explained;
      // Only the code is shown: a message may quote the URL, secrets and all.
      const code = codeOf((error as Error).cause) ?? 'no answer';
      throw new Interrupted(`the connection failed (${code})`);
    } finally {
      clearTimeout(watchdog);
      abort.abort();
    }
  }

  private async conditions(resumeAt: number): Promise<Record<string, string>> {
    if (resumeAt > 0) {
      return { range: `bytes=${resumeAt}-`, 'if-range': await readVersion(this.partial) };
    }
    const version = (await sizeOf(this.path)) ? await readVersion(this.path) : '';
    if (!version) return {};
    return { [version.endsWith('"') ? 'if-none-match' : 'if-modified-since']: version };
  }

  private async check({ status, headers, ok }: Response, resumeAt: number): Promise<void> {
    const isWrongRange =
      status === 206 && !headers.get('content-range')?.startsWith(`bytes ${resumeAt}-`);
    if (status === 416 || isWrongRange) {
      await this.discard();
      throw new Interrupted('the server could not resume');
    }
    if (status >= 500 || status === 408 || status === 429) {
      throw new Interrupted(`the server answered ${status}`);
    }
    if (ok) return;
    throw new HelpfulError(
      `Cannot download ${this.name}: the server answered ${status}.`,
      status === 401 || status === 403
        ? 'The file is not public, or the link has expired. Get a new link or another copy.'
        : 'Check the address.',
    );
  }

  private async save(response: Response, from: number, watchdog: NodeJS.Timeout): Promise<void> {
    const { headers, body } = response;
    const total = from + Number(headers.get('content-length') ?? NaN);
    const file = await open(this.partial, from > 0 ? 'a' : 'w');
    try {
      const version = headers.get('etag') ?? headers.get('last-modified') ?? '';
      // fetch decodes a compressed transfer, whose byte positions are then not the server's.
      await writeAtomically(
        `${this.partial}.version`,
        headers.has('content-encoding') ? '' : version,
      );
      let received = from;
      for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
        watchdog.refresh();
        await file.appendFile(chunk);
        received += chunk.length;
        const done = total ? Math.min(1, received / total) : undefined;
        this.observer.onProgress?.({ stage: `Downloading ${this.name}`, done });
      }
    } finally {
      await file.close();
    }
  }

  private async keep(): Promise<void> {
    const file = await open(this.partial);
    const { buffer, bytesRead } = await file.read().finally(() => file.close());
    const start = buffer.toString('utf8', 0, bytesRead);
    if (isMarkup(start) || /^\s*\{\s*"(error|errors|message)"\s*:[^\n]*\}\s*$/i.test(start)) {
      await this.discard();
      throw new HelpfulError(
        `${this.name} answered with a web or error page, not with data.`,
        'Use the address of the file itself, and check that it needs no sign-in.',
      );
    }
    await accessing('write', this.path, async () => {
      await rename(this.partial, this.path);
      await rename(`${this.partial}.version`, `${this.path}.version`);
    });
  }

  private async discard(): Promise<void> {
    await rm(this.partial, { force: true });
    await rm(`${this.partial}.version`, { force: true });
  }
}

/** The ETag or date that the server gave for a cached file, or "" if it gave none. */
function readVersion(path: string): Promise<string> {
  return readFile(`${path}.version`, 'utf8').catch(() => '');
}

async function sizeOf(path: string): Promise<number> {
  return (await stat(path).catch(() => undefined))?.size ?? 0;
}
