import { mkdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, it } from '@jest/globals';
import { describeWithRealData, jsonLines, real, workspace } from '../../support/files.js';
import { awsFile, read } from '../../support/reviews.js';

const { write, path } = workspace();

const AMAZON = ['Boils fast.', 'It leaks.'].map((reviewText) => ({ reviewText, overall: 5 }));
const RAW = awsFile([{}, {}]);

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
