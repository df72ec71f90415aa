import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { jsonLines, workspace } from '../../support/files.js';
import { AWS_HEADER, awsCells, awsFile, copy, csv, query, read } from '../../support/reviews.js';

const { write, path } = workspace();

const TEXTS = ['The café\'s 5" mug, "as new"', 'Plain.'];
const AMAZON = TEXTS.map((reviewText, at) => ({
  reviewerID: `A${at}`,
  asin: '0316769487',
  helpful: [2, 3],
  reviewText,
  overall: 5,
  summary: 'Fine',
  unixReviewTime: 1440979200,
}));
const EXPECTED = TEXTS.map((text) => ({
  productId: '0316769487',
  helpfulVotes: 2,
  totalVotes: 3,
  text,
  stars: 5,
  title: 'Fine',
  date: '2015-08-31',
}));
const AWS_ROWS = TEXTS.map((text, at) => awsCells({ review_body: text, review_id: `R${at}` }));
const AWS_TABLE = [AWS_HEADER, ...AWS_ROWS];
const RAW = awsFile(TEXTS.map((text) => ({ review_body: text })));
const python = (text: string) => `u'${text.replace("'", "\\'").replace('é', '\\xe9')}'`;
const zip = (files: Record<string, string | Uint8Array>) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]),
    ),
    { level: 0 },
  );

