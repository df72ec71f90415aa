import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { pack } from 'tar-stream';
import { expand } from '../../../src/reviews/bytes/codecs/expand.js';
import type { Compression } from '../../../src/reviews/bytes/codecs/expand.js';
import { openTar } from '../../../src/reviews/bytes/tar.js';
import { describeWithRealData, real, workspace } from '../../support/files.js';
import { copy, read } from '../../support/reviews.js';
import { PACKED, TABLE } from './packed-fixtures.js';

const { write, path } = workspace();
const SEEDED = { seed: 1, numRuns: 40 };

const expanding = (kind: Compression, chunks: Buffer[]) =>
  expand(kind, () => Readable.from(chunks), 'it');
const expanded = async (kind: Compression, ...chunks: Buffer[]) =>
  (await buffer(expanding(kind, chunks))).toString();
const rowsIn = async (content: Uint8Array) => (await read(write(content))).reviews.length;
const zip = (files: Record<string, string>) =>
  zipSync(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])),
  );

async function tar(files: Record<string, string | Buffer>) {
  const archive = pack();
  for (const [name, content] of Object.entries(files)) archive.entry({ name }, content);
  archive.finalize();
  return buffer(archive as AsyncIterable<Buffer>);
}

describe.each(['bzip2', 'xz', 'zstd'] as const)('%s', (kind) => {
  const packed = PACKED[kind];
  const twice = Buffer.concat([packed, packed]);

  it('is found by its content', async () => {
    expect(await read(write(packed))).toMatchObject({
      counts: { accepted: 20 },
      summary: { compression: kind },
    });
  });

  it('gives every joined stream, however the bytes are chunked', () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.nat(twice.length)), async (cuts) => {
        const ends = [0, ...cuts.sort((a, b) => a - b), twice.length];
        const chunks = ends.slice(1).map((end, at) => twice.subarray(ends[at], end));
        expect(await expanded(kind, ...chunks)).toBe(TABLE + TABLE);
      }),
      SEEDED,
    ));

  it('is an error wherever a stream is cut', async () => {
    for (let end = 1; end < twice.length; end++) {
      if (end === packed.length) continue;
      await expect(expanded(kind, twice.subarray(0, end))).rejects.toThrow(`damaged ${kind} file`);
    }
  });

  it('never gives other text for a flipped bit', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(packed.length - 1), fc.nat(7), async (at, bit) => {
        const flipped = Buffer.from(packed).fill(packed[at] ^ (1 << bit), at, at + 1);
        expect(await expanded(kind, flipped).catch(() => TABLE)).toBe(TABLE);
      }),
      SEEDED,
    ));

  it('can be read twice at once', async () => {
    const waiting = expanding(kind, [twice])[Symbol.asyncIterator]();
    await waiting.next();
    expect(await expanded(kind, packed)).toBe(TABLE);
    await waiting.return?.();
  });
});

describe('a bomb', () => {
  it.each([
    ['bzip2', PACKED.bzip2Zeros, 50_000_000],
    ['xz', PACKED.xzZeros, 3_000_000],
  ] as const)('in %s is expanded only as far as it is read', async (kind, zeros, size) => {
    let length = 0;
    for await (const chunk of expanding(kind, Array(10_000).fill(zeros))) {
      expect(chunk.length).toBeLessThanOrEqual(2 ** 20);
      length += chunk.length;
      if (length >= size) break;
    }
    expect(length).toBeGreaterThanOrEqual(size);
  });
});

describe('a long zstd window', () => {
  const block = (type: number, size: number, body: Buffer, isLast = false) => {
    const header = Buffer.alloc(3);
    header.writeUIntLE(size * 8 + type * 2 + Number(isLast), 0, 3);
    return Buffer.concat([header, body]);
  };
  /** "far away", `runs` times 128 KB of spaces, and a match of the first three bytes. No checksum. */
  function frame(windowLog: number, runs: number) {
    const offset = 8 + runs * 2 ** 17 + 3;
    // No literals, and one sequence whose three codes are given outright. Its bits are the offset.
    const sequence = Buffer.from([0, 1, 0x54, 0, Math.floor(Math.log2(offset)), 0, 0, 0, 0, 0]);
    sequence.writeUInt32LE(offset, 6);
    return Buffer.concat([
      Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, (windowLog - 10) << 3]),
      block(0, 8, Buffer.from('far away')),
      ...Array(runs).fill(block(1, 2 ** 17, Buffer.from(' '))),
      block(2, sequence.length, sequence, true),
    ]);
  }

  it('reaches 100 MB back', async () => {
    expect((await expanded('zstd', frame(27, 800))).slice(-4)).toBe(' far');
  });

  it('is refused once more than 128 MB of it is used', async () => {
    await expect(expanded('zstd', frame(31, 1100))).rejects.toThrow(/limit of 128 MB.*--long=31/s);
  });
});

