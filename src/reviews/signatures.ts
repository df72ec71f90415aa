import { HelpfulError } from '../errors.js';
import { startsWith } from './bytes/stream.js';

export type Container = 'gzip' | 'zstd' | 'zip' | 'parquet';

export function containerOf(head: Buffer): Container | undefined {
  if (startsWith(head, 0x1f, 0x8b)) return 'gzip';
  if (startsWith(head, 0x28, 0xb5, 0x2f, 0xfd)) return 'zstd';
  if (head[0] >> 4 === 5 && startsWith(head.subarray(1), 0x2a, 0x4d, 0x18)) return 'zstd';
  if (startsWith(head, 0x50, 0x4b, 3, 4) || startsWith(head, 0x50, 0x4b, 5, 6)) return 'zip';
  return head.toString('latin1', 0, 4) === 'PAR1' ? 'parquet' : undefined;
}

export function isMarkup(text: string): boolean {
  return /^\s*<(\?xml|!doctype|html|head|body|error)\b/i.test(text);
}

const UNPACK = 'Unpack it first. gzip, zstd and zip are read as they are.';
const FOREIGN: [signature: RegExp, kind: string, fix: string][] = [
  [/^BZh\d1AY/, 'a bzip2 archive', UNPACK],
  [/^\xfd7zXZ/, 'an xz archive', UNPACK],
  [/^7z\xbc\xaf/, 'a 7-Zip archive', UNPACK],
  [/^[^]{257}ustar/, 'a tar archive', UNPACK],
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'an old or encrypted Excel workbook', 'Save it as .xlsx or CSV.'],
  [/^%PDF-/, 'a PDF document', 'Give a table or JSON file of reviews.'],
  [
    /^HELPFUL\0/,
    'a model',
    'Give reviews here. A model is read with --model, and saved with --out.',
  ],
];

/** Refuses, by name, the kinds of file that people give by mistake. */
export function refuseForeign(head: Buffer, name: string): void {
  const start = head.toString('latin1', 0, 512);
  for (const [signature, kind, fix] of FOREIGN) {
    if (signature.test(start)) throw new HelpfulError(`${name} is ${kind}.`, fix);
  }
}

export function refuseNonData(text: string, name: string): void {
  const start = text.slice(0, 4096);
  if (isMarkup(start)) {
    throw new HelpfulError(
      `${name} is a web page or XML, not a file of reviews.`,
      'A failed download often saves the error page. Download the data again.',
    );
  }
  if (start.startsWith('version https://git-lfs')) {
    throw new HelpfulError(`${name} is a Git LFS pointer.`, 'Run "git lfs pull" to get the data.');
  }
  const controls = start.match(/[^\P{Cc}\t\n\r\f]/gu)?.length ?? 0;
  if (
    controls > 8 &&
    controls > start.length / 20 &&
    (start.includes('\0') || start.length > 500)
  ) {
    throw new HelpfulError(
      `${name} is binary data of an unknown kind.`,
      'Give JSON, CSV, TSV, Parquet, .xlsx or text, plain or in gzip, zstd or zip.',
    );
  }
}
