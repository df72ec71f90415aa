import { wilsonInterval } from '../../../evaluation/intervals.js';
import type { Estimate } from '../../../evaluation/intervals.js';
import type { Comparison, Group } from '../../../statistics/vine/comparison.js';
import type { VineReport, WithinProducts } from '../../../statistics/vine/vine.js';
import { figure, heading, note, paragraph, table, terminalOnly } from '../../document.js';
import type { BarDatum, Block, Document } from '../../document.js';
import {
  count,
  difference,
  fixed,
  NONE,
  percent,
  percentInterval,
  plural,
  pValue,
  signed,
} from '../../format.js';
import { readingBlocks } from '../reading.js';

const PAIRS_SHOWN = 15;

const points = (estimate: Estimate | null): string =>
  estimate ? difference(estimate.value, estimate.interval, 100, 1) : NONE;
const groupsOf = ({ vine, other }: Comparison): [string, Group][] => [
  ['Vine', vine],
  ['other', other],
];

export function vineDocument(report: VineReport): Document {
  const { conclusion, data, filter, funnel, verified, unverified } = report;
  const step = (name: string, { reviews, vine }: typeof funnel.usable): string[] => [
    name,
    count(reviews),
    count(vine),
  ];
  return {
    title: 'Are Vine reviews more positive?',
    finding: conclusion,
    blocks: [
      paragraph(conclusion),
      ...withinVerdict(report),
      heading('Filter'),
      table(
        'lr',
        ['', 'reviews', 'Vine'],
        [
          step(
            filter.vineProducts ? 'of products with a Vine review' : 'with stars and a Vine flag',
            funnel.usable,
          ),
          step(`and ${filter.minVotes} votes or more`, funnel.enoughVotes),
          step(`and a helpful share of ${percent(filter.minShare, 0)} or more`, funnel.helpful),
        ],
      ),
      ...readingBlocks(data),
      ...(funnel.helpful.reviews === funnel.usable.reviews
        ? comparisonBlocks('All of these reviews', report.overall)
        : [
            ...comparisonBlocks('After the filter', report.overall),
            ...comparisonBlocks('Before the filter', report.unfiltered),
          ]),
      ...(verified ? comparisonBlocks('Verified purchases, after the filter', verified) : []),
      ...(unverified ? comparisonBlocks('Unverified purchases, after the filter', unverified) : []),
      ...productBlocks(report),
      ...(report.categories.length > 1 ? categoryBlocks(report) : []),
    ],
  };
}

/** The conclusion pools all products, and Vine's are not a random draw. */
function withinVerdict({ withinProducts }: VineReport): Block[] {
  const odds = withinProducts?.unfiltered.oddsRatio;
  if (!odds) return [];
  const [low, high] = odds.interval;
  const verdict =
    low > 1 ? 'are more often' : high < 1 ? 'are less often' : 'are not clearly more or less often';
  return [
    paragraph(
      `Among all the reviews of the same products, Vine ones ${verdict} five-star (odds ratio ${fixed(odds.value, 2)}).`,
    ),
  ];
}

function shareBar(label: string, series: string, hits: number, trials: number): BarDatum[] {
  return trials === 0
    ? []
    : [{ label, series, value: hits / trials, interval: wilsonInterval(hits, trials) }];
}

function comparisonBlocks(title: string, comparison: Comparison): Block[] {
  const groups = groupsOf(comparison);
  const { vineShare, vineShareOfFiveStar, fisherP, welchP } = comparison;
  if (vineShare === null) return [heading(title), paragraph('There are none.')];
  const bars = groups.flatMap(([name, { stars, reviews }]) =>
    stars.flatMap((hits, at) => shareBar(`${at + 1}★`, name, hits, reviews)),
  );
  const tests = comparison.difference
    ? ` The difference in five-star share is ${points(comparison.difference)} points, Fisher p ${pValue(fisherP)}.${welchP === null ? '' : ` For mean stars, Welch p ${pValue(welchP)}.`}`
    : ' With one group empty, there is nothing to test.';
  return [
    heading(title),
    table(
      'lr',
      ['', 'reviews', 'five-star', 'share', '95% interval', 'mean stars'],
      groups.map(([name, group]) => [
        name,
        count(group.reviews),
        count(group.fiveStar),
        percent(group.fiveStarShare),
        group.fiveStarInterval ? percentInterval(group.fiveStarInterval) : NONE,
        fixed(group.meanStars, 2),
      ]),
    ),
    terminalOnly(
      table(
        'lr',
        ['stars', '1', '2', '3', '4', '5'],
        groups.map(([name, { stars, reviews }]) => [
          name,
          ...stars.map((hits) => `${count(hits)} ${percent(hits / reviews, 0).padStart(4)}`),
        ]),
      ),
    ),
    figure({
      type: 'columns',
      caption: 'Share of reviews by stars, with 95% intervals',
      axis: 'share of reviews',
      isShare: true,
      data: bars,
      series: groups.map(([name]) => name),
    }),
    paragraph(
      `Vine has ${percent(vineShare, 2)} of these reviews, and ${percent(vineShareOfFiveStar, 2)} of the five-star ones.${tests}`,
    ),
  ];
}

