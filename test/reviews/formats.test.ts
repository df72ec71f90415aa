import { mkdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describeWithRealData, jsonLines, real, workspace } from '../support/files.js';
import { AWS_HEADER, awsCells, awsFile, copy, csv, query, read } from '../support/reviews.js';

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

describe('values', () => {
  const column = async (name: string, values: string[], options = {}) =>
    read(write(csv([['text', name], ...values.map((value) => ['Fine', value])])), options);

  it('reads dates in the usual spellings', async () => {
    const spellings = [
      '2015-08-31',
      '2015-08-31T23:10:00Z',
      '2015-09-01 01:30:00+02:00',
      '2015-09-01 01:30:00 +0200',
      '2015/8/31',
      '8/31/2015',
      '08/31/15 10:00',
      '08 31, 2015',
      'August 31st, 2015',
      '31 Aug 2015',
      '31-Aug-15',
      'Reviewed on August 31, 2015',
      '20150831',
      '1440979200',
      '1441065599000',
      '42247',
    ];
    expect((await column('date', spellings)).reviews.map(({ date }) => date)).toEqual(
      spellings.map(() => '2015-08-31'),
    );
  });

  it("says so when day and month can't be told apart, and takes a flag", async () => {
    const guessed = await column('date', ['01/02/2015']);
    expect([guessed.reviews[0].date, guessed.warnings]).toEqual([
      '2015-01-02',
      [expect.stringContaining('--date-order dmy')],
    ]);
    expect(await column('date', ['01/02/2015'], { dateOrder: 'dmy' })).toMatchObject({
      reviews: [{ date: '2015-02-01' }],
      warnings: [],
    });
  });

  it('finds the order from a date far into the file', async () => {
    const { reviews, warnings } = await column('date', [
      ...Array(80_000).fill('01/02/2015'),
      '13/02/2015',
    ]);
    expect([reviews[0].date, warnings]).toEqual(['2015-02-01', []]);
  });

  it('reads flags', async () => {
    const { reviews } = await column('vine', [
      'Y',
      'y',
      'yes',
      'TRUE',
      '1',
      'N',
      'no',
      'false',
      '0',
      '',
      'N/A',
    ]);
    expect(reviews.map(({ vine }) => vine)).toEqual([
      true,
      true,
      true,
      true,
      true,
      false,
      false,
      false,
      false,
      null,
      null,
    ]);
  });

  it('reads 2018 upvotes, with no total', async () => {
    const row = { overall: 5, verified: true, reviewerID: 'A', reviewText: 'Fine' };
    const { reviews } = await read(
      write(jsonLines([...Array(20_000).fill(row), { ...row, vote: '1,234' }])),
    );
    expect([reviews[0], reviews.at(-1)]).toMatchObject([
      { helpfulVotes: 0, totalVotes: null },
      { helpfulVotes: 1234, totalVotes: null },
    ]);
  });

  it('keeps U+2028 and line breaks inside a text', async () => {
    expect((await read(write('text,stars\r\n"a\r\nb\u2028c",5\r\n'))).reviews).toMatchObject([
      { text: 'a\nb\u2028c' },
    ]);
  });

  it('keeps a long numeric id whole', async () => {
    expect(
      (await read(write('[{"id": 12345678901234567891, "text": "Fine"}]'))).reviews[0].id,
    ).toBe('12345678901234567891');
  });

  it('reads a Windows-1252 byte far into a UTF-8 file, with a warning', async () => {
    const content = Buffer.concat([
      Buffer.from(jsonLines(Array(90_000).fill({ text: 'Fine' }))),
      iconv.encode('{"text":"café"}\n', 'windows-1252'),
    ]);
    const { reviews, warnings } = await read(write(content));
    expect([reviews.length, reviews.at(-1)?.text, warnings]).toEqual([
      90_001,
      'café',
      [expect.stringContaining('Windows-1252')],
    ]);
  });
});

