import { untilAborted } from '../common/abort.js';
import { UsageError } from '../common/errors.js';
import type { DuckDbEngine } from './duckdb/engine.js';
import type { Engine, EngineOptions } from './engine.js';

/** The readers are loaded on first use, so that scoring a single text starts quickly. */
export async function openDuckDb(options: EngineOptions): Promise<DuckDbEngine> {
  if (clusterOf(options))
    throw new UsageError(
      'This job runs only on this machine, not on Spark.',
      'Give --engine duckdb.',
    );
  const { DuckDbEngine } = await import('./duckdb/engine.js');
  return new DuckDbEngine(options);
}

export async function withDuckDb<T>(
  options: EngineOptions,
  work: (engine: DuckDbEngine) => Promise<T>,
): Promise<T> {
  const engine = await openDuckDb(options);
  try {
    return await untilAborted(work(engine), options.signal);
  } finally {
    await engine.close();
  }
}

/** The Spark address among the options, if there is one. */
export function clusterOf({ engine }: EngineOptions): string | undefined {
  return engine === 'duckdb' || engine === '' ? undefined : engine;
}

export async function withEngine<T>(
  options: EngineOptions,
  work: (engine: Engine) => Promise<T>,
): Promise<T> {
  const address = clusterOf(options);
  if (address === undefined) return withDuckDb(options, work);
  const { SparkEngine } = await import('./spark/engine.js');
  const engine = await SparkEngine.open(address, options);
  try {
    return await untilAborted(work(engine), options.signal);
  } finally {
    await engine.close();
  }
}
