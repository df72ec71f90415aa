import { asColumns } from '../engine/engine.js';
import type { EngineOptions, ScanRequest } from '../engine/engine.js';
import { streamRows } from '../engine/stream.js';
import { fieldsRead } from '../features/groups.js';
import { listOf } from '../common/files.js';
import type { Files } from '../common/files.js';
import { parseLines } from '../common/json-lines.js';
import type { Score, ScoreOptions } from '../model/model.js';
import type { Scorer } from '../model/scorer.js';
import { featureExtras, ownColumns } from '../reviews/fields/extras.js';
import type { Extra } from '../reviews/fields/extras.js';
import { Tally } from '../reviews/rejects.js';
import type { ReadCounts } from '../reviews/rejects.js';
import type { Field } from '../common/review.js';
import type { ChunkOptions } from './chunk-tasks.js';
import { scorerFor } from '../system/load-model.js';
import type { ModelOption } from '../system/load-model.js';
import { ScoringPool } from './pool.js';

export interface ScoreFilesOptions extends ScoreOptions, ModelOption, EngineOptions {}

/** Asks for what the model reads, the ids, and the `checked` and `unchecked` fields beside. */
export function requestFor(
  scorer: Scorer,
  checked: Field[] = [],
  unchecked: Field[] = [],
  targets: readonly Extra[] = [],
): ScanRequest {
  const extras = [...targets, ...featureExtras(scorer.info.columns ?? [], false)];
  const used = [...fieldsRead(scorer.pipeline.encoding.settings), ...checked];
  const columns = {
    ...asColumns(['id', 'productId', ...used, ...unchecked]),
    ...ownColumns(extras),
  };
  return { required: ['text'], checked: used, extras, columns: () => columns };
}

/** The scores as chunks of JSON Lines. `tally` is complete when they end. */
export function scoreLines(
  files: Files,
  scorer: Scorer,
  options: EngineOptions & ChunkOptions,
  tally: Tally,
): AsyncGenerator<string> {
  const { explain, natural, excerpts } = options;
  const request = requestFor(scorer);
  const paths = listOf(files);
  const chunks = streamRows(paths, request, options, tally);
  return new ScoringPool(scorer, options).map('score', paths, chunks, {
    explain,
    natural,
    excerpts,
  });
}

export async function* score(
  files: Files,
  options: ScoreFilesOptions = {},
): AsyncGenerator<Score, ReadCounts> {
  const tally = new Tally();
  for await (const lines of scoreLines(files, await scorerFor(options.model), options, tally))
    yield* parseLines<Score>(lines);
  const counts = tally.counts();
  for (const { rows, reason } of counts.rejects)
    options.onWarning?.(`Rejected ${rows} of ${counts.read} rows: ${reason}.`);
  return counts;
}
