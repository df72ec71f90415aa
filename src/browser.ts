// `review-helpfulness/score`: scoring with no Node or native imports, for a browser or a worker.
import type { Model } from './model/model.js';
import { Scorer } from './model/scorer.js';

export { HelpfulError } from './errors.js';
export type { Explanation } from './model/explain.js';
export type { Model, ModelInfo, NewReview, Score, ScoreOptions } from './model/model.js';

/**
 * Checks and loads the bytes of a model file.
 *
 * @example
 * const model = await loadModel(await (await fetch('default.model')).arrayBuffer());
 */
export function loadModel(bytes: Uint8Array | ArrayBuffer): Promise<Model> {
  return Scorer.fromBytes(ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(bytes));
}
