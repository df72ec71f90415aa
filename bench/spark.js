import { rmSync } from 'node:fs';
import { ADDRESS, install, PYSPARK, start, stop } from '../scripts/spark.js';
import { helpful, stopWords, training } from './commands.js';
import { cached, reviews } from './files.js';
import { compare } from './measure.js';
import { ROWS } from './options.js';

export async function sparkMl() {
  install();
  await compare(
    'Baseline recipe, beside Spark ML',
    {
      helpful: training(await reviews(ROWS), '--recipe', 'baseline'),
      'Spark ML, local': [
        'env',
        `PYTHONPATH=${PYSPARK}`,
        'python3',
        'bench/peers/spark_ml.py',
        await reviews(ROWS),
        await stopWords(),
      ],
    },
    { runs: 1, hasMemory: false },
  );
}

/** The two engines on the same cores. */
export async function engines() {
  const before = () => rmSync(cached('scores.parquet'), { recursive: true, force: true });
  const jobs = {
    books: ['books', await reviews(ROWS), '--json'],
    score: ['score', await reviews(ROWS), '--out', cached('scores.parquet')],
  };
  try {
    await start();
    for (const [name, job] of Object.entries(jobs)) {
      await compare(
        name,
        { DuckDB: helpful(...job), Spark: helpful(...job, '--engine', ADDRESS) },
        { runs: 1, before, hasMemory: false },
      );
    }
  } finally {
    stop();
  }
}
