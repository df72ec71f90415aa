import { HelpfulError, UsageError } from '../common/errors.js';
import { suggest } from '../common/suggest.js';
import { checked, isModel } from '../model/checks.js';
import type { Model, Scorable, ScoreOptions } from '../model/model.js';
import { isObject } from '../common/objects.js';
import type { Review } from '../common/review.js';
import { orderFor, RANK_ORDERS, rankScored } from './ranker.js';
import type { Ordering, RankedProduct, RankOrder } from './ranker.js';

export interface RankOptions extends Ordering, Pick<ScoreOptions, 'natural'> {
  model: Model;
}

const OPTIONS = ['model', 'top', 'by', 'natural', 'texts'];

export interface RankReport {
  by: RankOrder;
  products: RankedProduct[];
}

/**
 * Orders each product's reviews by usefulness or by the forecast of votes, updated by their votes.
 *
 * @example
 * const { products } = rank([{ text: 'Great!' }, { text: 'The lid leaks when it is full.' }], { model });
 */
export function rank(reviews: Iterable<Scorable>, options: RankOptions): RankReport {
  if (!isObject(options) || !isModel(options.model))
    throw new UsageError('rank needs a model here.', 'Give it { model: await loadModel(bytes) }.');
  if (typeof reviews !== 'object' || !(Symbol.iterator in Object(reviews)))
    throw new UsageError('rank takes a list of reviews here.', 'Give an array of them.');
  const { model, top, by: asked, texts, ...others } = options;
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`rank: "${unknown}" is not an option.`, suggest(unknown, OPTIONS));
  if (top !== undefined && !(Number.isInteger(top) && top > 0))
    throw new UsageError(`rank: top cannot be ${top}.`, 'Give a whole number from 1.');
  if (asked !== undefined && !RANK_ORDERS.includes(asked))
    throw new UsageError(`rank: by cannot be "${asked}".`, `Give ${RANK_ORDERS.join(' or ')}.`);
  const by = orderFor(model.info, asked);
  const sound = Array.from(reviews, checked);
  sound.forEach(checkVotes);
  return { by, products: rankScored(sound, model.scoreAll(sound, others), { top, by, texts }) };
}

function checkVotes({ helpfulVotes, totalVotes }: Review): void {
  const areCounts = [helpfulVotes ?? 0, totalVotes ?? 0].every(
    (votes) => Number.isInteger(votes) && votes >= 0,
  );
  if (areCounts && (helpfulVotes ?? 0) <= (totalVotes ?? Infinity)) return;
  throw new HelpfulError(
    `A review has ${String(helpfulVotes)} helpful votes of ${String(totalVotes)}.`,
    'Give whole numbers, with no more helpful than total votes.',
  );
}
