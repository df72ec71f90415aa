import type { Scalar, Tensor2D, Variable } from '@tensorflow/tfjs';
import * as z from 'zod';
import { pickSparse, rowsWhere, scatter } from '../../math/matrix.js';
import { Random } from '../../math/random.js';
import { predict } from '../../model/predictor.js';
import type { Network } from '../../model/predictor.js';
import { defineTrainer } from '../trainer.js';
import type { Examples } from '../trainer.js';
import { loadTensorFlow } from './backend.js';
import type { Tf } from './backend.js';

const settings = z.strictObject({
  units: z.int().min(1).max(1024).default(32),
  epochs: z.int().min(1).default(30),
  batch: z.int().min(1).default(128),
  learningRate: z.number().positive().default(0.002),
  l2: z.number().min(0).default(0.002),
  /** Stop after this many epochs without a gain on held-out rows. */
  patience: z.int().min(1).default(3),
  terms: z.int().min(0).default(500),
});
type Settings = z.output<typeof settings>;

const HELD_OUT_ONE_IN = 10;
const FEWEST_ROWS_TO_STOP_EARLY = 100;

/** A network with one hidden layer, trained by Adam on TensorFlow.js. */
export const neural = defineTrainer({
  settings,
  search: { units: [8, 16, 32, 64], l2: [0.0005, 0.002, 0.006, 0.02], terms: [0, 100, 500] },
  needs: ({ terms }) => ({ terms, traits: 'standardized' }),
  async fit(examples, chosen, seed) {
    const present = rowsWhere(examples.labels.length, (row) => examples.weights[row] > 0);
    const stopsEarly = present.length >= FEWEST_ROWS_TO_STOP_EARLY;
    const held = stopsEarly ? present.filter((_, index) => index % HELD_OUT_ONE_IN === 0) : present;
    const learning = present.filter((_, index) => !stopsEarly || index % HELD_OUT_ONE_IN !== 0);
    const random = new Random(seed);
    const learner = new Learner(await loadTensorFlow(), examples, chosen, random);
    try {
      let best = { epoch: 0, loss: Infinity, network: learner.network() };
      for (
        let epoch = 1;
        epoch <= chosen.epochs && epoch <= best.epoch + chosen.patience;
        epoch++
      ) {
        const order = random.choose(learning);
        for (let from = 0; from < order.length; from += chosen.batch)
          learner.step(order.subarray(from, from + chosen.batch));
        const network = learner.network();
        const loss = lossOn(network, examples, held);
        if (loss < best.loss) best = { epoch, loss, network };
      }
      return best.network;
    } finally {
      learner.dispose();
    }
  },
});

function lossOn(
  network: Network,
  { features, labels, weights, classes }: Examples,
  rows: Uint32Array,
): number {
  const probabilities = predict(network, pickSparse(features, rows), classes);
  return rows.reduce(
    (loss, row, index) =>
      loss - weights[row] * Math.log(probabilities[index * classes + labels[row]]),
    0,
  );
}

class Learner {
  /** The hidden layer's weights and intercepts, then the output layer's. */
  private readonly variables: Variable[];
  private readonly optimizer: ReturnType<Tf['train']['adam']>;
  /** A tensor can't have a side of zero. */
  private readonly inputs: number;

  constructor(
    private readonly tf: Tf,
    private readonly examples: Examples,
    private readonly settings: Settings,
    random: Random,
  ) {
    this.inputs = Math.max(1, examples.features.width);
    const layer = (inputs: number, outputs: number): Variable[] => {
      // Glorot and Bengio (2010), from our own generator so that a seed fixes it.
      const limit = Math.sqrt(6 / (inputs + outputs));
      const weights = Float32Array.from(
        { length: inputs * outputs },
        () => (2 * random.next() - 1) * limit,
      );
      return tf.tidy(() => [
        tf.variable(tf.tensor2d(weights, [inputs, outputs])),
        tf.variable(tf.zeros([outputs])),
      ]);
    };
    this.variables = [
      ...layer(this.inputs, settings.units),
      ...layer(settings.units, examples.classes),
    ];
    this.optimizer = tf.train.adam(settings.learningRate);
  }

  step(rows: Uint32Array): void {
    const { tf, inputs, variables } = this;
    const { features, labels, weights, classes } = this.examples;
    const [dense, targets] = [
      new Float32Array(rows.length * inputs),
      new Float32Array(rows.length * classes),
    ];
    rows.forEach((row, index) => {
      scatter(features, row, dense.subarray(index * inputs));
      targets[index * classes + labels[row]] = weights[row] / rows.length;
    });
    const loss = (): Scalar => {
      const hidden = tf.relu(
        tf.add<Tensor2D>(
          tf.matMul(tf.tensor2d(dense, [rows.length, inputs]), variables[0]),
          variables[1],
        ),
      );
      const scores = tf.add<Tensor2D>(tf.matMul(hidden, variables[2]), variables[3]);
      const fit = tf.sum(
        tf.mul(tf.logSoftmax(scores), tf.tensor2d(targets, [rows.length, classes])),
      );
      const squares = tf.add(tf.sum(tf.square(variables[0])), tf.sum(tf.square(variables[2])));
      return tf.sub(tf.mul(squares, this.settings.l2 / 2), fit);
    };
    tf.tidy(() => void this.optimizer.minimize(loss, false, variables));
  }

  network(): Network {
    const [a, b, c, d] = this.variables.map((variable) => Float32Array.from(variable.dataSync()));
    const hidden = { weights: a.slice(0, this.examples.features.width * b.length), intercepts: b };
    return { kind: 'network', hidden, output: { weights: c, intercepts: d } };
  }

  dispose(): void {
    this.optimizer.dispose();
    for (const variable of this.variables) variable.dispose();
  }
}
