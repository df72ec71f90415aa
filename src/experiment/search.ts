import { rowsWhere } from '../math/matrix.js';
import type { Outcomes } from '../features/outcomes.js';
import type { Features } from '../features/projection.js';
import { Random } from '../math/random.js';
import type { FeatureSettings } from '../features/settings.js';
import { TRAINERS } from '../trainers/index.js';
import { candidatesOf } from './fitting/trials.js';
import type { SampledData } from '../sampling/sampler.js';
import { encodeTraining, encodeUnseen } from './fitting/encoding.js';
import type { Encoded } from './fitting/encoding.js';
import type { Candidate } from './fitting/fit-tasks.js';
import { merge } from '../recipes/grid.js';
import type { Recipe } from '../recipes/recipe.js';
import { TRAINING } from '../sampling/split.js';
import { weightedOutcomes } from '../sampling/weights.js';
import type { TrainingContext } from './fitting/context.js';

export interface Point {
  features: FeatureSettings;
  candidate: Candidate;
}

type Tried = Point & { logLoss: number };

const VALIDATED_ONE_IN = 4;

/** Fixed, so that the path of the search doesn't depend on the number of threads. */
const TRIALS_A_ROUND = 4;

/** Features cost more to change than a trainer's settings, so only every nth round does. */
const FEATURE_ROUND = 3;

const FEATURE_MOVES = [
  { sentiment: true },
  { terms: { ngrams: 1 } },
  { terms: { ngrams: 3 } },
  { terms: { sublinear: true, normalize: true } },
  { terms: { stem: true } },
  { terms: { minReviews: 10 } },
  { shape: true },
];

/** Hill climbing: each round tries a few neighbours of the best point so far. */
export class Search {
  readonly tried: Tried[] = [];
  readonly fitRows: Uint32Array;
  readonly heldRows: Uint32Array;
  private readonly seen = new Set<string>();
  private readonly random: Random;
  private readonly truth: Outcomes;
  private readonly encodings = new Map<string, Encoded & { held: Features }>();

  constructor(
    private readonly dataset: SampledData,
    private readonly context: TrainingContext,
    private readonly mostTrials: number,
  ) {
    const { folds } = dataset.sample;
    const training = rowsWhere(folds.length, (row) => folds[row] === TRAINING || folds[row] > 0);
    this.fitRows = training.filter((_, index) => index % VALIDATED_ONE_IN !== 1);
    this.heldRows = training.filter((_, index) => index % VALIDATED_ONE_IN === 1);
    this.truth = weightedOutcomes(dataset.sample, this.heldRows, dataset.sampling);
    this.random = new Random(context.seed, 2);
  }

  get best(): Tried {
    return this.tried.reduce((best, each) => (each.logLoss < best.logLoss ? each : best));
  }

  /** At the deadline it returns at once. What is still running ends with the threads. */
  async run(recipe: Recipe, deadline?: AbortSignal): Promise<void> {
    if (deadline?.aborted) return;
    const climbing = this.climb(recipe, deadline);
    await Promise.race([
      climbing,
      new Promise((resolve) => deadline?.addEventListener('abort', resolve)),
    ]);
    climbing.catch(() => undefined);
  }

  private async climb(recipe: Recipe, deadline?: AbortSignal): Promise<void> {
    for (const features of recipe.features)
      await this.tryAll(features, candidatesOf(recipe), deadline);
    const moves = [...FEATURE_MOVES];
    for (
      let round = 1, idle = 0;
      this.tried.length < this.mostTrials && !deadline?.aborted && idle < 100;
      round++
    ) {
      const { features, candidate } = this.best;
      const before = this.tried.length;
      const move = round % FEATURE_ROUND === 0 ? moves.shift() : undefined;
      if (move) await this.tryAll(merge(features, move) as FeatureSettings, [candidate], deadline);
      else
        await this.tryAll(
          features,
          Array.from({ length: TRIALS_A_ROUND }, () => this.neighbourOf(candidate)),
          deadline,
        );
      idle = this.tried.length === before ? idle + 1 : 0;
    }
  }

  private neighbourOf(candidate: Candidate): Candidate {
    const choices = Object.entries(TRAINERS[candidate.trainer].search) as [string, unknown[]][];
    const changes = Array.from({ length: 1 + this.random.below(2) }, () => {
      const [name, values] = choices[this.random.below(choices.length)];
      return [name, values[this.random.below(values.length)]] as const;
    });
    return { ...candidate, settings: { ...candidate.settings, ...Object.fromEntries(changes) } };
  }

  private async tryAll(
    features: FeatureSettings,
    candidates: Candidate[],
    deadline?: AbortSignal,
  ): Promise<void> {
    const isNew = (candidate: Candidate): boolean =>
      this.seen.size < this.seen.add(JSON.stringify([features, candidate])).size;
    const fresh = candidates.filter(isNew).slice(0, this.mostTrials - this.tried.length);
    if (fresh.length === 0) return;
    const { held, ...encoded } = await this.encode(features);
    const { threads, seed, onProgress } = this.context;
    const running = fresh.map((candidate) =>
      threads.run('validateOn', {
        ...candidate,
        features: encoded.features,
        outcomes: encoded.outcomes,
        seed,
        held,
        truth: this.truth,
      }),
    );
    for (const each of running) each.catch(() => undefined);
    for (const [index, each] of running.entries()) {
      const { logLoss } = await each;
      if (deadline?.aborted) return;
      this.tried.push({ features, candidate: fresh[index], logLoss });
      onProgress?.({
        stage: `Trial ${this.tried.length}, best log loss ${this.best.logLoss.toFixed(4)}`,
      });
    }
  }

  /** Only the best point's features and the newest are kept. */
  private async encode(features: FeatureSettings): Promise<Encoded & { held: Features }> {
    const key = JSON.stringify(features);
    const known = this.encodings.get(key);
    if (known) return known;
    for (const other of this.encodings.keys())
      if (other !== JSON.stringify(this.best.features)) this.encodings.delete(other);
    const { sample, sampling } = this.dataset;
    const encoded = await encodeTraining(sample, this.fitRows, features, sampling, this.context);
    const made = {
      ...encoded,
      held: await encodeUnseen(sample, this.heldRows, encoded.encoding, this.context),
    };
    this.encodings.set(key, made);
    return made;
  }
}
