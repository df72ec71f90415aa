import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parseLines, SAMPLE } from './files.js';

export const sampleReviews = () => parseLines(gunzipSync(readFileSync(SAMPLE)).toString());

export const SHIPPED_MODEL = resolve('models/default.model');

/** The best recipe, cut down so that a test can afford it. */
export const QUICK = {
  features: { sentiment: false, terms: { size: 4096 } },
  trainers: { boosting: { rounds: 30, learningRate: 0.2 } },
};

export const sameBytes = (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b) === 0;
