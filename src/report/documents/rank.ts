import type { RankReport } from '../../scoring/rank.js';
import type { RankedReview } from '../../scoring/ranker.js';
import { heading, note, table } from '../document.js';
import type { Document } from '../document.js';
import { fixed, NONE, plural } from '../format.js';
import { readingBlocks } from './reading.js';
import { caveatOf } from './score.js';

const STANDING = {
  usefulness:
    "Standing is a review's usefulness, from 0 to 1, updated by its votes so far. Upvotes with no total count against what is usual for its age and product.",
  votes: "Standing is the model's score, from 0 to 1, updated by the votes so far.",
};

function cellsOf(place: string, review: RankedReview): string[] {
  const { id, standing, expectedShare, stars, helpfulVotes, totalVotes, title, excerpt } = review;
  const votes = totalVotes
    ? `${helpfulVotes ?? 0}/${totalVotes}`
    : helpfulVotes
      ? `+${helpfulVotes}`
      : NONE;
  return [
    place,
    id,
    fixed(standing ?? expectedShare, 2),
    stars === null ? NONE : String(stars),
    votes,
    `${caveatOf(review)}${title ? `${title}: ` : ''}${excerpt}`,
  ];
}

export function rankDocument({ data, by, products }: RankReport): Document {
  return {
    title: `Reviews of ${plural(products.length, 'product')}, ${by === 'votes' ? 'most helpful' : 'most useful'} first`,
    blocks: [
      ...readingBlocks(data),
      ...products.flatMap(({ productId, productTitle, reviews, ranked, favourable, critical }) => [
        heading(
          `${[productId ?? 'No product named', productTitle?.slice(0, 45)].filter(Boolean).join(' ')} (${plural(reviews, 'review')})`,
        ),
        table(
          'rtrrrt',
          ['', 'id', 'standing', 'stars', 'votes', 'review'],
          [
            ...ranked.map((review, at) => cellsOf(String(at + 1), review)),
            ...(favourable ? [cellsOf('favourable', favourable)] : []),
            ...(critical ? [cellsOf('critical', critical)] : []),
          ],
        ),
      ]),
      note(
        `${STANDING[by]} Favourable is the best review of 4 or 5 stars, and critical the best of fewer.`,
      ),
    ],
  };
}
