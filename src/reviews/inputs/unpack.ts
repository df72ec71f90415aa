import { writeFile } from 'node:fs/promises';
import { HelpfulError } from '../../common/errors.js';
import { accessing } from '../../system/file-error.js';
import type { WorkingFolder } from '../../system/temporary.js';
import type { Archive } from '../bytes/archive.js';
import { expand } from '../bytes/codecs/expand.js';
import { HEAD_BYTES, peek } from '../bytes/stream.js';
import type { Bytes, Peeked } from '../bytes/stream.js';
import type { Sheet } from '../formats/xlsx.js';
import { categoryOf, isData } from './list.js';
import type { Input } from './input.js';
import { containerOf, refuseForeign } from './signatures.js';

const MAX_LAYERS = 4;

/** What is left of an input when its compression and archives are peeled off. */
export type Unpacked = { input: Input; compression: string[] } & (
  | { kind: 'text'; head: Buffer; isWhole: boolean }
  | { kind: 'parquet'; path: string }
  | { kind: 'arrow'; path: string }
  | { kind: 'workbook'; sheets: Sheet[] }
);

export async function* unpack(
  given: Input,
  workingFolder: WorkingFolder,
  compression: string[] = [],
): AsyncGenerator<Unpacked> {
  if (compression.length > MAX_LAYERS) {
    const problem = `${given.name} is packed more than ${MAX_LAYERS} layers deep.`;
    throw new HelpfulError(problem, 'Unpack it first.');
  }
  const peeked = await peek(given.open(), HEAD_BYTES);
  const input = given.isRepeatable ? given : { ...given, open: () => peeked.bytes };
  if (given.isRepeatable) await peeked.close();
  try {
    yield* peel(input, peeked, workingFolder, compression);
  } finally {
    // A job that fails must release its cursor. A pipe may never answer, so it is not waited for.
    peeked.close().catch(() => undefined);
  }
}

async function* peel(
  input: Input,
  peeked: Peeked,
  workingFolder: WorkingFolder,
  compression: string[],
): AsyncGenerator<Unpacked> {
  const container = containerOf(peeked.head);
  if (container === undefined) {
    yield asText(input, compression, peeked);
  } else if (container === 'zip') {
    yield* unzip(input, workingFolder, compression);
  } else if (container === 'tar') {
    const { openTar } = await import('../bytes/tar.js');
    const tar = await openTar(await onDisk(input, workingFolder), input.name);
    yield* members(tar, workingFolder, [...compression, container]);
  } else if (container === 'parquet' || container === 'arrow') {
    yield { kind: container, input, compression, path: await onDisk(input, workingFolder) };
  } else {
    const open = (): Bytes => expand(container, () => input.open(), input.name);
    yield* unpack({ ...input, path: undefined, open }, workingFolder, [...compression, container]);
  }
}

function asText(input: Input, compression: string[], { head, isWhole }: Peeked): Unpacked {
  refuseForeign(head, input.name);
  return { kind: 'text', input, compression, head, isWhole };
}

async function* unzip(
  input: Input,
  workingFolder: WorkingFolder,
  compression: string[],
): AsyncGenerator<Unpacked> {
  const { openZip } = await import('../bytes/zip.js');
  const { isWorkbook, readSheets } = await import('../formats/xlsx.js');
  const zip = await openZip(await onDisk(input, workingFolder), input.name);
  try {
    if (isWorkbook(zip)) {
      yield { kind: 'workbook', input, compression, sheets: await readSheets(zip) };
    } else yield* members(zip, workingFolder, [...compression, 'zip']);
  } finally {
    zip.close();
  }
}

async function* members(
  archive: Archive,
  workingFolder: WorkingFolder,
  compression: string[],
): AsyncGenerator<Unpacked> {
  const entries = archive.names.filter(isData);
  if (entries.length === 0) {
    throw new HelpfulError(`${archive.name} has no data files in it.`, 'Check the archive.');
  }
  for (const entry of entries) {
    const member: Input = {
      name: `${archive.name}/${entry}`,
      category: categoryOf(entry),
      isRepeatable: true,
      isMember: entries.length > 1,
      open: () => archive.read(entry),
    };
    yield* unpack(member, workingFolder, compression);
  }
}

/** For the forms that are read out of order, or more than once. */
async function onDisk(input: Input, workingFolder: WorkingFolder): Promise<string> {
  if (input.path) return input.path;
  const path = workingFolder.newPath();
  await accessing('write', path, () => writeFile(path, input.open()));
  return path;
}
