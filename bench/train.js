import { otherVersion, peer, stopWords, training } from './commands.js';
import { gzipped, reviews } from './files.js';
import { compare } from './measure.js';
import { ROWS } from './options.js';

const BASELINE = ['--recipe', 'baseline'];

export async function train() {
  for (const [form, file] of Object.entries({
    unpacked: await reviews(ROWS),
    gzipped: await gzipped(ROWS),
  })) {
    await compare(`Baseline recipe to three confusion matrices, ${form}`, {
      helpful: training(file, ...BASELINE),
      'scikit-learn': peer('sklearn_train.py', file, await stopWords()),
    });
  }
}

export async function best() {
  const file = await reviews(ROWS);
  const commands = {
    helpful: training(file),
    ...otherVersion(training(file)),
    'scikit-learn and LightGBM': peer('lightgbm_stack.py', file),
  };
  await compare('The default recipe', commands, { isLong: true });
}

/** The fastest level of gzip, or the large file would take a quarter of an hour to make. */
export async function trainTenfold() {
  const commands = {};
  for (const rows of [ROWS, 10 * ROWS])
    commands[`${rows} rows`] = training(await gzipped(rows, 1), ...BASELINE, '--memory', '2GB');
  await compare('Baseline recipe, gzipped, with --memory 2GB', commands, { isLong: true });
}
