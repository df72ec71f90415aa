import type { RankReport } from '../../scoring/rank.js';
import type { RankedReview } from '../../scoring/ranker.js';
import { heading, note, table } from '../document.js';
import type { Document } from '../document.js';
import { fixed, NONE, plural } from '../format.js';
import { readingBlocks } from './reading.js';

function cellsOf(
  place: string,
  { id, expectedShare, stars, helpfulVotes, totalVotes, title, excerpt }: RankedReview,
): string[] {
  const votes = totalVotes
    ? `${helpfulVotes ?? 0}/${totalVotes}`
    : helpfulVotes
      ? `+${helpfulVotes}`
      : NONE;
  return [
    place,
    id,
    fixed(expectedShare, 2),
    stars === null ? NONE : String(stars),
    votes,
    title ? `${title}: ${excerpt}` : excerpt,
  ];
}

export function rankDocument({ data, products }: RankReport): Document {
  return {
    title: `Reviews of ${plural(products.length, 'product')}, most helpful first`,
    blocks: [
      ...readingBlocks(data),
      ...products.flatMap(({ productId, productTitle, reviews, ranked, favourable, critical }) => [
        heading(
          `${[productId ?? 'No product named', productTitle?.slice(0, 45)].filter(Boolean).join(' ')} (${plural(reviews, 'review')})`,
        ),
        table(
          'rtrrrt',
          ['', 'id', 'expected', 'stars', 'votes', 'review'],
          [
            ...ranked.map((review, at) => cellsOf(String(at + 1), review)),
            ...(favourable ? [cellsOf('favourable', favourable)] : []),
            ...(critical ? [cellsOf('critical', critical)] : []),
          ],
        ),
      ]),
      note(
        'Expected is the share of helpful votes that the model predicts, updated by the votes so far. Favourable is the best review of 4 or 5 stars, and critical the best of fewer.',
      ),
    ],
  };
}
