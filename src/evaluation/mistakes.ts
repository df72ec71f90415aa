import { likeliest } from '../model/pipeline.js';
import type { Classified } from './predictions.js';

/** A review that the model was sure of, and wrong about. */
export interface Mistake {
  actual: number;
  predicted: number;
  /** That of the predicted bucket. */
  probability: number;
  votes: number;
  /** The start of its text. */
  excerpt: string;
}

const MISTAKES_KEPT = 6;

export function surest<T extends Pick<Mistake, 'probability'>>(mistakes: T[]): T[] {
  return mistakes.sort((a, b) => b.probability - a.probability).slice(0, MISTAKES_KEPT);
}

/** The surest mistakes, each with its `row` in the place of its text. */
export function findMistakes({
  probabilities,
  labels,
  classes,
  votes,
}: Classified & { votes: ArrayLike<number> }): (Omit<Mistake, 'excerpt'> & { row: number })[] {
  let found: ReturnType<typeof findMistakes> = [];
  for (let row = 0; row < labels.length; row++) {
    const predicted = likeliest(probabilities, row, classes);
    const probability = probabilities[row * classes + predicted];
    if (predicted !== labels[row] && probability > (found.at(MISTAKES_KEPT - 1)?.probability ?? 0))
      found = surest([
        ...found,
        { row, actual: labels[row], predicted, probability, votes: votes[row] },
      ]);
  }
  return found;
}
