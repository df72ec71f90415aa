// npm run bench [-- NAME...]. Each line gives a command's time and peak memory, and their ratios
// to the first line's.
import { availableParallelism, cpus } from 'node:os';
import * as scoring from './score.js';
import * as serving from './serve.js';
import * as spark from './spark.js';
import * as statistics from './statistics.js';
import * as training from './train.js';

const BENCHMARKS = { ...training, ...scoring, ...serving, ...statistics, ...spark };
/** The others take many minutes, or 15 GB of disk. */
const USUAL = ['train', 'score', 'startup', 'serve', 'books', 'load'];

const names = process.argv.length > 2 ? process.argv.slice(2) : USUAL;
const unknown = names.find((name) => !(name in BENCHMARKS));
if (unknown) {
  console.error(
    `There is no benchmark "${unknown}". Choose from: ${Object.keys(BENCHMARKS).join(', ')}.`,
  );
  process.exit(2);
}
console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`);
for (const name of names) await BENCHMARKS[name]();
