// `review-helpfulness/score`: scoring with no Node or native imports, for a browser or a worker.
import { UsageError } from './common/errors.js';
import { asBytes } from './model/checks.js';
import type { Model } from './model/model.js';
import { Scorer } from './model/scorer.js';

export { HelpfulError } from './common/errors.js';
export { rank } from './scoring/rank-in-memory.js';
export type { RankOptions, RankReport } from './scoring/rank-in-memory.js';
export type { Ordering, RankedProduct, RankOrder } from './scoring/ranker.js';
export type { Explanation } from './model/explain.js';
export type {
  Model,
  ModelInfo,
  NewReview,
  Scorable,
  Score,
  ScoreOptions,
  Signs,
} from './model/model.js';

/**
 * Checks and loads the bytes of a model file.
 *
 * @example
 * const model = await loadModel(await (await fetch('default.model')).arrayBuffer());
 */
export async function loadModel(bytes: Uint8Array | ArrayBuffer): Promise<Model> {
  const given = asBytes(bytes);
  if (given) return Scorer.fromBytes(given);
  throw new UsageError(
    'loadModel takes the bytes of a model here.',
    'Give it await response.arrayBuffer().',
  );
}
