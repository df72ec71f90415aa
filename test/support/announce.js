// Runs after the tests, and says which were skipped and why.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { findChromium } from './chromium.js';

export default function announce() {
  const data = resolve(process.env.HELPFUL_SHARED ?? '../shared', 'data');
  const skipped = [
    !existsSync(data) && `the tests on real reviews, as ${data} is absent`,
    !findChromium() && 'the browser tests, as no Chromium is on PATH or in CHROMIUM',
    !process.env.HELPFUL_TEST_SPARK && 'the Spark tests, which "npm run test:spark" runs',
  ];
  for (const reason of skipped.filter(Boolean)) console.log(`Skipped ${reason}.`);
}
