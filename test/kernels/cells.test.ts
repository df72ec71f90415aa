import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { asColumns, rowsOf } from '../../src/engine/engine.js';
import { withDuckDb } from '../../src/engine/open.js';
import { unpackRows } from '../../src/engine/row-chunk.js';
import { streamRows } from '../../src/engine/stream.js';
import { WorkingFolder } from '../../src/system/temporary.js';
import { cellKernel } from '../../src/kernels/reading/cells.js';
import { TextReader } from '../../src/reviews/cells/text-reader.js';
import { Tally } from '../../src/reviews/rejects.js';
import { textOf } from '../../src/text/utf8.js';
import { workspace } from '../support/files.js';
import { read } from '../support/reviews.js';
import { expectSameAsTwin, withoutWebAssembly } from '../support/twins.js';

const { write, path } = workspace();
const NAMES = ['review_id', 'product_id', 'title', 'stars', 'helpful', 'date', 'text'];
const sound = (row: number) => [`R${row}`, 'P1', 'Fine', '4', '[2, 3]', '1385942400', 'It works'];

const mostly = (usual: string[], odd: string[]) =>
  fc.oneof(
    { arbitrary: fc.constantFrom(...usual), weight: 60 },
    { arbitrary: fc.constantFrom(...odd), weight: 1 },
  );
const label = mostly(
  ['B01', '0316', 'é', 'twelve bytes', 'thirteen bytes', '17', ''],
  [' x', ' ', 'null', '-1'],
);
const stars = mostly(
  ['1', '5', '4.5', '4.25', ''],
  ['0', '5.1', '4,5', '4.', '.5', '05', 'x', '4.125'],
);
const votes = mostly(
  ['[0, 0]', '[12,30]', '2/3', ''],
  ['[3, 2]', '[1, 2, 3]', '[]', '[1.5, 2]', '[-1, 2]', '[1, 2'],
);
const date = mostly(
  ['2016-02-29', '1385942400', '1385942400123', '20150831', ''],
  ['2015-02-30', '0', '-1', '7'],
);
const cellsWith = (prose: fc.Arbitrary<string>) =>
  fc.tuple(label, label, prose, stars, votes, date, prose);

