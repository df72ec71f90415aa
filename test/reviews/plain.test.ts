import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { asColumns } from '../../src/engine/engine.js';
import { packedFields, packedRows } from '../../src/engine/packed.js';
import type { LineLayout } from '../../src/reviews/detect.js';
import type { Interpretation } from '../../src/reviews/source.js';
import { mapFields } from '../../src/reviews/mapping.js';
import { unpackReviews } from '../../src/reviews/packed-chunk.js';
import { PlainReader } from '../../src/reviews/plain/plain-reader.js';
import { Tally } from '../../src/reviews/rejects.js';
import { textOf } from '../../src/text/utf8.js';
import { workspace } from '../support/files.js';

const { write } = workspace();
const FIELDS = [
  'id',
  'productId',
  'reviewerId',
  'category',
  'title',
  'stars',
  'date',
  'text',
] as const;
const SOUND = ['R1', 'P1', 'U1', 'Toys', 'Fine', '4', '2015-08-31', 'It works'];
const REQUEST = { required: [], checked: FIELDS, columns: () => asColumns(FIELDS), fields: FIELDS };

/** What came of a file, read with the plain reader's help or by the engine alone. */
async function readBy(way: typeof packedFields | typeof packedRows, file: string) {
  const tally = new Tally();
  const [reviews, kinds] = [[] as object[], new Set<string>()];
  for await (const chunk of way([file], REQUEST, {}, tally)) {
    kinds.add('rows' in chunk ? 'engine' : 'plain');
    for (const review of unpackReviews(chunk))
      reviews.push({ ...review, text: textOf(review.text) });
  }
  return { result: { reviews, counts: tally.counts() }, kinds: [...kinds] };
}

const mostly = (usual: string[], odd: string[]) =>
  fc.oneof(
    { arbitrary: fc.constantFrom(...usual), weight: 12 },
    { arbitrary: fc.constantFrom(...odd), weight: 1 },
  );
const label = mostly(
  ['B01', '0316', 'é', 'a b', 'unknown', '17', ''],
  [' x', 'x ', ' ', 'null', '1.0', '-1', '1e3', 'a\\"b', '\\u0020', '12345678901234567890'],
);
const prose = mostly(
  [
    'Good',
    'A much longer text, with \\"quotes\\", \\\\ and \\u00e9\\ud83d\\ude00\\n.',
    '\\ud83d',
    '\\/\\b\\u0000',
    ' ',
    '好',
    '',
  ],
  ['\\x41', '\\u12', '\\', '"', '\r', '5'],
);
const stars = mostly(
  ['1', '5.0', '4.5', ''],
  ['0', '5.1', '6', '4,5', '4.', '.5', '05', 'x', '4.25', '-1'],
);
const date = mostly(
  ['2016-02-29', '1385942400', '1385942400123', ''],
  [
    '2015-02-30',
    '2015-13-01',
    '20150831',
    '42000',
    '0',
    '-1',
    '13859424001',
    '1969-12-31',
    '2015-08-31T23:00:00-05:00',
  ],
);
const cells = fc.tuple(label, label, label, label, prose, stars, date, prose);

const jsonLine = fc
  .tuple(
    cells,
    fc.array(fc.integer({ min: 0, max: 30 }), { minLength: 8, maxLength: 8 }),
    mostly(
      ['', ', "x": [1, -2.5e3, true, {"text": "no"}, []]', ',"Text":"other"'],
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
      ],
    ),
    mostly(['', '\r', ' '], ['x', '}', ',']),
  )
  .map(([values, forms, more, ending]) => {
    const members = FIELDS.flatMap((field, at) => {
      const isBare = forms[at] === 2 || (forms[at] > 15 && /^\d/.test(values[at]));
      return forms[at] === 0
        ? []
        : `"${field}": ${forms[at] === 1 ? 'null' : isBare ? values[at] : `"${values[at]}"`}`;
    });
    return `{${members.join(', ')}${more}}${ending}`;
  });
const tsvLine = fc
  .tuple(cells, mostly([''], ['\t', '\tx', '\r\r']))
  .map(([values, ending]) => values.join('\t') + ending);

describe.each([
  [
    'JSON Lines',
    { kind: 'json' },
    jsonLine,
    '',
    JSON.stringify(Object.fromEntries(FIELDS.map((field, at) => [field, SOUND[at]]))),
  ],
  [
    'TSV',
    { kind: 'tsv', width: 8, firstDataLine: 2 },
    tsvLine,
    `${FIELDS.join('\t')}\n`,
    SOUND.join('\t'),
  ],
] as const)('plain %s', (_, layout: LineLayout, line, header, sound) => {
  const columns = FIELDS.map((name, at) => ({ name, path: [header ? at : name] }));
  const { mapping } = mapFields({ columns, values: [] }, new Map());
  const source = {
    mapping,
    category: null,
    dateOrder: 'mdy',
    hasDecimalCommas: false,
    dayZero: '',
    mustHave: [],
    extras: [],
    unusedExtras: [],
    keepsBadValues: false,
  } satisfies Interpretation;
  const isPlain = (text: string) =>
    PlainReader.of(source, layout, FIELDS)?.read(Buffer.from(text), 2);

  it('gives the same reviews as the engine, for every line that it accepts', async () => {
    const lines = fc.sample(line, { seed: 1, numRuns: 4000 });
    const accepted = lines.filter(isPlain);
    expect(accepted.length / lines.length).toBeGreaterThan(0.2);
    const file = write(header + `${sound}\n`.repeat(100) + accepted.join('\n'));
    const plain = await readBy(packedFields, file);
    expect(plain.kinds).toEqual(['plain']);
    expect(plain.result).toEqual((await readBy(packedRows, file)).result);
  });

  it('leaves doubtful lines to the engine, and goes on numbering after them', async () => {
    const long = `${sound.replace('It works', 'word '.repeat(20_000))}\n`;
    const file = write(
      `${header}${long.repeat(30)}\n${sound.replace('4', '9')}\n${long.repeat(110)}`,
    );
    const mixed = await readBy(packedFields, file);
    expect(mixed.kinds).toEqual(['plain', 'engine']);
    expect(mixed.result.counts.rejects).toMatchObject([
      { rows: 1, first: [{ line: header ? 33 : 32 }] },
    ]);
    expect(mixed.result).toEqual((await readBy(packedRows, file)).result);
  });

  it('reads a line longer than a chunk, and a stray byte far into the file', async () => {
    const [start, end] = sound.split('It works');
    const file = write(
      Buffer.from(
        `${header}${sound}\n${sound}\n${start}${'a'.repeat(3e6)}${end}\n${start}caf\xe9${end}`,
        'latin1',
      ),
    );
    const { reviews } = (await readBy(packedFields, file)).result;
    expect(reviews.slice(2)).toMatchObject([{ text: 'a'.repeat(3e6) }, { row: 4, text: 'café' }]);
  });
});
