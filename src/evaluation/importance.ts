import { traitGroups } from '../features/encoder.js';
import type { TraitGroup } from '../features/encoder.js';
import { pickSparse, rowsWhere } from '../math/matrix.js';
import type { Outcomes } from '../features/outcomes.js';
import type { Features } from '../features/projection.js';
import { Random } from '../math/random.js';
import { forecast } from '../model/pipeline.js';
import type { Estimator } from '../model/pipeline.js';
import { estimateMean } from './intervals.js';
import type { Estimate } from './intervals.js';
import { lossAt } from './predictions.js';
import type { Classified } from './predictions.js';

/** How far the log loss on test rows rises when a feature is shuffled among them. Largest first. */
export interface Importance {
  groups: (Estimate & { name: string })[];
  features: (Estimate & { name: string; group: string })[];
}

export interface ImportanceTask {
  estimator: Estimator;
  features: Features;
  truth: Outcomes;
  seed: number;
}

/** Permutation importance (Breiman, 2001). Null where the model has only one feature to shuffle. */
export function permutationImportance({
  estimator,
  features,
  truth,
  seed,
}: ImportanceTask): Importance | null {
  const named = traitGroups(estimator.encoding);
  if (named.length < 2 || estimator.classifier.projection.traits === 'none') return null;
  const rows = truth.labels.length;
  const order = new Random(seed, 4).choose(rowsWhere(rows));
  const predict = (given: Features): Classified => ({
    ...truth,
    ...forecast(estimator.classifier, given, truth.classes),
  });
  const intact = predict(features);
  const riseWithout = (parts: TraitGroup[]): Estimate => {
    const changed = predict(shuffled(features, parts, order));
    return estimateMean(
      rows,
      (row) => lossAt(changed, row) - lossAt(intact, row),
      (row) => truth.weights[row],
    );
  };
  const largestFirst = (a: Estimate, b: Estimate): number => b.value - a.value;
  return {
    groups: [...new Set(named.map(({ group }) => group))]
      .map((name) => ({ name, ...riseWithout(named.filter(({ group }) => group === name)) }))
      .sort(largestFirst),
    features: named
      .map((part) => ({ name: part.name, group: part.group, ...riseWithout([part]) }))
      .sort(largestFirst),
  };
}

function shuffled({ terms, traits }: Features, parts: TraitGroup[], order: Uint32Array): Features {
  const { width } = traits;
  const values = traits.values.slice();
  for (const trait of parts.flatMap((part) => part.traits))
    order.forEach(
      (other, row) => (values[row * width + trait] = traits.values[other * width + trait]),
    );
  return {
    terms: parts.some(({ hasTerms }) => hasTerms) ? pickSparse(terms, order) : terms,
    traits: { width, values },
  };
}
