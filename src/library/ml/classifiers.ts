import { bayes } from '../../trainers/bayes.js';
import { boosting } from '../../trainers/boosting.js';
import { forest } from '../../trainers/forest.js';
import { logistic } from '../../trainers/logistic.js';
import { Classifier } from './classifier.js';
import type { Algorithm } from './classifier.js';
import type { Label } from './inputs.js';

const FINITE: Algorithm['accepts'] = [Number.isFinite, 'finite numbers'];

export interface LogisticOptions {
  /** The loss is the mean log loss + (l2 / 2) × the sum of squared weights. 0.0005 by default. */
  l2?: number;
  /** Penalize each weight times its column's standard deviation, as Spark ML does. */
  standardize?: boolean;
  /** 100 by default. */
  iterations?: number;
  /** Stop when a step gains less than this share of the loss. */
  tolerance?: number;
}

/**
 * Multinomial logistic regression with an L2 penalty, fitted by L-BFGS.
 *
 * @example
 * const model = new LogisticRegression({ l2: 0.01 }).fit([[0, 1], [1, 0]], ['bad', 'good']);
 * LogisticRegression.load(model.save()).predict([[0.9, 0.2]]); // ['good']
 */
export class LogisticRegression<Own extends Label = Label> extends Classifier<Own> {
  constructor(options: LogisticOptions = {}) {
    super({ name: 'LogisticRegression', trainer: logistic, accepts: FINITE }, options);
  }
}

/**
 * Multinomial naive Bayes. `smoothing` is 1 by default and, as in Spark ML, applies to the prior too.
 *
 * @example
 * new MultinomialNB().fit([[0, 3], [2, 0]], ['bad', 'good']).predict([[4, 1]]); // ['good']
 */
export class MultinomialNB<Own extends Label = Label> extends Classifier<Own> {
  constructor(options: { smoothing?: number } = {}) {
    const accepts: Algorithm['accepts'] = [
      (value) => value >= 0 && value < Infinity,
      'numbers of zero or more',
    ];
    super({ name: 'MultinomialNB', trainer: bayes, accepts }, options);
  }
}

interface TreeOptions {
  depth?: number;
  /** The most steps that a column's values are sorted into. */
  bins?: number;
  /** How many of a sparse matrix's commonest columns the trees may use. Of arrays they use all. */
  terms?: number;
  seed?: number;
}

export interface ForestOptions extends TreeOptions {
  trees?: number;
  bootstrap?: boolean;
  /** The columns that are drawn at each node. */
  draw?: 'sqrt' | 'all';
}

/**
 * A random forest with Gini splits: by default, 100 trees of depth 10 on the 2,000 commonest columns.
 *
 * @example
 * const forest = new RandomForestClassifier({ trees: 20 }).fit([[1], [2], [8], [9]], [0, 0, 1, 1]);
 * forest.predict([[7]]); // [1]
 */
export class RandomForestClassifier<Own extends Label = Label> extends Classifier<Own> {
  constructor(options: ForestOptions = {}) {
    super({ name: 'RandomForestClassifier', trainer: forest, accepts: FINITE }, options);
  }
}

export interface BoostingOptions extends TreeOptions {
  rounds?: number;
  learningRate?: number;
  minLeafRows?: number;
  l2?: number;
  /** The shares of the rows and of the columns that each tree sees. */
  rowShare?: number;
  featureShare?: number;
  /** Stop after this many rounds without a gain on held-out rows. 0 runs all the rounds. */
  patience?: number;
}

/**
 * Gradient-boosted trees on histograms: by default, up to 500 of depth 6 on the 500 commonest
 * columns. NaN is a missing value.
 *
 * @example
 * const boosted = new GradientBoostingClassifier({ l2: 1 }).fit([[1], [2], [NaN], [NaN]], [0, 0, 1, 1]);
 * boosted.predict([[NaN]]); // [1]
 */
export class GradientBoostingClassifier<Own extends Label = Label> extends Classifier<Own> {
  constructor(options: BoostingOptions = {}) {
    const accepts: Algorithm['accepts'] = [
      (value) => Math.abs(value) !== Infinity,
      'finite numbers, or NaN for a missing one',
    ];
    super(
      { name: 'GradientBoostingClassifier', trainer: boosting, defaults: { terms: 500 }, accepts },
      options,
    );
  }
}
