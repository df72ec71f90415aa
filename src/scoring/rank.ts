import type { EngineOptions, ScanRequest } from '../engine/engine.js';
import { streamRows } from '../engine/stream.js';
import { listOf } from '../common/files.js';
import type { Files } from '../common/files.js';
import type { ScoreOptions } from '../model/model.js';
import { Tally } from '../reviews/rejects.js';
import type { ReadCounts } from '../reviews/rejects.js';
import { hasVoteTotals } from '../reviews/source.js';
import { scorerFor } from '../system/load-model.js';
import type { ModelOption } from '../system/load-model.js';
import { ScoringPool } from './pool.js';
import { orderFor, Ranker } from './ranker.js';
import type { Ordering, RankedProduct, RankOrder } from './ranker.js';
import { requestFor } from './score.js';

export interface RankOptions
  extends Ordering, ModelOption, EngineOptions, Pick<ScoreOptions, 'natural'> {}

export interface RankReport {
  data: ReadCounts;
  by: RankOrder;
  products: RankedProduct[];
}

/** Orders each product's reviews by usefulness or by the forecast of votes, updated by their votes. */
export async function rank(files: Files, options: RankOptions = {}): Promise<RankReport> {
  const scorer = await scorerFor(options.model);
  const by = orderFor(scorer.info, options.by);
  const base = requestFor(
    scorer,
    ['stars', 'helpfulVotes', 'totalVotes'],
    ['title', 'productTitle', 'reviewerId', 'date'],
  );
  const warned = new Set<string>();
  const request: ScanRequest = {
    ...base,
    columns(source) {
      const { file } = source.summary;
      if (
        by === 'votes' &&
        source.mapping.helpfulVotes &&
        !hasVoteTotals(source) &&
        !warned.has(file)
      ) {
        options.onWarning?.(
          `${file} has upvotes but no totals, so its reviews are ranked by the model alone.`,
        );
      }
      warned.add(file);
      return base.columns(source);
    },
  };
  const tally = new Tally();
  const ranker = new Ranker(options.top);
  const paths = listOf(files);
  const chunks = streamRows(paths, request, options, tally);
  for await (const reviews of new ScoringPool(scorer, options).map('rank', paths, chunks, {
    natural: options.natural,
    texts: options.texts,
    by,
  }))
    for (const review of reviews) ranker.add(review);
  return { data: tally.counts(), by, products: ranker.finish() };
}
