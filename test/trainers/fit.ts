import { predict } from '../../src/model/predictor.js';
import { TRAINERS } from '../../src/trainers/index.js';
import type { TrainerName } from '../../src/trainers/index.js';
import type { Trainer } from '../../src/trainers/trainer.js';
import { sparse } from '../support/matrix.js';

export interface Data {
  rows: number[][];
  labels: number[];
  weights?: number[];
  classes?: number;
}

export async function fit(
  name: TrainerName,
  { rows, labels, weights, classes = 3 }: Data,
  settings = {},
  seed = 1,
) {
  const trainer = TRAINERS[name] as Trainer;
  const examples = {
    features: sparse(rows),
    labels: Uint8Array.from(labels),
    weights: Float32Array.from(weights ?? labels.map(() => 1)),
    classes,
  };
  const predictor = await trainer.fit(examples, trainer.settings.parse(settings), seed);
  const probabilities = (some: number[][]) => {
    const flat = [...predict(predictor, sparse(some), classes)];
    return some.map((_, row) => flat.slice(row * classes, (row + 1) * classes));
  };
  return { predictor, probabilities };
}