const jsonProse = mostly(
  [
    'Good',
    'A much longer text, with \\"quotes\\", \\\\ and \\u00e9\\u20ac\\ud83d\\ude00\\n.',
    '\\/\\b\\u0000',
    '好',
    '',
  ],
  ['\\x41', '\\u12', '\\', '"', '\r', '\t', '\\ud83d', '\\ude00\\ud83d'],
);
const jsonLine = fc
  .tuple(
    cellsWith(jsonProse),
    fc.array(fc.integer({ min: 0, max: 200 }), { minLength: 7, maxLength: 7 }),
    mostly(
      ['', ', "x": [1, -2.5e3, true, {"text": "no"}, [], NaN]', ',"Text":"other"'],
      [
        ', "text": "again"',
        ', "\\u0074ext": "again"',
        ',',
        ', "x": 01',
        ', "x": 1.',
        ', "x": tru',
        ', "x": [1}',
        '} {"a": 1',
        ', "x" 1',
        `, "x": ${'['.repeat(70)}${']'.repeat(70)}`,
      ],
    ),
    mostly(['', '\r', ' '], ['x', '}', ',', '\n']),
  )
  .map(([values, forms, more, ending]) => {
    const members = NAMES.flatMap((name, at) => {
      const isBare =
        forms[at] === 1 || (forms[at] > 100 && /^([1-9][\d.]*|\[.*)$/.test(values[at]));
      return forms[at] === 0
        ? []
        : `"${name}": ${forms[at] < 9 && !isBare ? 'null' : isBare ? values[at] : `"${values[at]}"`}`;
    });
    return `{${members.join(', ')}${more}}${ending}`;
  });

const tableLine = (delimiter: string, prose: string[], quote: (cell: string) => string) =>
  fc
    .tuple(
      cellsWith(
        mostly(
          ['Good', '好', '', 'a "stray" quote', ...prose],
          ['"open', '"closed" early', ' "spaced"', '"a" ', '\r'],
        ),
      ),
      mostly(['', '\r'], [delimiter, `${delimiter}x`, '\r\r', '\n', `\n${delimiter.repeat(6)}`]),
    )
    .map(
      ([cells, ending]) =>
        cells.map((cell, at) => (at === 4 || at === 3 ? quote(cell) : cell)).join(delimiter) +
        ending,
    );
const quoted = (cell: string) => `"${cell}"`;

const FORMATS = [
  {
    escapes: 'json',
    header: '',
    line: jsonLine,
    soundLine: (row: number) =>
      JSON.stringify(Object.fromEntries(NAMES.map((name, at) => [name, sound(row)[at]]))),
  },
  ...(
    [
      ['none', '\t', ['"Great" value', 'back\\slash'], String, 'a "b" c'],
      [
        'doubled',
        ',',
        ['"a, ""b"""', '"two\r\nlines\n\nmore than sixteen bytes"', '""'],
        quoted,
        '"a ""b"", c"',
      ],
      ['backslash', ',', ['"a, \\"b\\" \\\\"', '"C:\\dir\r\nnext"'], quoted, '"a \\"b\\", c"'],
    ] as const
  ).map(([escapes, delimiter, prose, quote, text]) => ({
    escapes,
    delimiter,
    width: NAMES.length,
    header: `${NAMES.join(delimiter)}\n`,
    line: tableLine(delimiter, [...prose], quote),
    soundLine: (row: number) => [...sound(row).slice(0, -1).map(quote), text].join(delimiter),
  })),
] as const;

describe.each(FORMATS)('records with the escapes "$escapes"', (format) => {
  const { header, line, soundLine } = format;
  const lines = fc.sample(line, { seed: 1, numRuns: 1200 });
  // The format is recognised from the first megabyte, which must be sound.
  const start = Array.from({ length: 60 }, (_, row) =>
    soundLine(row).replace('Fine', 'Fine '.repeat(4000)),
  );
  // After a short run the kernel would leave the next lines to the parser, and go untested.
  const run = Array.from({ length: 17 }, (_, row) => soundLine(row));
  const content = `${header}${[...start, ...lines.flatMap((text) => [...run, text])].join('\n')}`;
  const request = { required: [], checked: [], columns: () => asColumns(['text']) };

  it('are mostly taken apart by the kernel', () => {
    const kernel = cellKernel(1000, format);
    const scanned = lines.filter((text) => {
      kernel.begin(0, new TextEncoder().encodeInto(`${text}\n`, kernel.bytes).written);
      return kernel.scanUpTo(1) === 1;
    });
    expect(scanned.length / lines.length).toBeGreaterThan(0.8);
  });

  it('give the same reviews and rejects as by their parser alone', async () => {
    const file = write(content);
    const { counts } = await expectSameAsTwin(async () => ({
      ...(await read(file, { rejects: path('rejects') })),
      rejected: readFileSync(path('rejects'), 'utf8'),
    }));
    expect(counts.rejected).toBeGreaterThan(20);
    expect(counts.accepted).toBeGreaterThan(20_000);
  });

  it.each(['plain', 'gzipped'])(
    'give the same of a %s file where their texts are skipped',
    async (form) => {
      const file = write(form === 'plain' ? content : gzipSync(content));
      const columns = () => asColumns(['id', 'productId', 'title', 'stars']);
      const { rejected } = await expectSameAsTwin(() =>
        withDuckDb({ rejects: path('rejects') }, async (engine) => {
          const { counts } = await engine.scan('reviews', [file], {
            required: [],
            checked: ['stars'],
            columns,
          });
          const rows = await rowsOf(engine, 'SELECT * FROM reviews');
          return { counts, rows, rejected: readFileSync(path('rejects'), 'utf8') };
        }),
      );
      expect(rejected).toContain('stars');
    },
  );

  it.each(['plain', 'gzipped'])(
    'give their texts again from a %s file, and in a stream',
    async (form) => {
      const file = write(form === 'plain' ? content : gzipSync(content));
      const expected = (await withoutWebAssembly(() => read(file, {}, []))).reviews.map(
        ({ text }) => text,
      );
      const [workingFolder, reader] = [new WorkingFolder(), new TextReader()];
      const fetched = await withDuckDb({}, async (engine) => {
        const scan = await engine.scan('reviews', [file], {
          ...request,
          leavesText: { workingFolder, neededWhere: 'TRUE' },
        });
        const rows = await rowsOf<{ position: number }>(engine, 'SELECT position FROM reviews');
        return rows.map(({ position }) => {
          const span = scan.findText(position);
          return span ? textOf(reader.read(span.file, span.start, span.length)) : '';
        });
      });
      reader.close();
      workingFolder.remove();
      expect(fetched).toEqual(expected);
      const streamed = [];
      for await (const chunk of streamRows([file], request, {}, new Tally()))
        streamed.push(...unpackRows(chunk).map(({ text }) => textOf(text)));
      expect(streamed).toEqual(expected);
    },
  );

  it('are numbered on through many parts, a huge record and a stray byte', async () => {
    const long = (words: number) => `${soundLine(1).replace('Fine', 'word '.repeat(words))}\n`;
    const bad = soundLine(2).replace('4', '9').replace('Fine', 'caf\xe9');
    const file = write(
      Buffer.from(
        `${header}${long(20_000).repeat(140)}${long(700_000)}\n${bad}\n${long(1)}`,
        'latin1',
      ),
    );
    const { counts, reviews } = await read(file);
    expect(counts.rejects).toMatchObject([{ rows: 1, first: [{ line: header ? 144 : 143 }] }]);
    expect(reviews.slice(139).map(({ title }) => title?.length)).toEqual([100_000, 3_500_000, 5]);
  });
});
