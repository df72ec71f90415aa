// npm run bench -- [NAME...] [--from FILE] [--rows N] [--runs N] [--against FOLDER]
// Each line gives a command's time and peak memory, and their ratios to the first line's.
import { availableParallelism, cpus } from 'node:os';
import * as parts from './ml.js';
import { NAMES, ROWS, SOURCE } from './options.js';
import * as scoring from './score.js';
import * as serving from './serve.js';
import * as spark from './spark.js';
import * as statistics from './statistics.js';
import * as training from './train.js';

const BENCHMARKS = { ...training, ...scoring, ...serving, ...statistics, ...parts, ...spark };
/** The others take many minutes, or need Spark or psql. */
const USUAL = ['train', 'score', 'books', 'words', 'profile', 'startup'];

const names = NAMES.length > 0 ? NAMES : USUAL;
const unknown = names.find((name) => !(name in BENCHMARKS));
if (unknown) {
  console.error(
    `There is no benchmark "${unknown}". Choose from: ${Object.keys(BENCHMARKS).join(', ')}.`,
  );
  process.exit(2);
}
console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`);
console.log(`${ROWS} rows, from ${SOURCE}, which is repeated if it is shorter.`);
if (SOURCE.startsWith('data/sample'))
  console.log(
    'That is the generated sample, whose vocabulary is small. --from FILE takes your own.',
  );
for (const name of names) await BENCHMARKS[name]();
