import { describe, expect, it } from '@jest/globals';
import { escapeUTF8 as escapeXML } from 'entities';
import fc from 'fast-check';
import { blocksParser } from '../../../src/reviews/formats/blocks.js';
import { delimitedParser } from '../../../src/reviews/formats/delimited.js';
import { JsonDocumentParser } from '../../../src/reviews/formats/json-document.js';
import { objectLinesParser } from '../../../src/reviews/formats/json-lines.js';
import { fastTextParser, plainTextParser } from '../../../src/reviews/formats/lines.js';
import { parseLiteral } from '../../../src/reviews/formats/literal.js';
import { unnesting } from '../../../src/reviews/formats/nested.js';
import { XmlParser } from '../../../src/reviews/formats/xml.js';
import type { RawRecord, RecordParser } from '../../../src/reviews/records.js';
import { jsonLines } from '../../support/files.js';
import { csv } from '../../support/reviews.js';

const RUNS = { seed: 11, numRuns: 400 };
const MARKS = [...'ab1 ,;:"\'\\{}[]\té😀\u2028'];
const textOf = (marks: string[]) => fc.string({ unit: fc.constantFrom(...marks), maxLength: 12 });
const without = (...banned: string[]) => MARKS.filter((mark) => !banned.includes(mark));
const pairsOf = (marks: string[]) =>
  fc.array(
    fc.tuple(
      textOf(marks).map((text) => `x${text}`),
      textOf(marks),
    ),
    { minLength: 1, maxLength: 8 },
  );
const asObject = ([text, title]: string[]) => ({ text, title });
const repr = (text: string) => `'${text.replace(/[\\']/g, '\\$&').replaceAll('\n', '\\n')}'`;

interface Format {
  parser: () => RecordParser;
  marks: string[];
  write: (rows: string[][]) => string;
  value: (row: string[]) => unknown;
  /** Characters at its start and its end that a mutation leaves alone. */
  frame?: [number, number];
}

const table = (quoting: 'doubled' | 'backslash' | 'none', delimiter: string) => ({
  parser: () => delimitedParser({ delimiter, quoting, width: 2 }),
  value: (row: string[]) => row,
});

const FORMATS: Record<string, Format> = {
  CSV: { ...table('doubled', ','), marks: [...MARKS, '\n'], write: csv },
  'CSV with backslashes': {
    ...table('backslash', ','),
    marks: [...MARKS, '\n'],
    write: (rows) =>
      rows
        .map((row) => `${row.map((cell) => `"${cell.replace(/["\\]/g, '\\$&')}"`).join()}\n`)
        .join(''),
  },
  'raw TSV': {
    ...table('none', '\t'),
    marks: without('\t'),
    write: (rows) => rows.map((row) => `${row.join('\t')}\n`).join(''),
  },
  'JSON Lines': {
    parser: objectLinesParser,
    marks: [...MARKS, '\n'],
    write: (rows) => jsonLines(rows.map(asObject)),
    value: asObject,
  },
  'Python dict lines': {
    parser: objectLinesParser,
    marks: [...MARKS, '\n'],
    write: (rows) => rows.map(([a, b]) => `{'text': ${repr(a)}, 'title': u${repr(b)}}\n`).join(''),
    value: asObject,
  },
  'a JSON array': {
    parser: () => new JsonDocumentParser('list'),
    marks: [...MARKS, '\n'],
    write: (rows) => JSON.stringify(rows.map(asObject), null, 1),
    value: asObject,
    // An array that is closed early, or never opened, has no records to count.
    frame: [3, 2],
  },
  'JSON keyed by id': {
    parser: () => new JsonDocumentParser({ keyedAt: 1 }),
    marks: [...MARKS, '\n'],
    write: (rows) => JSON.stringify({ ...rows.map(asObject) }, null, 1),
    value: (row) => expect.objectContaining(asObject(row)),
    frame: [3, 2],
  },
  'reviews nested under products': {
    parser: () => unnesting(objectLinesParser(), 'reviews'),
    marks: [...MARKS, '\n'],
    write: (rows) => jsonLines(rows.map((row) => ({ asin: 'P', reviews: [asObject(row)] }))),
    value: (row) => ({ asin: 'P', review: asObject(row) }),
  },
  XML: {
    parser: () => new XmlParser('review'),
    marks: [...MARKS, ...'\n<>&/'],
    write: (rows) =>
      rows
        .map(
          ([a, b]) =>
            `<review><text>${escapeXML(a)}</text><title>${escapeXML(b)}</title></review>\n`,
        )
        .join(''),
    value: (row) => asObject(row.map((cell) => cell.trim())),
  },
  fastText: {
    parser: fastTextParser,
    marks: MARKS,
    write: (rows) => rows.map(([text]) => `__label__2 ${text}\n`).join(''),
    value: ([text]) => ['2', text.trim()],
  },
  'SNAP blocks': {
    parser: () => blocksParser('r/text'),
    marks: MARKS,
    write: (rows) => rows.map(([a, b]) => `r/title: ${b}\nr/text: ${a}\n\n`).join(''),
    value: ([a, b]) => ({ 'r/title': b, 'r/text': a }),
  },
  'plain text': {
    parser: plainTextParser,
    marks: MARKS,
    write: (rows) => rows.map(([text]) => `${text}\n`).join(''),
    value: ([text]) => [text],
  },
};

