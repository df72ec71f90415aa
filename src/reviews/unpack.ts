import { writeFile } from 'node:fs/promises';
import { HelpfulError } from '../errors.js';
import { accessing } from '../files/file-error.js';
import type { Scratch } from '../files/temporary.js';
import { gunzip } from './bytes/gzip.js';
import { peek } from './bytes/stream.js';
import type { Bytes, Peeked } from './bytes/stream.js';
import type { Sheet } from './formats/xlsx.js';
import { categoryOf, isData } from './inputs.js';
import type { Input } from './inputs.js';
import { containerOf, refuseForeign } from './signatures.js';

export const HEAD_BYTES = 1024 * 1024;
const MAX_LAYERS = 4;

/** What is left of an input when its compression and archives are peeled off. */
export type Unpacked = { input: Input; compression: string[] } & (
  | { kind: 'text'; head: Buffer; isWhole: boolean }
  | { kind: 'parquet'; path: string }
  | { kind: 'workbook'; sheets: Sheet[] }
);

export async function* unpack(
  given: Input,
  scratch: Scratch,
  compression: string[] = [],
): AsyncGenerator<Unpacked> {
  if (compression.length > MAX_LAYERS) {
    const problem = `${given.name} is packed more than ${MAX_LAYERS} layers deep.`;
    throw new HelpfulError(problem, 'Unpack it first.');
  }
  const peeked = await peek(given.open(), HEAD_BYTES);
  const input = given.isRepeatable ? given : { ...given, open: () => peeked.bytes };
  if (given.isRepeatable) await peeked.close();
  const container = containerOf(peeked.head);
  if (container === 'gzip' || container === 'zstd') {
    const expand = container === 'gzip' ? gunzip : (await import('./bytes/zstd.js')).unzstd;
    const open = (): Bytes => expand(input.open(), input.name);
    yield* unpack({ ...input, path: undefined, open }, scratch, [...compression, container]);
  } else if (container === 'zip') {
    yield* unzip(input, scratch, compression);
  } else if (container === 'parquet') {
    yield { kind: 'parquet', input, compression, path: await onDisk(input, scratch) };
  } else {
    yield asText(input, compression, peeked);
  }
}

function asText(input: Input, compression: string[], { head, isWhole }: Peeked): Unpacked {
  refuseForeign(head, input.name);
  return { kind: 'text', input, compression, head, isWhole };
}

async function* unzip(
  input: Input,
  scratch: Scratch,
  compression: string[],
): AsyncGenerator<Unpacked> {
  const { openZip } = await import('./bytes/zip.js');
  const { isWorkbook, readSheets } = await import('./formats/xlsx.js');
  const zip = await openZip(await onDisk(input, scratch), input.name);
  try {
    if (isWorkbook(zip)) {
      yield { kind: 'workbook', input, compression, sheets: await readSheets(zip) };
      return;
    }
    const entries = zip.names.filter(isData);
    if (entries.length === 0) {
      throw new HelpfulError(`${input.name} has no data files in it.`, 'Check the archive.');
    }
    for (const entry of entries) {
      const member: Input = {
        name: `${input.name}/${entry}`,
        category: categoryOf(entry),
        isRepeatable: true,
        isMember: entries.length > 1,
        open: () => zip.read(entry),
      };
      yield* unpack(member, scratch, [...compression, 'zip']);
    }
  } finally {
    zip.close();
  }
}

/** Zip and Parquet keep their index at the end, so they can't be read as a stream. */
async function onDisk(input: Input, scratch: Scratch): Promise<string> {
  if (input.path) return input.path;
  const path = scratch.newPath();
  await accessing('write', path, () => writeFile(path, input.open()));
  return path;
}
