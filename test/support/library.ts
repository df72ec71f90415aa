import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parseLines, SAMPLE } from './files.js';
import { awsFile } from './reviews.js';

export const sampleReviews = () => parseLines(gunzipSync(readFileSync(SAMPLE)).toString());

export const SHIPPED_MODEL = resolve('models/default.model');

/** The best recipe, cut down so that a test can afford it. */
export const QUICK = {
  outlook: false,
  features: { sentiment: false, terms: { size: 4096 } },
  trainers: { boosting: { rounds: 30, learningRate: 0.2 } },
};

export const sameBytes = (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b) === 0;

/** The sample in the AWS form, with every fifth review from Vine. */
export const sampleAsAws = (changes: (row: number) => object) =>
  awsFile(
    sampleReviews().map(({ reviewText, helpful, overall, asin, unixReviewTime }, row) => ({
      review_id: `R${row}`,
      customer_id: row % 500,
      product_id: asin,
      star_rating: overall,
      helpful_votes: helpful[0],
      total_votes: helpful[1],
      vine: row % 5 ? 'N' : 'Y',
      review_body: reviewText,
      review_date: unixReviewTime,
      ...changes(row),
    })),
  );
