import * as z from 'zod';
import { defineTrainer } from '../trainer.js';
import { TreeBuilder } from '../trees/builder.js';
import { refuseIfSlow, toDense } from './dense.js';

/** Measured: its search for a split is quadratic in the rows. Seconds a pair, feature and tree. */
const SECONDS_A_PAIR = 2e-8;
const FEATURE_SHARE = 0.3;

interface LibraryNode {
  left?: LibraryNode;
  right?: LibraryNode;
  splitColumn: number;
  splitValue: number;
  distribution?: { to1DArray(): number[] };
}

/**
 * The `ml-random-forest` package. Its own probabilities are wrong, so its trees are copied out
 * and their leaf shares averaged.
 */
export const mlRandomForest = defineTrainer({
  settings: z.strictObject({
    trees: z.int().min(1).default(10),
    depth: z.int().min(1).max(30).default(5),
    terms: z.int().min(0).default(50),
  }),
  search: { depth: [3, 5, 8] },
  needs: ({ terms }) => ({ terms, traits: 'standardized' }),
  async fit(examples, { trees, depth }, seed) {
    const {
      classes,
      features: { width },
    } = examples;
    const drawn = Math.max(Math.min(width, 4), Math.ceil(width * FEATURE_SHARE), 1);
    refuseIfSlow(
      'ml-random-forest',
      examples.labels.length ** 2 * drawn * trees * SECONDS_A_PAIR,
      examples,
      'terms or trees',
    );
    const { RandomForestClassifier } = await import('ml-random-forest');
    const { rows, labels } = toDense(examples, seed);
    const builder = new TreeBuilder();
    const copy = (from: LibraryNode, node: number, columns: number[]): void => {
      if (!from.left || !from.right) {
        const shares = from.distribution?.to1DArray() ?? [];
        return builder.setLeaf(
          node,
          Array.from({ length: classes }, (_, label) => (shares.at(label) ?? 0) / trees),
        );
      }
      const child = builder.split(node, columns[from.splitColumn], floatBelow(from.splitValue));
      copy(from.left, child, columns);
      copy(from.right, child + 1, columns);
    };
    const model = new RandomForestClassifier({
      nEstimators: trees,
      // The package reads a whole number as a count, and so 1 as one feature.
      maxFeatures: drawn,
      replacement: false,
      useSampleBagging: true,
      noOOB: true,
      seed,
      treeOptions: { maxDepth: depth, gainThreshold: 0 },
    });
    model.train(rows, labels);
    const grown = model as unknown as { estimators: { root: LibraryNode }[]; indexes: number[][] };
    grown.estimators.forEach(({ root }, tree) =>
      copy(root, builder.addTree(), grown.indexes[tree]),
    );
    return builder.finish('identity', new Float32Array(classes));
  },
});

/** The package goes left below its threshold, and we go left up to ours. */
function floatBelow(value: number): number {
  const nearest = Math.fround(value);
  return nearest < value
    ? nearest
    : Math.fround(nearest - Math.max(Math.abs(nearest) * 2 ** -23, 2 ** -149));
}
