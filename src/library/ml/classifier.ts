import * as z from 'zod';
import { HelpfulError } from '../../common/errors.js';
import { emptyDense } from '../../math/matrix.js';
import type { SparseMatrix } from '../../math/matrix.js';
import { fitProjection, project, projectedWidth } from '../../features/projection.js';
import type { Features, Projection } from '../../features/projection.js';
import { pack } from '../../model/container.js';
import { likeliest } from '../../model/pipeline.js';
import { isPredictorSound, predict } from '../../model/predictor.js';
import type { Predictor } from '../../model/predictor.js';
import type { Trainer } from '../../trainers/trainer.js';
import {
  asMatrix,
  checkLengths,
  classesOf,
  notFitted,
  parseOptions,
  unpackSaved,
} from './inputs.js';
import type { Label, Rows } from './inputs.js';

/** What sets one classifier apart from the others. @internal */
export interface Algorithm {
  name: string;
  trainer: Trainer;
  /** In place of the recipes' defaults. */
  defaults?: object;
  /** The values that it can learn from, and their description. */
  accepts: [test: (value: number) => boolean, what: string];
}

interface Fitted<Own> {
  classes: Own[];
  width: number;
  projection: Projection;
  predictor: Predictor;
}

const MOST_CLASSES = 256;
const withNoTraits = (terms: SparseMatrix): Features => ({
  terms,
  traits: emptyDense(0, 0, false),
});

/** What all the classifiers can do. `Own` is the type of the labels. */
export abstract class Classifier<Own extends Label = Label> {
  private readonly options: { seed: number };
  private fitted?: Fitted<Own>;

  /** @internal */
  protected constructor(
    private readonly algorithm: Algorithm,
    private readonly given: object,
  ) {
    const schema = (algorithm.trainer.settings as z.ZodObject).extend({
      seed: z.int().min(0).default(42),
    });
    parseOptions(algorithm.name, schema, given);
    this.options = parseOptions(algorithm.name, schema, { ...algorithm.defaults, ...given }) as {
      seed: number;
    };
  }

  /** Call it on the class that was saved, as in `LogisticRegression.load(bytes)`. */
  static load<Loaded extends Classifier>(
    this: new (options?: object) => Loaded,
    bytes: Uint8Array | ArrayBuffer,
  ): Loaded {
    const { options, fitted } = unpackSaved<{ options: object; fitted: Fitted<Label> }>(
      new this().algorithm.name,
      bytes,
      ({ fitted: { predictor, projection, width, classes } }) =>
        isPredictorSound(predictor, projectedWidth(projection, width, 0), classes.length),
    );
    const loaded = new this(options);
    loaded.fitted = fitted;
    return loaded;
  }

  /** The labels that it knows, in the order of `predictProba`. */
  get classes(): Own[] {
    return [...this.learnt().classes];
  }

  /** A row of weight 2 counts as two rows. The same rows and `seed` give the same model. */
  fit<Given extends Own>(
    rows: Rows,
    labels: ArrayLike<Given>,
    weights?: ArrayLike<number>,
  ): Classifier<Given> {
    const { algorithm, options } = this;
    const matrix = this.checked(rows);
    checkLengths({ rows: matrix.starts, labels, ...(weights && { weights }) });
    const classes = classesOf(Array.from(labels));
    if (classes.length < 2 || classes.length > MOST_CLASSES)
      throw new HelpfulError(
        `The labels have ${classes.length} different values.`,
        `Give from 2 to ${MOST_CLASSES}.`,
      );
    const given = weights ? Float32Array.from(weights) : new Float32Array(labels.length).fill(1);
    if (
      !given.every((weight) => weight >= 0 && weight < Infinity) ||
      !given.some((weight) => weight > 0)
    )
      throw new HelpfulError(
        'The weights have a negative or a missing value, or are all zero.',
        'Give numbers of zero or more, of which one at least is positive.',
      );
    const indices = new Map(classes.map((label, at) => [label, at]));
    const features = withNoTraits(matrix);
    const projection = fitProjection(features, {
      ...algorithm.trainer.needs(options),
      // Among dense columns, such as an embedding's, none is commoner than another.
      ...(Array.isArray(rows) && !('terms' in this.given) && { terms: undefined }),
      traits: 'none',
    });
    const examples = {
      features: project(features, projection),
      labels: Uint8Array.from(labels, (label) => indices.get(label) ?? 0),
      weights: given,
      classes: classes.length,
    };
    const predictor = algorithm.trainer.fit(examples, options, options.seed) as Predictor;
    this.fitted = { classes, width: matrix.width, projection, predictor };
    return this as Classifier as Classifier<Given>;
  }

  predict(rows: Rows): Own[] {
    const { classes } = this.learnt();
    return this.predictProba(rows).map((row) => classes[likeliest(row, 0, classes.length)]);
  }

  /** For each row, the probability of each of the `classes`. */
  predictProba(rows: Rows): number[][] {
    const { classes, width, projection, predictor } = this.learnt();
    const matrix = this.checked(rows);
    if (matrix.starts.length === 0) return [];
    if (matrix.width !== width)
      throw new HelpfulError(
        `The rows have ${matrix.width} columns, and the model was fitted on ${width}.`,
        'Transform them with the vectorizer that it was fitted with.',
      );
    const all = predict(predictor, project(withNoTraits(matrix), projection), classes.length);
    return Array.from(matrix.starts, (_, row) =>
      classes.map((__, at) => all[row * classes.length + at]),
    );
  }

  save(): Uint8Array {
    return pack({ estimator: this.algorithm.name, options: this.given, fitted: this.learnt() });
  }

  private learnt(): Fitted<Own> {
    if (!this.fitted) throw notFitted(this.algorithm.name);
    return this.fitted;
  }

  private checked(rows: Rows): SparseMatrix {
    const matrix = asMatrix(rows);
    const {
      name,
      accepts: [isAccepted, what],
    } = this.algorithm;
    matrix.starts.forEach((start, row) => {
      for (let at = start; at < matrix.ends[row]; at++)
        if (!isAccepted(matrix.values[at]))
          throw new HelpfulError(
            `Row ${row} has the value ${matrix.values[at]}.`,
            `${name} takes ${what}.`,
          );
    });
    return matrix;
  }
}
