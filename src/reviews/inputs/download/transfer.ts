import { open } from 'node:fs/promises';
import { codeOf, HelpfulError } from '../../../common/errors.js';
import { explainFileError } from '../../../system/file-error.js';
import type { Observer } from '../../../common/observer.js';
import { decode, refuseErrorPage } from './body.js';
import { cachedVersion, sizeOf, store } from './cache.js';
import type { Origin, Part } from './part.js';
import { get } from './request.js';
import type { Answer } from './request.js';
import { Interrupted } from './retry.js';

interface Target {
  url: URL;
  /** Safe to print. */
  name: string;
  /** Its place in the cache. */
  path: string;
}

/** Brings the cached copy of a URL up to date, one request at a time. */
export class Transfer {
  constructor(
    private readonly target: Target,
    private readonly part: Part,
    private readonly observer: Observer,
  ) {}

  /** Throws `Interrupted` if there is more to ask for. */
  async attempt(): Promise<void> {
    let answer: Answer | undefined;
    try {
      const held = await this.part.resumableBytes();
      const earlier = held > 0 ? await this.part.origin() : undefined;
      const conditions = earlier
        ? { range: `bytes=${held}-`, 'if-range': earlier.version }
        : unlessStill(await cachedVersion(this.target.path));
      answer = await get(this.target.url, conditions);
      if (answer.status === 304 && (await sizeOf(this.target.path))) return;
      refuseFailure(answer, this.target.name);
      if (isRanged(answer)) await this.receiveRange(answer, held, earlier);
      else await this.receiveWhole(answer);
    } catch (error) {
      throw this.explain(error);
    } finally {
      await answer?.close();
    }
  }

  private async receiveWhole(answer: Answer): Promise<void> {
    const origin = originOf(answer);
    await this.part.restart(origin);
    await this.save(answer, 0, origin.size);
    await this.keep(origin);
  }

  private async receiveRange(answer: Answer, held: number, earlier?: Origin): Promise<void> {
    const latest = originOf(answer);
    const range = answer.header('content-range') ?? '';
    if (earlier && isSameFile(earlier, latest) && range === `bytes */${held}`) {
      return this.keep(earlier);
    }
    const start = earlier ? held : 0;
    // Some servers ignore If-Range, and send a piece of whatever they have now.
    if (!range.startsWith(`bytes ${start}-`) || (earlier && !isSameFile(earlier, latest))) {
      await this.part.discard();
      throw new Interrupted('the server could not resume');
    }
    if (!earlier) await this.part.restart(latest);
    const size = latest.size ?? earlier?.size;
    const received = await this.save(answer, start, size);
    if (received !== size) throw new Interrupted('the server sent only a piece');
    await this.keep(earlier ?? latest);
  }

  /** Returns the number of bytes now held. */
  private async save({ body }: Answer, start: number, size?: number): Promise<number> {
    const file = await open(this.part.file, 'r+');
    let position = start;
    try {
      for await (const chunk of body) {
        for (let written = 0; written < chunk.length;) {
          written += (await file.write(chunk, written, null, position + written)).bytesWritten;
        }
        position += chunk.length;
        const done = size ? Math.min(1, position / size) : undefined;
        this.observer.onProgress?.({ stage: `Downloading ${this.target.name}`, done });
      }
    } finally {
      await file.close();
    }
    return position;
  }

  private async keep({ encoding, version }: Origin): Promise<void> {
    try {
      const file = await decode(this.part.file, encoding);
      await refuseErrorPage(file, this.target.name);
      await store(file, this.target.path, version);
    } finally {
      await this.part.discard();
    }
  }

  private explain(error: unknown): Error {
    if (codeOf(error) === 'ENOENT') return new Interrupted('another command took the download');
    const explained = explainFileError(error, 'write', this.target.path);
    if (explained instanceof HelpfulError || explained instanceof Interrupted) return explained;
    // Only the code is shown: a message may quote the URL, secrets and all.
    return new Interrupted(`the connection failed (${codeOf(error) ?? 'no answer'})`);
  }
}

function unlessStill(version: string): Record<string, string> {
  if (!version) return {};
  return { [version.endsWith('"') ? 'if-none-match' : 'if-modified-since']: version };
}

function isRanged({ status }: Answer): boolean {
  return status === 206 || status === 416;
}

function originOf(answer: Answer): Origin {
  const { header } = answer;
  const version = header('etag') ?? header('last-modified') ?? '';
  const encoding = header('content-encoding')?.replace(/^identity$/i, '') ?? '';
  const size = isRanged(answer)
    ? /\/(\d+)$/.exec(header('content-range') ?? '')?.[1]
    : header('content-length');
  // Neither a weak ETag nor compression on the way promises the same bytes twice.
  const isResumable = version !== '' && !version.startsWith('W/') && encoding === '';
  return { version, encoding, isResumable, size: size ? Number(size) : undefined };
}

/** An answer to If-Range need not repeat all that the first one said. */
function isSameFile(earlier: Origin, latest: Origin): boolean {
  return (
    (latest.version === '' || latest.version === earlier.version) &&
    (latest.size === undefined || earlier.size === undefined || latest.size === earlier.size) &&
    latest.encoding === earlier.encoding
  );
}

function refuseFailure({ status, header }: Answer, name: string): void {
  if (status >= 500 || status === 408 || status === 429) {
    throw new Interrupted(`the server answered ${status}`, header('retry-after'));
  }
  if (status < 300 || status === 416) return;
  throw new HelpfulError(
    `Cannot download ${name}: the server answered ${status}.`,
    status === 401 || status === 403
      ? 'The file is not public, or the link has expired. Get a new link or another copy.'
      : 'Check the address.',
  );
}
