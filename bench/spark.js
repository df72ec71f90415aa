import { rmSync } from 'node:fs';
import { ADDRESS, install, PYSPARK, start, stop } from '../scripts/spark.js';
import { compare } from './measure.js';
import { cached, FULL_SIZE, helpful, reviews, stopWords, training } from './setup.js';

export async function sparkMl() {
  install();
  await compare(
    'Baseline recipe on 1,689,188 rows, beside Spark ML',
    {
      helpful: training(FULL_SIZE, '--recipe', 'baseline'),
      'Spark ML, local': [
        'env',
        `PYTHONPATH=${PYSPARK}`,
        'python3',
        'bench/peers/spark_ml.py',
        reviews(FULL_SIZE),
        stopWords(),
      ],
    },
    { runs: 1, hasMemory: false },
  );
}

/** The two engines on the same cores. */
export async function engines() {
  const before = () => rmSync(cached('scores.parquet'), { recursive: true, force: true });
  const jobs = {
    books: ['books', reviews(FULL_SIZE), '--json'],
    score: ['score', reviews(FULL_SIZE), '--out', cached('scores.parquet')],
  };
  try {
    await start();
    for (const [name, job] of Object.entries(jobs)) {
      await compare(
        `${name} on 1,689,188 rows`,
        { DuckDB: helpful(...job), Spark: helpful(...job, '--engine', ADDRESS) },
        { runs: 1, before, hasMemory: false },
      );
    }
  } finally {
    stop();
  }
}
