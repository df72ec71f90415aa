import { bayes } from './bayes.js';
import { boosting } from './boosting.js';
import { forest } from './forest.js';
import { logistic } from './logistic.js';
import { mlp } from './mlp.js';
import { neural } from './neural/neural.js';
import { mlLogisticRegression } from './reference/ml-logistic-regression.js';
import { mlRandomForest } from './reference/ml-random-forest.js';

export const TRAINERS = {
  boosting,
  forest,
  logistic,
  bayes,
  mlp,
  neural,
  'ml-random-forest': mlRandomForest,
  'ml-logistic-regression': mlLogisticRegression,
};

export type TrainerName = keyof typeof TRAINERS;

export const TRAINER_NAMES = Object.keys(TRAINERS) as TrainerName[];
