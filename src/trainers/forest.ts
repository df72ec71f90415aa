import * as z from 'zod';
import { rowsWhere } from '../math/matrix.js';
import { Random } from '../math/random.js';
import { forestLevelKernel } from '../kernels/learning/forest-level.js';
import { eachBlock } from '../kernels/rows.js';
import { sum } from '../math/sum.js';
import { defineTrainer } from './trainer.js';
import type { Examples } from './trainer.js';
import { TreeBuilder } from './trees/builder.js';
import { binOf, findThresholds } from './trees/thresholds.js';
import type { Thresholds } from './trees/thresholds.js';

const settings = z.strictObject({
  trees: z.int().min(1).default(100),
  depth: z.int().min(0).max(30).default(10),
  bins: z.int().min(2).max(256).default(32),
  bootstrap: z.boolean().default(true),
  /** The features drawn at each node. */
  draw: z.enum(['sqrt', 'all']).default('sqrt'),
  terms: z.int().min(0).default(2000),
});
type Settings = z.output<typeof settings>;

/** Trees grown together share each pass over the rows. */
const TREES_AT_ONCE = 16;
const HISTOGRAM_CELLS = 1 << 22;

/** A random forest (Breiman, 2001) with Gini splits. Its trees' leaf shares are averaged. */
export const forest = defineTrainer({
  settings,
  search: { trees: [10, 30, 100, 200], depth: [3, 5, 8, 10, 14, 20], terms: [0, 100, 500, 2000] },
  needs: ({ terms }) => ({ terms, traits: 'standardized' }),
  fit(examples, chosen, seed) {
    const grower = new ForestGrower(examples, chosen, new Random(seed));
    for (let grown = 0; grown < chosen.trees; grown += TREES_AT_ONCE) {
      grower.grow(Math.min(TREES_AT_ONCE, chosen.trees - grown));
    }
    return grower.builder.finish('identity', new Float32Array(examples.classes));
  },
});

/** A node that may yet be split. `totals` is the weight of each class in it. */
interface Bud {
  node: number;
  totals: Float64Array;
}

/** Grows trees a level at a time from the rows, so the matrix is never transposed or copied. */
class ForestGrower {
  readonly builder = new TreeBuilder();
  private readonly thresholds: Thresholds;
  private readonly allColumns: Uint32Array;
  private readonly drawn: number;
  private trees = 0;
  /** For each row and tree: how often the row was drawn, and the node that it has reached. */
  private draws = new Uint8Array(0);
  private places = new Uint32Array(0);

  constructor(
    private readonly examples: Examples,
    private readonly settings: Settings,
    private readonly random: Random,
  ) {
    const { width } = examples.features;
    this.thresholds = findThresholds(examples.features, examples.weights, settings.bins);
    this.allColumns = rowsWhere(width);
    this.drawn = settings.draw === 'all' ? width : Math.ceil(Math.sqrt(width));
  }

  grow(trees: number): void {
    const { classes } = this.examples;
    const budsAtOnce = Math.max(
      1,
      Math.floor(HISTOGRAM_CELLS / (this.drawn * this.settings.bins * classes)),
    );
    let buds = this.plant(trees);
    for (let depth = 0; buds.length > 0; depth++) {
      for (const { node, totals } of buds) {
        const weight = sum(totals);
        this.builder.setLeaf(
          node,
          totals.map((total) => (weight > 0 ? total / weight : 1 / classes) / this.settings.trees),
        );
      }
      const mixed = buds.filter(
        ({ totals }) =>
          depth < this.settings.depth && totals.filter((total) => total > 0).length > 1,
      );
      buds = [];
      for (let from = 0; from < mixed.length; from += budsAtOnce) {
        for (const bud of this.splitAll(mixed.slice(from, from + budsAtOnce))) buds.push(bud);
      }
    }
  }

  private plant(trees: number): Bud[] {
    const { labels, weights, classes } = this.examples;
    const present = rowsWhere(labels.length, (row) => weights[row] > 0);
    this.trees = trees;
    this.draws = new Uint8Array(labels.length * trees);
    this.places = new Uint32Array(labels.length * trees);
    const buds = Array.from({ length: trees }, () => ({
      node: this.builder.addTree(),
      totals: new Float64Array(classes),
    }));
    // Drawn into a small array first: scattered writes to the large ones would miss the cache.
    const times = new Uint8Array(labels.length);
    const { draws, places, random } = this;
    buds.forEach(({ node, totals }, tree) => {
      times.fill(0);
      for (let draw = 0; draw < present.length; draw++)
        times[present[this.settings.bootstrap ? random.below(present.length) : draw]]++;
      for (let row = 0; row < labels.length; row++) {
        draws[row * trees + tree] = times[row];
        places[row * trees + tree] = node;
        totals[labels[row]] += times[row] * weights[row];
      }
    });
    return buds;
  }

