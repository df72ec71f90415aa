/* eslint-disable no-control-regex -- signatures are bytes */
import { HelpfulError } from '../../common/errors.js';
import type { Compression } from '../bytes/codecs/expand.js';

export type Container = Compression | 'zip' | 'tar' | 'parquet' | 'arrow';

const SIGNATURE_BYTES = 512;

// Tar is first, since it starts with a file's name, which could be anything.
const CONTAINERS: [signature: RegExp, container: Container][] = [
  [/^[^]{257}ustar(\0| {2}\0)/, 'tar'],
  [/^\x1f\x8b/, 'gzip'],
  [/^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/, 'zstd'],
  [/^BZh[1-9](1AY&SY|\x17rE8P\x90)/, 'bzip2'],
  [/^\xfd7zXZ\0/, 'xz'],
  [/^PK(\x03\x04|\x05\x06)/, 'zip'],
  [/^PAR1/, 'parquet'],
  [/^(ARROW1\0\0|\xff{4}[^]{3}\0)/, 'arrow'],
];

export function containerOf(head: Buffer): Container | undefined {
  const start = head.toString('latin1', 0, SIGNATURE_BYTES);
  return CONTAINERS.find(([signature]) => signature.test(start))?.[1];
}

function isMarkup(text: string): boolean {
  return /^\s*<(\?xml|!doctype|html|head|body|error)\b/i.test(text);
}

const withPandas = (reader: string): string =>
  `Convert it: python -c "import pandas; pandas.${reader}('FILE').to_parquet('reviews.parquet')"`;

const FOREIGN: [signature: RegExp, kind: string, fix: string][] = [
  [
    /^SQLite format 3\0/,
    'an SQLite database',
    'Export its table: sqlite3 -header -csv FILE "SELECT * FROM reviews" > reviews.csv',
  ],
  [
    /^[^]{8}DUCK[^]\0\0/,
    'a DuckDB database',
    `Export its table: duckdb FILE "COPY reviews TO 'reviews.parquet'"`,
  ],
  [/^7z\xbc\xaf/, 'a 7-Zip archive', 'Unpack it first: 7z x FILE'],
  [/^Rar!\x1a\x07/, 'a RAR archive', 'Unpack it first: unrar x FILE'],
  [/^\x04\x22\x4d\x18/, 'an LZ4 archive', 'Unpack it first: lz4 -d FILE'],
  [
    /^\xd0\xcf\x11\xe0\xa1\xb1/,
    'an old (.xls) or encrypted Excel workbook',
    'Save it as .xlsx or CSV, or convert it: soffice --headless --convert-to xlsx FILE',
  ],
  [/^Obj\x01/, 'an Avro file', 'Convert it: pip install fastavro && fastavro FILE > reviews.jsonl'],
  // Text can start with ORC too, but has no such bytes.
  [/^ORC[^]{0,32}[\0-\x08]/, 'an ORC file', withPandas('read_orc')],
  [/^FEA1\0/, 'a Feather 1 file', withPandas('read_feather')],
  [
    /^\x80[\x02-\x05]/,
    'a Python pickle',
    `A pickle runs code when it is opened, so go on only if you trust it. ${withPandas('read_pickle')}`,
  ],
  [/^%PDF-/, 'a PDF document', 'Give a table or JSON file of reviews.'],
  [
    /^HELPFUL\0/,
    'a model',
    'Give reviews here. A model is read with --model, and saved with --out.',
  ],
];

/** Refuses, by name, the kinds of file that people give by mistake. */
export function refuseForeign(head: Buffer, name: string): void {
  const start = head.toString('latin1', 0, SIGNATURE_BYTES);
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
      'Give JSON, CSV, TSV, Parquet, Arrow, .xlsx or text, plain or in gzip, zstd, bzip2, xz, zip or tar.',
    );
  }
}
