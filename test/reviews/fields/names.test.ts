import { describe, expect, it } from '@jest/globals';
import { zipSync } from 'fflate';
import { jsonLines, workspace } from '../../support/files.js';
import { awsFile, read } from '../../support/reviews.js';

const { write } = workspace();

const TEXTS = ['The café\'s 5" mug, "as new"', 'Plain.'];
const RAW = awsFile(TEXTS.map((text) => ({ review_body: text })));
const zip = (files: Record<string, string | Uint8Array>) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]),
    ),
    { level: 0 },
  );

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