  private splitAll(buds: Bud[]): Bud[] {
    const { drawn } = this;
    const candidates = new Uint32Array(buds.length * drawn);
    const budOfNode = new Int32Array(this.builder.columns.length).fill(-1);
    buds.forEach(({ node }, bud) => {
      budOfNode[node] = bud;
      candidates.set(this.random.choose(this.allColumns, drawn), bud * drawn);
    });
    const histograms = this.histograms(budOfNode, candidates);
    const cells = drawn * this.settings.bins * this.examples.classes;
    return buds.flatMap((bud, index) =>
      this.split(
        bud,
        candidates.subarray(index * drawn, (index + 1) * drawn),
        histograms.subarray(index * cells),
      ),
    );
  }

  /** Class weights by bud, candidate and bin, for non-zero values. Also moves each row down. */
  private histograms(budOfNode: Int32Array, candidates: Uint32Array): Float64Array {
    const { examples, builder, trees, drawn, draws, places, thresholds } = this;
    const { features, labels, weights, classes } = examples;
    const level = forestLevelKernel({
      ...{ width: features.width, classes, trees, drawn, bins: this.settings.bins },
      nodes: budOfNode.length,
      buds: candidates.length / (drawn || 1),
      cutCount: thresholds.cuts.length,
    });
    level.splitColumns.set(builder.columns);
    level.splitCuts.set(builder.thresholds);
    level.children.set(builder.children);
    level.budOfNode.set(budOfNode);
    level.candidates.set(candidates);
    level.firsts.set(thresholds.firsts);
    level.cuts.set(thresholds.cuts);
    eachBlock(features, level, (first, rows) => {
      const end = first + rows;
      level.labels.set(labels.subarray(first, end));
      level.weights.set(weights.subarray(first, end));
      level.draws.set(draws.subarray(first * trees, end * trees));
      level.places.set(places.subarray(first * trees, end * trees));
      level.addRows(rows);
      places.set(level.places.subarray(0, rows * trees), first * trees);
    });
    return level.histograms;
  }

  private split({ node, totals }: Bud, candidates: Uint32Array, histograms: Float64Array): Bud[] {
    const { classes } = this.examples;
    const { firsts, cuts } = this.thresholds;
    const cells = this.settings.bins * classes;
    const [left, right] = [totals.slice(), totals.slice()];
    const tiny = sum(totals) * 1e-9;
    let best = { purity: purity(totals, tiny) + tiny, column: -1, cut: 0, left };
    candidates.forEach((column, candidate) => {
      const histogram = histograms.subarray(candidate * cells, (candidate + 1) * cells);
      const cutCount = firsts[column + 1] - firsts[column];
      const zeros = totals.slice();
      for (let cell = 0; cell < (cutCount + 1) * classes; cell++)
        zeros[cell % classes] -= histogram[cell];
      const zeroBin = binOf(this.thresholds, column, 0);
      left.fill(0);
      for (let bin = 0; bin < cutCount; bin++) {
        for (let label = 0; label < classes; label++) {
          left[label] += histogram[bin * classes + label] + (bin === zeroBin ? zeros[label] : 0);
          right[label] = totals[label] - left[label];
        }
        const together = purity(left, tiny) + purity(right, tiny);
        if (together > best.purity)
          best = { purity: together, column, cut: cuts[firsts[column] + bin], left: left.slice() };
      }
    });
    if (best.column < 0) return [];
    const child = this.builder.split(node, best.column, best.cut);
    const settled = (weight: number): number => (weight > tiny ? weight : 0);
    return [
      { node: child, totals: best.left.map(settled) },
      { node: child + 1, totals: totals.map((total, label) => settled(total - best.left[label])) },
    ];
  }
}

/** Weight × (1 - Gini impurity). An empty side rules the split out. */
function purity(totals: Float64Array, tiny: number): number {
  let [weight, squares] = [0, 0];
  for (const total of totals) {
    weight += total;
    squares += total * total;
  }
  return weight > tiny ? squares / weight : -Infinity;
}
