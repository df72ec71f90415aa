import { PRODUCT_LISTS } from '../../../statistics/books.js';
import type {
  BooksReport,
  Period,
  ProductFigures,
  ProductList,
} from '../../../statistics/books.js';
import { figure, heading, note, table } from '../../document.js';
import type { Block, Cell, Document } from '../../document.js';
import { count, fixed, plural } from '../../format.js';
import { readingBlocks } from '../reading.js';

/** Each list's title, and the columns that say why a product is in it. */
const LISTS: Record<
  ProductList,
  [title: string, columns: Record<string, (product: ProductFigures) => string>]
> = {
  mostReviewed: ['Most reviewed', { reviews: ({ reviews }) => count(reviews) }],
  mostFiveStar: ['Most five-star reviews', { 'five-star': ({ fiveStar }) => count(fiveStar) }],
  mostOneStar: ['Most one-star reviews', { 'one-star': ({ oneStar }) => count(oneStar) }],
  topRated: [
    'Top rated',
    { mean: ({ meanStars }) => fixed(meanStars, 2), reviews: ({ reviews }) => count(reviews) },
  ],
  topRatedByBound: [
    'Top rated by lower bound',
    {
      'at least': ({ lowerBound }) => fixed(lowerBound, 2),
      mean: ({ meanStars }) => fixed(meanStars, 2),
      reviews: ({ reviews }) => count(reviews),
    },
  ],
  lowestRated: [
    'Lowest rated',
    { mean: ({ meanStars }) => fixed(meanStars, 2), reviews: ({ reviews }) => count(reviews) },
  ],
  mostControversial: [
    'Most controversial',
    { ratio: ({ controversy }) => fixed(controversy, 1), reviews: ({ reviews }) => count(reviews) },
  ],
};

export function booksDocument({ data, pool, allTime, years }: BooksReport): Document {
  const yearly = Object.entries(years);
  const [leader, best] = [allTime.mostReviewed.at(0), allTime.topRatedByBound.at(0)];
  const rated = best
    ? `, and the most surely well rated is ${nameOf(best)}, with ${fixed(best.meanStars, 2)} stars from ${plural(best.reviews, 'review')}`
    : '';
  return {
    title: `Leaders among ${plural(allTime.reviews, 'review')}`,
    finding:
      leader &&
      `The most reviewed of all time is ${nameOf(leader)}, with ${plural(leader.reviews, 'review')}${rated}.`,
    blocks: [
      ...readingBlocks(data),
      ...(leader
        ? [
            figure(
              {
                type: 'bars',
                caption: 'Most reviewed, all time',
                axis: 'reviews',
                data: allTime.mostReviewed.map((product, at) => ({
                  label: `${at + 1}. ${nameOf(product)}`,
                  value: product.reviews,
                })),
              },
              ...(yearly.length > 1
                ? [
                    {
                      type: 'columns' as const,
                      caption: 'Reviews by year',
                      axis: 'reviews',
                      data: yearly.map(([label, { reviews }]) => ({ label, value: reviews })),
                    },
                  ]
                : []),
            ),
          ]
        : []),
      ...(yearly.length === 1
        ? periodBlocks(`${yearly[0][0]} (${plural(yearly[0][1].reviews, 'review')})`, yearly[0][1])
        : []),
      ...periodBlocks('all time', allTime),
      ...(yearly.length > 1 ? yearlyBlocks(yearly) : []),
      note(
        `Top and lowest rated are chosen among the ${pool} most reviewed. The lower bound is the mean that a product's stars are 95% sure to reach, so it needs many reviews to be high. The controversy ratio is five-star and one-star ratings over all others.${yearly.length > 1 ? " --year shows a year's full lists, and --json has them all." : ''}`,
      ),
    ],
  };
}

function nameOf({ productId, productTitle }: ProductFigures): string {
  return productTitle ?? productId;
}

/** A table under its heading, or nothing. Columns that are empty throughout are left out. */
function section(title: string, align: string, header: string[], rows: Cell[][]): Block[] {
  const kept = [...header.keys()].filter((column) => rows.some((row) => row[column] !== ''));
  const only = <T>(cells: T[]): T[] => kept.map((column) => cells[column]);
  return rows.length === 0
    ? []
    : [heading(title), table(only(align.split('')).join(''), only(header), rows.map(only))];
}

function productTable(
  title: string,
  list: ProductList,
  rows: [first: string, product: ProductFigures][],
  firstHeader: string,
): Block[] {
  const columns = LISTS[list][1];
  const cells = rows.map(([first, product]): Cell[] => {
    const { productId, productTitle, link } = product;
    // The address ends in the id, except for a parent's.
    const isAddressShown =
      firstHeader === '' && list !== 'topRatedByBound' && link?.endsWith(productId.toUpperCase());
    return [
      first,
      link ? { text: isAddressShown ? link : productId, link } : productId,
      productTitle ?? '',
      ...Object.values(columns).map((cell) => cell(product)),
    ];
  });
  return section(
    title,
    'rltrrr',
    [firstHeader, 'product', 'title', ...Object.keys(columns)],
    cells,
  );
}

function periodBlocks(name: string, period: Period): Block[] {
  const reviewers = period.topReviewers.map(({ reviewerId, reviewerName, reviews }, at) => [
    String(at + 1),
    reviewerId,
    reviewerName ?? '',
    count(reviews),
  ]);
  return [
    ...PRODUCT_LISTS.flatMap((list) =>
      productTable(
        `${LISTS[list][0]}, ${name}`,
        list,
        period[list].map((product, at) => [String(at + 1), product]),
        '',
      ),
    ),
    ...section(`Top reviewers, ${name}`, 'rltr', ['', 'reviewer', 'name', 'reviews'], reviewers),
  ];
}

function yearlyBlocks(yearly: [string, Period][]): Block[] {
  const totals = yearly.map(([year, { reviews, topReviewers }]) => {
    const top = topReviewers.at(0);
    return [
      year,
      count(reviews),
      top?.reviewerId ?? '',
      top?.reviewerName ?? '',
      top ? count(top.reviews) : '',
    ];
  });
  const leaders = (list: ProductList): [string, ProductFigures][] =>
    yearly.flatMap(([year, period]) =>
      period[list].slice(0, 1).map((product): [string, ProductFigures] => [year, product]),
    );
  return [
    ...section(
      'Each year',
      'rrltr',
      ['year', 'reviews', 'top reviewer', 'name', 'their reviews'],
      totals,
    ),
    ...PRODUCT_LISTS.flatMap((list) =>
      productTable(`${LISTS[list][0]}, each year`, list, leaders(list), 'year'),
    ),
  ];
}