describe('fields', () => {
  const table = () =>
    write('nr,words_said,thumbs,score\n1,Fine thing,4,excellent\n2,Poor thing,0,weak\n');

  it('lists the fields and shows the flag when there is no text', async () => {
    await expect(read(table())).rejects.toThrow(
      /no text field. Its fields are: nr, words_said, thumbs, score.\n.*--map text=FIELD/,
    );
  });

  it('takes --map, and leaves a misleading name unmapped with a warning', async () => {
    const { reviews, warnings } = await read(table(), {
      map: { text: 'Words Said', helpful: 'thumbs' },
    });
    expect(reviews[0]).toMatchObject({ text: 'Fine thing', helpfulVotes: 4, stars: null });
    expect(warnings).toEqual([expect.stringMatching(/"score" holds values like "excellent"/)]);
  });

  it.each([
    ['[{"asin":"A","rating":4.5,"reviews":[{"text":"Good","stars":5},{"text":"Bad","stars":1}]}]'],
    ['{"0":{"text":"Good","stars":5},"1":{"text":"Bad","stars":1}}'],
    ['{"a":{"text":"Good","stars":5},"b":{"text":"Bad","stars":1}}'],
  ])('finds each review in %s', async (json) => {
    expect((await read(write(json))).reviews).toMatchObject([
      { text: 'Good', stars: 5 },
      { text: 'Bad', stars: 1 },
    ]);
  });

  it.each([
    ['{"text":{"0":"Good","1":"Bad"},"stars":{"0":5,"1":1}}', /orient="records"/],
    ['{"text":["Good","Bad"],"stars":[5,1]}', /orient="records"/],
    ['{"columns":["text","stars"],"index":[0],"data":[["Good",5]]}', /orient="records"/],
  ])('refuses %s rather than count it as one review', async (json, message) => {
    await expect(read(write(json))).rejects.toThrow(message);
  });

  it("does not take an order's total for votes, unless told to", async () => {
    const file = write('total,comment,likes\n25,Good one,2\n');
    expect([
      (await read(file)).reviews[0].totalVotes,
      (await read(file, { map: { total: 'total' } })).reviews[0].totalVotes,
    ]).toEqual([null, 25]);
  });

  it('tells row names from unquoted commas', async () => {
    expect(
      (await read(write('"rating","text"\n"1",5,"Good"\n"2",4,"Fine"\n'))).reviews.map(
        ({ stars }) => stars,
      ),
    ).toEqual([5, 4]);
    expect(await read(write('rating,text\n5,Good\n4,Fine, really\n3,Ok, I guess\n'))).toMatchObject(
      { reviews: [{ text: 'Good' }], counts: { rejected: 2 } },
    );
  });

  it('reads the filled one of two columns with one name, and warns', async () => {
    expect(await read(write('text,rating,text\n,5,Good one\n'))).toMatchObject({
      reviews: [{ text: 'Good one' }],
      warnings: [expect.stringContaining('Column 3 is read as text')],
    });
  });

  it('reads a key that first comes late, when --map names it', async () => {
    const file = write(
      jsonLines([...Array(90_000).fill({ text: 'Fine' }), { text: 'Fine', ups: 3 }]),
    );
    expect((await read(file, { map: { helpful: 'ups' } })).reviews.at(-1)?.helpfulVotes).toBe(3);
  });

  it('warns of an archive whose files differ in their fields', async () => {
    const { warnings } = await read(write(zip({ 'a.tsv': RAW, 'hashes.txt': 'abc\n' })));
    expect(warnings).toEqual([expect.stringMatching(/hashes.txt has other fields than/)]);
  });

  it('refuses a --map that names nothing', async () => {
    await expect(read(table(), { map: { text: 'wrods' } })).rejects.toThrow('has no field "wrods"');
    await expect(read(table(), { map: { txet: 'nr' } })).rejects.toThrow('Did you mean "text"?');
  });

  it.each([
    'Great, works well\nBad, broke at once\n',
    'Just one review\n',
    '[sic] it says\n{so} it goes\n',
    'Rating: good. Title, too\nText, rating and more.\n',
  ])('reads %j as plain text', async (text) => {
    expect((await read(write(text))).reviews.map((review) => review.text)).toEqual(
      text.trim().split('\n'),
    );
  });
});

it('reads folders, globs and mixed formats, with a category from each name', async () => {
  mkdirSync(path('Toys'));
  write('', 'Toys/_SUCCESS');
  write('', 'Toys/part-00001.json');
  write(jsonLines(AMAZON), 'Toys/part-00000.json');
  write(gzipSync(jsonLines(AMAZON)), 'reviews_Garden_5.json.gz');
  const { reviews } = await read([path('Toys'), path('reviews_*.gz'), write(RAW)]);
  expect(reviews.map(({ category }) => category)).toEqual([
    'Toys',
    'Toys',
    'Garden',
    'Garden',
    'Books',
    'Books',
  ]);
});

