import type { DuckDbEngine } from './duckdb/engine.js';
import type { Engine, EngineOptions } from './engine.js';

/** DuckDB is loaded on first use, so that scoring a single text starts quickly. */
export async function openDuckDb(options: EngineOptions): Promise<DuckDbEngine> {
  const { DuckDbEngine } = await import('./duckdb/engine.js');
  return DuckDbEngine.open(options);
}

export async function withDuckDb<T>(
  options: EngineOptions,
  work: (engine: DuckDbEngine) => Promise<T>,
): Promise<T> {
  const engine = await openDuckDb(options);
  try {
    return await work(engine);
  } finally {
    engine.close();
  }
}

export function withEngine<T>(
  options: EngineOptions,
  work: (engine: Engine) => Promise<T>,
): Promise<T> {
  return withDuckDb(options, work);
}
