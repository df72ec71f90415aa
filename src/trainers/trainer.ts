import type * as z from 'zod';
import type { SparseMatrix } from '../math/matrix.js';
import type { FeatureNeeds } from '../features/projection.js';
import type { Predictor } from '../model/predictor.js';

/** Rows come in random order, so every nth of them is a fair sample. */
export interface Examples {
  features: SparseMatrix;
  /** From 0 to `classes` - 1. A class may have no rows. */
  labels: Uint8Array;
  /** A row of weight 2 counts as two rows, and one of weight 0 as none. */
  weights: Float32Array;
  classes: number;
}

/** Rows with a number to learn, from 0 to 1. */
export interface NumberExamples extends Pick<Examples, 'features' | 'weights'> {
  values: Float32Array;
}

/** An algorithm. It holds no state: what it learns is a Predictor, which is plain data. */
export interface Trainer<Settings = unknown> {
  /** Each setting, with its range and default. */
  settings: z.ZodType<Settings>;
  /** The values that `helpful tune` tries, each list in order. */
  search: NoInfer<{ [Key in keyof Settings]?: Settings[Key][] }>;
  /** Which features it wants, and in what form. */
  needs(settings: Settings): FeatureNeeds;
  /** The same examples, settings and seed give the same predictor. */
  fit(examples: Examples, settings: Settings, seed: number): Predictor | Promise<Predictor>;
  /** Fits one output by least squares. Without it, a number is learnt as its buckets. */
  regress?(examples: NumberExamples, settings: Settings, seed: number): Predictor;
}

export function defineTrainer<Settings>(trainer: Trainer<Settings>): Trainer<Settings> {
  return trainer;
}