describe('a damaged archive is an error, not a shorter data set', () => {
  const text = jsonLines(
    Array.from({ length: 40_000 }, (_, at) => ({
      text: `Review number ${at * 7919} of many, many more`,
    })),
  );
  const flipped = (bytes: Uint8Array, at: number) =>
    Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1);

  it.each([
    ['gzip', () => gzipSync(text).subarray(0, -4)],
    ['gzip', () => flipped(gzipSync(text, { level: 0 }), 1_500_030)],
    ['zip', () => zip({ a: text }).subarray(0, -30)],
    ['zip', () => flipped(zip({ a: text }), 1_500_030)],
    ['Parquet', () => Buffer.from(`PAR1${text}`)],
  ])('%s', async (kind, bytes) => {
    await expect(read(write(bytes()))).rejects.toThrow(`damaged ${kind} file`);
  });
});

describeWithRealData('the real files', () => {
  it.each(
    Object.entries({
      'benchmark/train.jsonl.gz': 19_978,
      'benchmark/test.jsonl.gz': 6677,
      'reviews/electronics.json.gz': 16_468,
      'reviews/musical_instruments.json.gz': 10_261,
      'reviews/cell_phones.json.gz': 3838,
      'reviews/clothing.json.gz': 2835,
      'reviews/books.tsv.gz': 28_925,
      'reviews/hair_dryer.tsv.gz': 9153,
      'reviews/microwave.tsv.gz': 1298,
      'reviews/pacifier.tsv.gz': 15_155,
      'reviews/fine_food.csv.gz': 5558,
      'reviews/books_2018.json.gz': 3000,
      'reviews/magazines_2018.json.gz': 2375,
      'reviews/appliances_2018.json.gz': 2277,
      'reviews/yelp.csv.gz': 10_000,
      'formats/aws_sample_us.tsv': 49,
      'formats/aws_sample_fr.tsv': 49,
      'formats/aws_gift_card.tsv': 1452,
      'formats/aws_resaved_by_spreadsheet.tsv': 319,
      'formats/amazon_2023.jsonl': 10,
      'formats/python_literals.json': 200,
      'formats/snap_2013.txt': 91,
      'vine/major_appliances.csv.gz': 96_901,
      'vine/baby_votes20.csv.gz': 27_389,
      'vine/grocery_filtered.csv.gz': 28_348,
      'vine/mobile_electronics.csv.gz': 104_975,
      'vine/digital_video_games_noheader.csv.gz': 145_431,
    }),
  )('%s has %i rows', async (file, rows) => {
    expect(await read(real(file))).toMatchObject({
      counts: { accepted: rows, rejected: 0 },
      warnings: [],
    });
  });
});

describe('a legacy code page', () => {
  const saved = (texts: string[], encoding: string) =>
    write(iconv.encode(`stars,text\n${texts.map((text) => `5,${text}\n`).join('')}`, encoding));

  it('is guessed for a file in Shift JIS, with a warning', async () => {
    const text = 'この本はとても面白かったです。電池は九時間もちます。';
    const { reviews, warnings } = await read(saved(Array(10).fill(text), 'shift_jis'));
    expect([reviews[0].text, warnings]).toEqual([text, [expect.stringContaining('--encoding')]]);
  });

  it.each([
    ['windows-1251', 'Отличный товар, всем рекомендую'],
    ['windows-1251', 'хорошая книга, читал всю ночь'],
    ['windows-1251', 'НЕ ПОКУПАЙТЕ ЭТОТ ТОВАР'],
    ['windows-1251', 'Дуже гарна річ, усім раджу її'],
    ['koi8-r', 'Отличный товар, всем рекомендую'],
    ['ibm866', 'Отличный товар, всем рекомендую'],
    ['windows-1253', 'Πολύ καλό προϊόν, το συνιστώ σε όλους'],
    ['windows-1255', 'מוצר מצוין, אני ממליץ לכולם'],
    ['windows-1256', 'منتج ممتاز وأنصح به الجميع'],
    ['gb18030', '这本书非常好看，我们都很喜欢。'],
    ['euc-kr', '이 제품은 정말 좋습니다. 배송도 빠릅니다.'],
  ])('is guessed as %s from one repeated sentence: %s', async (encoding, sentence) => {
    const { reviews } = await read(saved(Array(30).fill(`"${sentence}"`), encoding));
    expect(reviews[0].text).toBe(sentence);
  });

  it('gets a warning for a few Japanese words among English ones', async () => {
    const file = saved(
      ['琢章表ズォオカ', ...Array(50).fill('It works well and the price is right')],
      'shift_jis',
    );
    expect((await read(file)).warnings).toEqual([expect.stringContaining('--encoding')]);
    expect((await read(file, { encoding: 'shift_jis' })).reviews[0].text).toBe('琢章表ズォオカ');
  });
});
