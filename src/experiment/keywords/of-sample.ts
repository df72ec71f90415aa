import { pickFacts } from '../../features/facts.js';
import { pick, rowsWhere } from '../../math/matrix.js';
import type { Pipeline } from '../../model/pipeline.js';
import type { Sample } from '../../sampling/sample.js';
import { TRAINING } from '../../sampling/split.js';
import type { TrainingContext } from '../fitting/context.js';

/** The keywords of a sample's training rows, which a saved model keeps. */
export function keywordsOf(
  { folds, texts, outcomes, facts }: Sample,
  most: number,
  { threads }: TrainingContext,
): Promise<Pipeline['keywords']> {
  const hasFolds = folds.includes(1);
  const training = rowsWhere(folds.length, (row) => hasFolds || folds[row] === TRAINING);
  const stride = Math.ceil(training.length / most);
  const rows = training.filter((_, index) => index % stride === 0);
  return threads.run('findKeywords', {
    texts,
    rows,
    labels: pick(outcomes.labels, rows),
    facts: pickFacts(facts, rows),
    classes: outcomes.classes,
  });
}
