import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import { UsageError } from '../../common/errors.js';
import { startsWith } from './stream.js';
import type { Bytes } from './stream.js';

export const UTF8 = 'utf-8';
const WESTERN = 'windows-1252';
const MULTI_BYTE = /^(utf|shift_jis|euc|gb|big5|iso-2022)/i;

/** The encoding that the first bytes of a file show, or else a guess at it. */
export async function detectEncoding(
  head: Buffer,
): Promise<{ encoding: string; isGuess: boolean }> {
  const shown = evidentEncoding(head);
  if (shown) return { encoding: shown, isGuess: false };
  const { analyse } = await import('chardet');
  const { default: iconv } = await import('iconv-lite');
  const { likeliestAlphabet } = await import('./alphabet.js');
  const match = analyse(head.subarray(0, completeLength(head))).at(0);
  const named = match?.name.toLowerCase();
  // chardet knows the multi-byte encodings well, but confuses the single-byte alphabets.
  const isSure = match && match.confidence > 50 && MULTI_BYTE.test(match.name);
  const guess = isSure ? named : (likeliestAlphabet(head) ?? named);
  const encoding = guess && iconv.encodingExists(guess) ? guess : WESTERN;
  return { encoding, isGuess: !encoding.startsWith('utf') };
}

function evidentEncoding(head: Buffer): string | undefined {
  if (startsWith(head, 0xef, 0xbb, 0xbf)) return UTF8;
  if (startsWith(head, 0xff, 0xfe, 0, 0)) return 'utf-32le';
  if (startsWith(head, 0, 0, 0xfe, 0xff)) return 'utf-32be';
  if (startsWith(head, 0xff, 0xfe) || isMostlyZero(head, 1)) return 'utf-16le';
  if (startsWith(head, 0xfe, 0xff) || isMostlyZero(head, 0)) return 'utf-16be';
  const complete = head.subarray(0, completeLength(head));
  if (isUtf8(complete)) return UTF8;
  const text = complete.toString();
  const invalid = text.match(/\uFFFD/g)?.length ?? 0;
  const valid = text.match(/[\u0080-\uFFFC]/g)?.length ?? 0;
  if (valid > invalid) return UTF8;
  // Western text has accents among plain letters. Other scripts have long runs of high bytes, or
  // like Shift JIS, bytes that Western text hardly uses.
  const latin = complete.toString('latin1');
  const foreign =
    latin.match(/[\x80-\xff]{4,}|(?:[\x81-\x83\x88-\x90][@-\xfc]){2,}/g)?.join('').length ?? 0;
  return foreign < invalid / 2 ? WESTERN : undefined;
}

export async function checkEncoding(name: string): Promise<string> {
  const { default: iconv } = await import('iconv-lite');
  const encoding = name.toLowerCase();
  if (/^utf-?8$/.test(encoding)) return UTF8;
  if (iconv.encodingExists(name)) return encoding;
  throw new UsageError(`"${encoding}" is not an encoding.`, 'Try utf-8, utf-16le or windows-1252.');
}

/** UTF-16 without a mark: every other byte of Latin text is zero. */
function isMostlyZero(head: Buffer, parity: number): boolean {
  const pairs = Math.min(head.length >> 1, 500);
  let zeros = 0;
  for (let pair = 0; pair < pairs; pair++) {
    if (head[2 * pair + parity] === 0 && head[2 * pair + 1 - parity] !== 0) zeros++;
  }
  return zeros > pairs / 2;
}

/**
 * Gives valid UTF-8 with no byte-order mark, in chunks that end between characters. Stray bytes
 * in a UTF-8 file are read as Windows-1252, their usual source, and `onRepair` is told.
 */
export async function* toUtf8(bytes: Bytes, encoding: string, onRepair: () => void): Bytes {
  let isFirst = true;
  for await (const chunk of encoding === UTF8
    ? mend(bytes, onRepair)
    : transcode(bytes, encoding)) {
    if (chunk.length === 0) continue;
    yield isFirst && startsWith(chunk, 0xef, 0xbb, 0xbf) ? chunk.subarray(3) : chunk;
    isFirst = false;
  }
}

async function* transcode(bytes: Bytes, encoding: string): Bytes {
  const { default: iconv } = await import('iconv-lite');
  const decoder = iconv.getDecoder(encoding);
  let carried = '';
  for await (const chunk of bytes) {
    const text = carried + decoder.write(chunk);
    carried = /[\uD800-\uDBFF]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield Buffer.from(text.slice(0, text.length - carried.length));
  }
  yield Buffer.from(carried + (decoder.end() ?? ''));
}

/** Bytes that end between characters, as valid UTF-8. */
export async function repaired(chunk: Buffer, onRepair: () => void): Promise<Buffer> {
  if (isUtf8(chunk)) return chunk;
  onRepair();
  const { default: iconv } = await import('iconv-lite');
  const mended = chunk.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
    const stray = Buffer.from(run, 'latin1');
    return isUtf8(stray) ? run : Buffer.from(iconv.decode(stray, WESTERN)).toString('latin1');
  });
  return Buffer.from(mended, 'latin1');
}

async function* mend(bytes: Bytes, onRepair: () => void): Bytes {
  let carried: Buffer = Buffer.alloc(0);
  for await (const next of bytes) {
    const chunk = carried.length > 0 ? Buffer.concat([carried, next]) : next;
    const end = completeLength(chunk);
    carried = chunk.subarray(end);
    yield await repaired(chunk.subarray(0, end), onRepair);
  }
  yield await repaired(carried, onRepair);
}

/** The length of `bytes` less a last character that goes on beyond them. */
export function completeLength(bytes: Buffer): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte < 0xc0) continue;
    const size = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2;
    return size > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** The text of a small file, however it was saved. */
export async function decodeText(bytes: Buffer): Promise<string> {
  let text = '';
  for await (const chunk of toUtf8(
    Readable.from([bytes]),
    (await detectEncoding(bytes)).encoding,
    () => undefined,
  ))
    text += chunk.toString();
  return text;
}
