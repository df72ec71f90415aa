import type { DenseMatrix } from '../math/matrix.js';
import { fitProjection, project } from '../features/projection.js';
import type { Features } from '../features/projection.js';
import type { FlagModel } from '../model/pipeline.js';
import { fitLinear } from './linear/fit.js';
import { flagLoss } from './losses.js';

/** On the summed loss. */
const PENALTY = 5;

/** Logistic models of yes/no columns. A stack has summed up the words, so they are then left out. */
export function fitFlags(features: Features, flags: DenseMatrix, hasStack: boolean): FlagModel {
  const rows = features.terms.starts.length;
  const projection = fitProjection(features, {
    terms: hasStack ? 0 : undefined,
    traits: 'standardized',
  });
  const linear = fitLinear({
    features: project(features, projection),
    weights: new Float32Array(rows).fill(1),
    outputs: flags.width,
    loss: flagLoss(flags),
    l2: PENALTY / rows,
    standardize: false,
    iterations: 100,
    tolerance: 1e-6,
  });
  return { projection, linear };
}