function productBlocks({ withinProducts, products }: VineReport): Block[] {
  if (!withinProducts || products.length === 0) return [];
  const row = (name: string, { products: strata, oddsRatio, p }: WithinProducts): string[] => [
    name,
    count(strata),
    fixed(oddsRatio?.value ?? null, 2),
    oddsRatio?.interval.map((end) => fixed(end, 2)).join(' to ') ?? NONE,
    pValue(p),
  ];
  const cells = ({ reviews, fiveStar }: { reviews: number; fiveStar: number }): string[] => [
    count(reviews),
    percent(fiveStar / reviews, 0),
  ];
  return [
    heading('Within products (Mantel-Haenszel)'),
    table(
      'lr',
      ['', 'products', 'odds ratio', '95% interval', 'p'],
      [
        row('after the filter', withinProducts.overall),
        row('before the filter', withinProducts.unfiltered),
      ],
    ),
    note(
      'Vine products are not a random draw, so this compares reviews of the same product. Above 1, Vine has the higher odds of five stars.',
    ),
    heading('Products with most Vine reviews, before the filter'),
    table(
      'ltr',
      ['product', 'title', 'Vine', 'five-star', 'other', 'five-star'],
      products.map(({ productId, productTitle, vine, other }) => [
        productId,
        productTitle ?? '',
        ...cells(vine),
        ...cells(other),
      ]),
    ),
  ];
}

function categoryBlocks({ categories, betweenCategories }: VineReport): Block[] {
  const bars = categories.flatMap((each) =>
    groupsOf(each).flatMap(([name, { fiveStar, reviews }]) =>
      shareBar(each.category, name, fiveStar, reviews),
    ),
  );
  const pairs = betweenCategories
    .toSorted((a, b) => (a.gap.p ?? 2) - (b.gap.p ?? 2))
    .slice(0, PAIRS_SHOWN);
  const tested = (value: number | null | undefined, p: number | null): string[] => [
    typeof value === 'number' ? signed(value * 100, 1) : NONE,
    pValue(p),
  ];
  return [
    heading('Categories, after the filter'),
    table(
      'tr',
      ['', 'Vine', 'five-star', 'other', 'five-star', 'Fisher p', 'Welch p'],
      categories.map(({ category, vine, other, corrected }) => [
        category,
        count(vine.reviews),
        percent(vine.fiveStarShare),
        count(other.reviews),
        percent(other.fiveStarShare),
        pValue(corrected.fisherP),
        pValue(corrected.welchP),
      ]),
    ),
    figure({
      type: 'bars',
      caption: 'Five-star share, with 95% intervals',
      axis: 'five-star share',
      isShare: true,
      data: bars,
      series: groupsOf(categories[0]).map(([name]) => name),
    }),
    heading('Between categories: differences in five-star share, in points'),
    table(
      'ttr',
      ['first', 'less second', 'Vine', 'p', 'other', 'p', 'gap', 'p'],
      pairs.map(({ first, second, vine, other, gap }) => [
        first,
        second,
        ...tested(vine.difference?.value, vine.fisherP),
        ...tested(other.difference?.value, other.fisherP),
        ...tested(gap.value, gap.p),
      ]),
    ),
    note(
      `The gap is Vine less other. In both tables, p is corrected for multiple comparisons (Holm).${pairs.length < betweenCategories.length ? ` --json has all ${plural(betweenCategories.length, 'pair')}.` : ''}`,
    ),
  ];
}
