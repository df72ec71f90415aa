import { createReadStream, createWriteStream } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from 'node:zlib';
import { HelpfulError } from '../../../common/errors.js';
import { explainFileError } from '../../../system/file-error.js';
import { Interrupted } from './retry.js';

const XML_PREAMBLE = /^(?:\s|<\?[^]*?\?>|<!--[^]*?-->)*/;
const PAGE_START = /^<(!doctype\s+html|html|head|body|error|errorresponse)[\s>/]/i;
const JSON_ERROR = /^\s*\{\s*"(error|errors|message)"\s*:[^\n]*\}\s*$/i;

/** Undoes a Content-Encoding, and returns the path of the result. */
export async function decode(file: string, encoding: string): Promise<string> {
  let path = file;
  for (const coding of encoding.toLowerCase().split(',').reverse()) {
    const decoder = decoderFor(coding.trim(), await startOf(path));
    if (!decoder) continue;
    const decoded = `${path}.decoded`;
    try {
      await pipeline(createReadStream(path), decoder, createWriteStream(decoded));
    } catch (error) {
      if (explainFileError(error, 'write', decoded) !== error) throw error;
      throw new Interrupted('the compressed answer was cut off or damaged');
    }
    path = decoded;
  }
  return path;
}

function decoderFor(coding: string, start: Buffer): Transform | undefined {
  if (coding === 'gzip' || coding === 'x-gzip') return createGunzip();
  if (coding === 'br') return createBrotliDecompress();
  if (coding !== 'deflate') return undefined;
  // Some servers leave out the zlib header.
  return (start[0] & 0x0f) === 8 ? createInflate() : createInflateRaw();
}

/** Refuses HTML, and the error documents of S3 and of JSON services. Other XML may be reviews. */
export async function refuseErrorPage(file: string, name: string): Promise<void> {
  const start = (await startOf(file)).toString();
  if (!PAGE_START.test(start.replace(XML_PREAMBLE, '')) && !JSON_ERROR.test(start)) return;
  throw new HelpfulError(
    `${name} answered with a web or error page, not with data.`,
    'Use the address of the file itself, and check that it needs no sign-in.',
  );
}

async function startOf(path: string): Promise<Buffer> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read().finally(() => file.close());
  return buffer.subarray(0, bytesRead);
}
