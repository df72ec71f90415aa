import { setImmediate as nextTurn } from 'node:timers/promises';
import { parseLines } from '../common/json-lines.js';
import type { Score, ScoreOptions } from '../model/model.js';
import type { Scorer } from '../model/scorer.js';
import type { Review } from '../common/review.js';
import { ScoringPool } from '../scoring/pool.js';
import type { RankOptions } from '../scoring/rank.js';
import { orderFor, rankScored } from '../scoring/ranker.js';
import type { RankedProduct } from '../scoring/ranker.js';
import { sum } from '../math/sum.js';
import { runsOf, sizeOf } from './requests.js';

/** In characters: what takes about a millisecond, and about ten. */
const SMALL_WORK = 20_000;
const TURN = 200_000;
const EXPLAINING_COST = 100;

/** Does small work at once, and the rest on threads, so that the server keeps answering. */
export class ScoringService {
  private readonly pool: ScoringPool;
  /** By whether they are `natural`. */
  private readonly gathering = new Map<boolean, { reviews: Review[]; scores: Promise<Score[]> }>();

  constructor(
    private readonly scorer: Scorer,
    threads?: number,
  ) {
    this.pool = new ScoringPool(scorer, { threads });
  }

  async score(reviews: Review[], options: ScoreOptions): Promise<Score[]> {
    // A wrong value in an own column fails its whole batch, so those are never shared.
    if (!options.explain && !this.scorer.info.columns && sum(reviews.map(sizeOf)) < SMALL_WORK)
      return this.scoreWithOthers(reviews, options.natural ?? false);
    const scores: Score[] = [];
    const numbered = reviews.map((review, at) => ({ ...review, row: at + 1 }));
    for (const run of runsOf(numbered, options.explain ? TURN / EXPLAINING_COST : TURN)) {
      scores.push(...parseLines<Score>(await this.pool.run('score', run, options)));
    }
    return scores;
  }

  async rank(
    reviews: Review[],
    { top, natural, by }: Pick<RankOptions, 'top' | 'natural' | 'by'>,
  ): Promise<RankedProduct[]> {
    const order = orderFor(this.scorer.info, by);
    return rankScored(reviews, await this.score(reviews, { natural }), { top, by: order });
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  /** The requests of one turn of the event loop are scored together, which is far cheaper. */
  private async scoreWithOthers(own: Review[], natural: boolean): Promise<Score[]> {
    let batch = this.gathering.get(natural);
    if (!batch) {
      const reviews: Review[] = [];
      const scores = nextTurn().then(() => {
        this.gathering.delete(natural);
        return this.scorer.scoreSound(reviews, { natural });
      });
      this.gathering.set(natural, (batch = { reviews, scores }));
    }
    const first = batch.reviews.length;
    for (const [at, review] of own.entries()) {
      // In place: a spread with a new key gives each copy its own hidden class, which slows scoring.
      review.id ??= String(at + 1);
      batch.reviews.push(review);
    }
    return (await batch.scores).slice(first, first + own.length);
  }
}
