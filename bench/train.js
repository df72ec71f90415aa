import { compare } from './measure.js';
import { FULL_SIZE, peer, reviews, stopWords, training } from './setup.js';

export async function train() {
  await compare('Baseline recipe, from 1,689,188 rows to three confusion matrices', {
    helpful: training(FULL_SIZE, '--recipe', 'baseline'),
    'scikit-learn': peer('sklearn_train.py', reviews(FULL_SIZE), stopWords()),
  });
}

export async function best() {
  await compare('The best recipe on 1,689,188 rows', { helpful: training(FULL_SIZE) }, { runs: 1 });
}

export async function trainTenfold() {
  const commands = {
    '1,689,188 rows': training(FULL_SIZE, '--recipe', 'baseline'),
    '16,891,880 rows': training(10 * FULL_SIZE, '--recipe', 'baseline'),
  };
  await compare('Baseline recipe on ten times the rows', commands, { runs: 1 });
}
