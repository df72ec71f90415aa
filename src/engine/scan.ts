import { asColumns, countRows } from './engine.js';
import type { Engine, EngineOptions, Scan, ScanRequest } from './engine.js';
import { repeatKey, withoutRepeats } from './repeats.js';
import { listOf } from '../common/files.js';
import type { Files } from '../common/files.js';
import type { ReadCounts } from '../reviews/rejects.js';
import type { Field } from '../common/review.js';
import type { KnownSource } from '../reviews/source.js';

export interface StatisticsOptions extends EngineOptions {
  /** Count each review once, however often it is repeated. */
  dedupe?: boolean;
}

/** `repeated` rows were left out; it is null where repeats were counted as given. */
export interface StatisticsCounts extends ReadCounts {
  repeated: number | null;
}

export interface Wanted extends Pick<ScanRequest, 'required' | 'checked' | 'readsAll'> {
  fields: readonly Field[];
  /** More columns, as SQL over the fields. */
  columns?: (source: KnownSource) => Record<string, string>;
}

/** Reads the files once into the relation `reviews`. */
export async function scanReviews(
  engine: Engine,
  files: Files,
  wanted: Wanted,
  { dedupe }: StatisticsOptions,
): Promise<Scan & { data: StatisticsCounts }> {
  const kept = (source: KnownSource): Record<string, string> => ({
    ...asColumns(wanted.fields),
    ...wanted.columns?.(source),
  });
  if (!dedupe) {
    const scan = await engine.scan('reviews', listOf(files), {
      ...wanted,
      columns: kept,
    });
    return { ...scan, data: { ...scan.counts, repeated: null } };
  }
  const columns = (source: KnownSource): Record<string, string> => ({
    ...kept(source),
    ...asColumns(['totalVotes', 'helpfulVotes']),
    repeatKey: repeatKey(engine.dialect),
  });
  const scan = await engine.scan('given', listOf(files), { ...wanted, columns });
  await engine.keep('reviews', await withoutRepeats(engine, 'SELECT * FROM given', wanted.fields));
  const total = await countRows(engine, 'SELECT * FROM reviews');
  return { ...scan, data: { ...scan.counts, repeated: scan.counts.accepted - total } };
}
