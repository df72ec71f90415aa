import type { RankReport } from '../../scoring/rank.js';
import type { RankedProduct, RankedReview } from '../../scoring/ranker.js';
import { heading, note, table, terminalOnly } from '../document.js';
import type { Block, Document } from '../document.js';
import { fixed, NONE, plural } from '../format.js';
import { clip, clipMiddle, inert, pad, widthOf } from '../terminal/text.js';
import { readingBlocks } from './reading.js';
import { caveatOf } from './score.js';

const STANDING = {
  usefulness:
    "Standing is a review's usefulness, from 0 to 1, updated by its votes so far. Upvotes with no total count against what is usual for its age and product.",
  votes: "Standing is the model's score, from 0 to 1, updated by the votes so far.",
};

const ID_WIDTH = 15;

type Placed = [place: string, review: RankedReview];

function placesOf({ ranked, favourable, critical }: RankedProduct): Placed[] {
  const sides = Object.entries({ favourable, critical }).filter(
    (side): side is Placed => side[1] !== null,
  );
  return [...ranked.map((review, at): Placed => [String(at + 1), review]), ...sides];
}

function votesOf({ helpfulVotes, totalVotes }: RankedReview): string {
  return totalVotes
    ? `${helpfulVotes ?? 0}/${totalVotes}`
    : helpfulVotes
      ? `+${helpfulVotes}`
      : NONE;
}

function cellsOf([place, review]: Placed): string[] {
  const { id, standing, expectedShare, stars, title, excerpt } = review;
  return [
    place,
    clipMiddle(inert(id), ID_WIDTH),
    fixed(standing ?? expectedShare, 2),
    stars === null ? NONE : String(stars),
    votesOf(review),
    `${caveatOf(review)}${title ? `${title}: ` : ''}${excerpt}`,
  ];
}

/** The best of each side is marked where it stands, and added if it is further down. */
function quotationsOf(product: RankedProduct): Block[] {
  const places = new Map<RankedReview, string[]>();
  for (const [place, review] of placesOf(product))
    places.set(review, [...(places.get(review) ?? []), place]);
  return Array.from(places, ([review, own]): Block => {
    const {
      id,
      standing,
      expectedShare,
      stars,
      title,
      text,
      excerpt,
      helpfulVotes,
      totalVotes,
      notice,
      warning,
    } = review;
    const number = own.find((place) => /^\d/.test(place));
    const details = [
      ...own.filter((place) => place !== number).map((side) => `best ${side} review`),
      `standing ${fixed(standing ?? expectedShare, 2)}`,
      stars !== null && `${stars} ${stars === 1 ? 'star' : 'stars'}`,
      totalVotes
        ? `${helpfulVotes ?? 0} of ${totalVotes} found it helpful`
        : helpfulVotes && plural(helpfulVotes, 'upvote'),
      `review ${id}`,
      warning ?? notice,
    ];
    return {
      kind: 'quotation',
      title: `${number ? `${number}. ` : ''}${title ?? 'No title'}`,
      details: details.filter((detail) => typeof detail === 'string'),
      text: text ?? excerpt,
    };
  });
}

export function rankDocument({ data, by, products }: RankReport): Document {
  const tables = products.map((product) => placesOf(product).map(cellsOf));
  // A padded header gives every product's table the same columns.
  const header = ['', 'id', 'standing', 'stars', 'votes'].map((name, column) => {
    const width = tables.flat().reduce((most, cells) => Math.max(most, widthOf(cells[column])), 0);
    return pad(name, width, name === 'id' ? 'left' : 'right');
  });
  return {
    title: `Reviews of ${plural(products.length, 'product')}, ${by === 'votes' ? 'most helpful' : 'most useful'} first`,
    blocks: [
      ...readingBlocks(data),
      note(
        `${STANDING[by]} Favourable is the best review of 4 or 5 stars, and critical the best of fewer.`,
      ),
      ...products.flatMap((product, at) => [
        heading(
          `${[product.productId ?? 'No product named', product.productTitle && clip(product.productTitle, 45)].filter(Boolean).join(' ')} (${plural(product.reviews, 'review')})`,
        ),
        terminalOnly(table('rlrrrt', [...header, 'review'], tables[at])),
        ...quotationsOf(product),
      ]),
    ],
  };
}