function parseInPieces(parser: RecordParser, text: string, size: number): RawRecord[] {
  const records: RawRecord[] = [];
  for (let at = 0; at < text.length; at += size)
    records.push(...parser.push(text.slice(at, at + size)));
  return [...records, ...parser.end()];
}

describe.each(Object.keys(FORMATS))('the parser of %s', (name) => {
  const { parser, marks, write, value, frame } = FORMATS[name];
  const sizes = fc.integer({ min: 1, max: 50 });

  it('gives back what was written, wherever the pieces end', () => {
    fc.assert(
      fc.property(pairsOf(marks), sizes, (rows, size) => {
        expect(
          parseInPieces(parser(), write(rows), size).map(
            (record) => record.problem ?? record.value,
          ),
        ).toEqual(rows.map(value));
      }),
      RUNS,
    );
  });

  it('accounts for every row of a mutated file, as a value or in a reject', () => {
    const mutations = fc.array(
      fc.tuple(fc.nat(), fc.nat(3), textOf([...without('a', 'b', '1'), '\n'])),
      { minLength: 1, maxLength: 3 },
    );
    fc.assert(
      fc.property(pairsOf(marks), mutations, sizes, (rows, changes, size) => {
        let text = write(rows.map(([a, b], at) => [`${a}ROW${at}`, b]));
        const [first, last] = frame ?? [0, 0];
        for (const [place, cut, added] of changes) {
          const at = first + (place % Math.max(1, text.length - first - last));
          text = text.slice(0, at) + added.slice(0, 3) + text.slice(at + cut);
        }
        const records = parseInPieces(parser(), text, size);
        const sources = records.map(({ source }) => source).join('\n');
        expect((text.match(/ROW\d/g) ?? []).filter((mark) => !sources.includes(mark))).toEqual([]);
        expect(
          records.filter(
            (record) => (record.value === undefined) === (record.problem === undefined),
          ),
        ).toEqual([]);
        expect(records).toEqual(parseInPieces(parser(), text, text.length || 1));
      }),
      RUNS,
    );
  });
});

describe('the literal parser', () => {
  it('reads any JSON as JSON.parse does', () => {
    fc.assert(
      fc.property(fc.jsonValue({ maxDepth: 4 }), (value) => {
        const text = JSON.stringify(value);
        fc.pre(!/\d{16}/.test(text));
        expect(JSON.stringify(parseLiteral(text))).toBe(text);
      }),
      RUNS,
    );
  });

  it.each([
    "{'a': __import__('os').getcwd()}",
    "{'a': 1 + 1}",
    "{'a': [x for x in y]}",
    "{'a' 1}",
    '',
  ])('refuses %j', (text) => {
    expect(() => parseLiteral(text)).toThrow(SyntaxError);
  });

  it('takes __proto__ for an ordinary key', () => {
    expect(Object.keys(parseLiteral("{'__proto__': {'text': 'a'}}") as object)).toEqual([
      '__proto__',
    ]);
  });
});