describe('tar', () => {
  it('is read as a zip is, with long names', async () => {
    const long = `./${'folder/'.repeat(40)}Toys.csv`;
    const files = { [long]: TABLE, './Books.csv.xz': PACKED.xz, README: 'About', '._a': 'junk' };
    const { reviews, summary } = await read(write(gzipSync(await tar(files))));
    expect([reviews.length, reviews[0].category, reviews[39].category]).toEqual([
      40,
      'Books',
      'Toys',
    ]);
    expect(summary.compression).toBe('gzip, tar, xz');
  });

  it('is an error wherever it is cut, even between files', async () => {
    const whole = await tar({ 'a.csv': TABLE, [`${'b'.repeat(200)}.csv`]: TABLE });
    for (let end = 128; end < whole.length; end += 128) {
      await expect(openTar(write(whole.subarray(0, end)), 'it')).rejects.toThrow('damaged tar');
    }
  });

  it('counts towards the limit of layers', async () => {
    let packed: Buffer = PACKED.bzip2;
    for (let layer = 0; layer < 4; layer++) packed = await tar({ a: packed });
    await expect(rowsIn(packed)).rejects.toThrow('more than 4 layers');
  });
});

describe('a zip', () => {
  it.each([
    ['names that start with ./', zip({ './a.csv': TABLE })],
    ['an entry for its root', zip({ '/': '', '/a.csv': TABLE })],
    ['bzip2 entries', PACKED.zipBzip2],
  ])('is read with %s', async (_, content) => {
    expect(await rowsIn(content)).toBe(20);
  });
});

describe('a workbook', () => {
  const workbook = (cell: string) =>
    zip({
      'xl/Workbook.xml': '<workbook xmlns:r="r"><sheet name="S" r:id="a"/></workbook>',
      'xl/_rels/workbook.xml.rels':
        '<R><Relationship Id="a" Target="one.xml"/><Relationship Id="b" Type="x/sharedStrings" Target="Texts.xml"/></R>',
      'xl/texts.xml': '<sst><si><t>text</t></si><si><t>stars</t></si></sst>',
      'xl/One.xml': `<s><row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row><row>${cell}<c><v>4</v></c></row></s>`,
    });

  it('has its parts found whatever their names, and no text in an empty cell', async () => {
    const [{ text, stars }] = (await read(write(workbook('<c t="s"/>')))).reviews;
    expect([text ?? '', stars]).toEqual(['', 4]);
  });

  it('is damaged if a cell names a text that it lacks', async () => {
    await expect(rowsIn(workbook('<c t="s"><v>9</v></c>'))).rejects.toThrow(
      'text of row 2 is missing',
    );
  });
});

describe('bytes in Parquet', () => {
  const PNG = "'\\x89PNG\\xFF'::BLOB";

  it('are passed over as images, and read as text', async () => {
    const sql = `SELECT encode('Café "5" \\ x') AS text, 5 AS stars, ${PNG} AS photo, {'bytes': ${PNG}} AS image`;
    const { reviews } = await read(await copy(sql, path()));
    expect(reviews).toMatchObject([{ text: 'Café "5" \\ x', stars: 5 }]);
  });

  it('are refused as a field if they are not text', async () => {
    const file = await copy(`SELECT ${PNG} AS text, 5 AS stars`, path());
    await expect(read(file)).rejects.toThrow('bytes that are not UTF-8 text');
  });
});

describe('what is not read', () => {
  const bytes = (start: string) => Buffer.from(start, 'latin1');

  it.each([
    [/SQLite database.*sqlite3 -header/s, bytes('SQLite format 3\0')],
    [/7-Zip archive.*7z x/s, bytes("7z\xbc\xaf'\x1c")],
    [/\.xls.*--convert-to/s, bytes('\xd0\xcf\x11\xe0\xa1\xb1')],
    [/RAR archive.*unrar x/s, bytes('Rar!\x1a\x07\x01\0')],
    [/Avro file.*fastavro/s, bytes('Obj\x01\x04')],
    [/ORC file.*read_orc/s, bytes('ORC\n\x06\n\x04\0')],
    [/pickle.*trust.*read_pickle/s, bytes('\x80\x05\x95')],
    [/dictionary over the limit.*xz -dc/s, PACKED.xzHugeDictionary],
    [/SHA-256.*xz -dc/s, PACKED.xzSha256],
    [/compressed with LZMA.*7z x/s, PACKED.zipLzma],
    [/more than one file named a.csv/, zip({ 'a.csv': TABLE, './a.csv': TABLE })],
  ])('is named, with a way on: %s', async (message, content) => {
    await expect(rowsIn(content)).rejects.toThrow(message);
  });

  it.each(['ORCHIDS came fresh\n', 'BZh9 is a fine model\n', `${'a '.repeat(128)}mustard\n`])(
    'is not confused with text that starts alike (%#)',
    async (text) => {
      expect(await rowsIn(Buffer.from(text))).toBe(1);
    },
  );
});

describeWithRealData('the odd files', () => {
  it.each([
    ...['dot.zip', 'rootdir.zip', 'bz2.zip', 'with_images.parquet'].map(
      (name) => [`odd/${name}`, 12, 2.75] as const,
    ),
    ...['hf.arrow', 'plain.csv.bz2', 'plain.csv.xz', 'plain.tar.gz'].map(
      (name) => [`exports/${name}`, 20, 3.6] as const,
    ),
  ])('%s has %i reviews with mean stars %d', async (file, rows, mean) => {
    const { reviews } = await read(real(file));
    const total = reviews.reduce((sum, { stars }) => sum + (stars ?? NaN), 0);
    expect([reviews.length, total / rows]).toEqual([rows, mean]);
  });

  it('long_window.jsonl.zst has 3,000 rows', async () => {
    expect(await rowsIn(readFileSync(real('odd/long_window.jsonl.zst')))).toBe(3000);
  });
});