function workbook(rows: string[][]) {
  const strings: string[] = [];
  const cell = (value: string, at: number) =>
    `<c r="${String.fromCharCode(66 + at)}1" ${/^[1-9]\d*$/.test(value) ? `><v>${value}` : `t="s"><v>${strings.push(value) - 1}`}</v></c>`;
  const sheet = rows
    .map((cells, at) => `<row r="${at + 1}">${cells.map(cell).join('')}</row>`)
    .join('');
  return zip({
    'xl/workbook.xml':
      '<workbook xmlns:r="r"><sheets><sheet name="Reviews" r:id="a"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels':
      '<Relationships><Relationship Id="a" Target="worksheets/one.xml"/></Relationships>',
    'xl/worksheets/one.xml': `<worksheet><sheetData>${sheet}</sheetData></worksheet>`,
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`,
  });
}

const FORMS: Record<string, string | Uint8Array> = {
  'JSON Lines': jsonLines(AMAZON),
  'a JSON array': JSON.stringify(AMAZON),
  'an indented JSON array': JSON.stringify(AMAZON, null, 2),
  'indented objects one after another': AMAZON.map((review) =>
    JSON.stringify(review, null, 1),
  ).join('\n'),
  'a JSON array in a Markdown fence': `\`\`\`json\n${JSON.stringify(AMAZON, null, 2)}\n\`\`\`\n`,
  'a wrapped JSON array': JSON.stringify({ page: 1, tags: ['a'], reviews: AMAZON }),
  'nested JSON': jsonLines(
    AMAZON.map(({ helpful, reviewText, ...rest }) => ({
      ...rest,
      review: { text: reviewText },
      helpful: { nHelpful: helpful[0], outOf: helpful[1] },
    })),
  ),
  'Python dict lines': TEXTS.map(
    (text) =>
      `{'asin': '0316769487', 'helpful': [2L, 3], 'reviewText': ${python(text)}, 'overall': 5.0, 'summary': "Fine", 'reviewTime': '08 31, 2015', 'x': None}\n`,
  ).join(''),
  'a pandas CSV': csv([
    ['', 'asin', 'helpful', 'reviewText', 'overall', 'summary', 'unixReviewTime'],
    ...TEXTS.map((text, at) => [
      `${at}`,
      '0316769487',
      '[2, 3]',
      text,
      '5.0',
      'Fine',
      '1440979200000',
    ]),
  ]),
  'raw AWS TSV': RAW,
  'quoted AWS TSV': csv(AWS_TABLE, '\t'),
  'AWS CSV': csv(AWS_TABLE),
  "Spark's CSV": csv(AWS_TABLE).replaceAll('""', '\\"').replace('\\""', '\\""'),
  'AWS TSV with no header': RAW.slice(RAW.indexOf('\n') + 1),
  'AWS CSV with an index and no header': csv(AWS_ROWS.map((cells, at) => [`${at}`, ...cells])),
  'Fine Foods CSV': csv([
    [
      'Id',
      'ProductId',
      'UserId',
      'ProfileName',
      'HelpfulnessNumerator',
      'HelpfulnessDenominator',
      'Score',
      'Time',
      'Summary',
      'Text',
    ],
    ...TEXTS.map((text) => [
      '1',
      '0316769487',
      'U',
      'N',
      '2',
      '3',
      '5',
      '1440979200',
      'Fine',
      text,
    ]),
  ]),
  'SNAP blocks': TEXTS.map(
    (text) =>
      `product/productId: 0316769487\nreview/helpfulness: 2/3\nreview/score: 5.0\nreview/time: 1440979200\nreview/summary: Fine\nreview/text: ${text}\n\n`,
  ).join(''),
  'SNAP CSV': csv([
    [
      'Id',
      'Title',
      'review/helpfulness',
      'review/score',
      'review/time',
      'review/summary',
      'review/text',
    ],
    ...TEXTS.map((text) => ['0316769487', 'A Novel', '2/3', '5.0', '1440979200', 'Fine', text]),
  ]),
  "another business's table": csv([
    [' REVIEW TEXT', 'Thumbs Down', 'Thumbs-Up', 'SKU', 'Rating', 'Headline', 'Created At'],
    ...TEXTS.map((text) => [text, '1', '2', '0316769487', '5 stars', 'Fine', 'Aug 31, 2015']),
  ]),
  'an Excel sheet with a title': workbook([
    ['Export'],
    ...AWS_TABLE.map((cells) => cells.map((cell) => cell.replace('2015-08-31', '42247'))),
  ]),
  gzip: gzipSync(RAW),
  'gzip twice': gzipSync(gzipSync(RAW)),
  zip: zip({ '__MACOSX/._a': 'junk', 'README.txt': 'About', 'a.tsv': RAW }),
  'a byte-order mark': `\uFEFF${jsonLines(AMAZON)}`,
  'UTF-16': iconv.encode(RAW, 'utf-16le', { addBOM: true }),
  'UTF-16 with no mark': iconv.encode(jsonLines(AMAZON), 'utf-16be'),
  'Windows-1252': iconv.encode(csv(AWS_TABLE), 'windows-1252'),
  CRLF: RAW.replaceAll('\n', '\r\n'),
  CR: RAW.replaceAll('\n', '\r'),
  'semicolons and decimal commas': csv(AWS_TABLE, ';')
    .replaceAll(';5;', ';5,0;')
    .replaceAll('2015-08-31', '31.08.2015'),
  'a title and blank rows': `Reviews, exported today\n\n${csv([AWS_HEADER, AWS_ROWS[0], AWS_HEADER.map(() => ''), AWS_ROWS[1]])}\n\n`,
  'a row of tabs': `${RAW}${'\t'.repeat(14)}\n\n`,
};

describe('the same two reviews', () => {
  it.each(Object.keys(FORMS))('are read from %s', async (form) => {
    const { reviews, counts, warnings } = await read(write(FORMS[form]));
    expect(reviews).toMatchObject(EXPECTED);
    expect([counts.read, counts.rejected, warnings]).toEqual([2, 0, []]);
  });

  it('are read from Parquet, whatever the file is called', async () => {
    const parquet = await copy(`FROM read_json('${write(jsonLines(AMAZON))}')`, path('p'));
    expect((await read(write(readFileSync(parquet), "it's [a]*.csv.gz"))).reviews).toMatchObject(
      EXPECTED,
    );
  });

  it('are read from zstd, whose checksum is checked', async () => {
    await query(
      `COPY (FROM read_json('${write(jsonLines(AMAZON))}')) TO '${path('a.zst')}' (FORMAT json, COMPRESSION zstd)`,
    );
    const frame = readFileSync(path('a.zst'));
    expect((await read(write(Buffer.concat([frame, frame])))).reviews).toMatchObject([
      ...EXPECTED,
      ...EXPECTED,
    ]);
    frame[4] |= 4;
    await expect(read(write(Buffer.concat([frame, Buffer.alloc(4)])))).rejects.toThrow(
      /damaged zstd file \(incorrect checksum/,
    );
  });
});
