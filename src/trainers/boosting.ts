import * as z from 'zod';
import { rowsWhere } from '../math/matrix.js';
import { Random } from '../math/random.js';
import type { Trees } from '../model/trees.js';
import { defineTrainer } from './trainer.js';
import type { Examples } from './trainer.js';
import { TreeBuilder } from './trees/builder.js';
import { GradientTreeGrower } from './trees/gradient-tree.js';
import { logLoss, squaredError } from './trees/objectives.js';
import type { Objective } from './trees/objectives.js';
import { findThresholds } from './trees/thresholds.js';

const settings = z.strictObject({
  rounds: z.int().min(1).default(500),
  learningRate: z.number().positive().max(1).default(0.04),
  depth: z.int().min(1).max(12).default(6),
  bins: z.int().min(2).max(255).default(48),
  minLeafRows: z.int().min(1).default(60),
  l2: z.number().positive().default(80),
  rowShare: z.number().positive().max(1).default(0.6),
  featureShare: z.number().positive().max(1).default(0.25),
  /** Stop after this many rounds without a gain on held-out rows. 0 runs all the rounds. */
  patience: z.int().min(0).default(60),
  terms: z.int().min(0).default(0),
});
type Settings = z.output<typeof settings>;

const HELD_OUT_ONE_IN = 6;
const ENOUGH_HELD_OUT_ROWS = 15_000;
const FEWEST_ROWS_TO_STOP_EARLY = 60;
/** More rows than this hardly change a small tree, but make it slower. */
const MOST_ROWS_A_TREE = 60_000;

/**
 * Gradient-boosted trees (Friedman, 2001) on histograms, as in LightGBM. A first run finds the
 * number of rounds on held-out rows, and a second learns from all of them. Among very many rows
 * the held-out ones add too little for that, and the first run's trees are kept.
 */
export const boosting = defineTrainer({
  settings,
  search: {
    learningRate: [0.02, 0.04, 0.07, 0.1],
    depth: [2, 3, 4, 5, 6, 8],
    minLeafRows: [10, 30, 60, 120],
    l2: [2, 20, 80, 200],
    rowShare: [0.4, 0.6, 0.8],
    featureShare: [0.15, 0.25, 0.4, 0.7],
    terms: [0, 50],
  },
  needs: ({ terms }) => ({ terms, traits: 'raw' }),
  fit: (examples, chosen, seed) => boost(examples, logLoss(examples), chosen, seed),
  regress: (examples, chosen, seed) => boost(examples, squaredError(examples), chosen, seed),
});

function boost(
  { features, weights }: Pick<Examples, 'features' | 'weights'>,
  objective: Objective,
  chosen: Settings,
  seed: number,
): Trees {
  const thresholds = findThresholds(features, weights, chosen.bins);
  const grower = new GradientTreeGrower(features, thresholds, objective.base.length, chosen);
  const present = rowsWhere(weights.length, (row) => weights[row] > 0);
  const start = (learning: Uint32Array, held: Uint32Array): Booster =>
    new Booster(
      objective,
      grower,
      rowsWhere(features.width),
      chosen,
      new Random(seed),
      learning,
      held,
    );
  let { rounds } = chosen;
  if (chosen.patience > 0 && present.length >= FEWEST_ROWS_TO_STOP_EARLY) {
    const isLarge = present.length > HELD_OUT_ONE_IN * ENOUGH_HELD_OUT_ROWS;
    const oneIn = isLarge ? Math.ceil(present.length / ENOUGH_HELD_OUT_ROWS) : HELD_OUT_ONE_IN;
    const isHeld = (_: number, index: number): boolean => index % oneIn === 0;
    const trial = start(
      present.filter((row, index) => !isHeld(row, index)),
      present.filter(isHeld),
    );
    const best = bestRound(trial, chosen);
    if (isLarge) return trial.finish(best);
    // More rows bear more rounds.
    rounds = Math.min(rounds, Math.ceil(best * (1 + 1 / HELD_OUT_ONE_IN)));
  }
  const booster = start(present, new Uint32Array(0));
  for (let round = 0; round < rounds; round++) booster.addTree();
  return booster.finish(rounds);
}

function bestRound(booster: Booster, { rounds, patience }: Settings): number {
  let best = { round: 0, loss: booster.heldOutLoss() };
  for (let round = 1; round <= rounds && round <= best.round + patience; round++) {
    booster.addTree();
    const loss = booster.heldOutLoss();
    if (loss < best.loss) best = { round, loss };
  }
  return best.round;
}

class Booster {
  private readonly builder = new TreeBuilder();

  constructor(
    private readonly objective: Objective,
    private readonly grower: GradientTreeGrower,
    private readonly allColumns: Uint32Array,
    private readonly settings: Settings,
    private readonly random: Random,
    private readonly learning: Uint32Array,
    private readonly held: Uint32Array,
  ) {
    const { base } = objective;
    const { scores } = grower.kernel;
    for (let at = 0; at < scores.length; at++) scores[at] = base[at % base.length];
  }

  addTree(): void {
    const { learning, objective, random } = this;
    const { drawn, chosen, scores, slopes, stride } = this.grower.kernel;
    const share = Math.min(this.settings.rowShare, MOST_ROWS_A_TREE / learning.length);
    const count = random.sift(learning, share, drawn);
    for (let at = 0; at < count; at++) objective.setSlopes(drawn[at], scores, slopes, at * stride);
    chosen.set(random.choose(this.allColumns, chosen.length));
    this.grower.grow(this.builder, count);
  }

  heldOutLoss(): number {
    const { scores } = this.grower.kernel;
    return this.held.reduce((loss, row) => loss + this.objective.loss(row, scores), 0);
  }

  finish(rounds: number): Trees {
    this.builder.keepFirst(rounds);
    return this.builder.finish(this.objective.link, this.objective.base);
  }
}
