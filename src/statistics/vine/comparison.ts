import { wilsonInterval } from '../../evaluation/intervals.js';
import type { Estimate, Interval } from '../../evaluation/intervals.js';
import { sum } from '../../math/sum.js';
import { fisherP, holm, normalP, shareDifference, welchP } from './inference.js';
import type { Moments, Share } from './inference.js';
import { STAR_VALUES } from '../ratings.js';

/** How many reviews have one combination of these values. */
export interface Cell {
  category: string | null;
  vine: boolean | null;
  verified: boolean | null;
  stars: number | null;
  hasVotes: boolean;
  isHelpful: boolean;
  total: number;
}

export interface Group {
  reviews: number;
  fiveStar: number;
  fiveStarShare: number | null;
  fiveStarInterval: Interval | null;
  meanStars: number | null;
  /** Reviews by whole stars, from 1 to 5. */
  stars: number[];
}

export interface Tests {
  /** In five-star share: the first group's less the second's. */
  difference: Estimate | null;
  /** Fisher's test of the five-star counts, and Welch's of the mean stars. */
  fisherP: number | null;
  welchP: number | null;
}

export interface Comparison extends Tests {
  vine: Group;
  other: Group;
  /** Vine's share of these reviews, and of the five-star ones. */
  vineShare: number | null;
  vineShareOfFiveStar: number | null;
}

/** The p-values are corrected, by Holm's method, for all the tests between categories. */
export interface CategoryPair {
  first: string;
  second: string;
  vine: Tests;
  other: Tests;
  /** Whether the gap between Vine and the rest differs between the two. */
  gap: { value: number | null; p: number | null };
}

const over = (part: number, whole: number): number | null => (whole > 0 ? part / whole : null);

class Ratings implements Share, Moments {
  readonly stars: number[];
  readonly hits: number;
  readonly trials: number;
  readonly count: number;
  readonly mean: number;
  readonly variance: number;

  constructor(all: readonly Cell[], isVine: boolean) {
    // Sorted, so that sums are added in one order whichever engine gave the cells.
    const cells = all.flatMap(({ vine, stars, total }) =>
      vine === isVine && stars !== null ? [{ stars, total }] : [],
    );
    cells.sort((a, b) => a.stars - b.stars || a.total - b.total);
    this.stars = STAR_VALUES.map((value) =>
      sum(cells.map(({ stars, total }) => (Math.round(stars) === value ? total : 0))),
    );
    this.hits = this.stars[4];
    this.trials = this.count = sum(this.stars);
    this.mean = sum(cells.map(({ stars, total }) => stars * total)) / this.count;
    this.variance =
      sum(cells.map(({ stars, total }) => (stars - this.mean) ** 2 * total)) / (this.count - 1);
  }

  get group(): Group {
    const { hits, trials, stars } = this;
    const [fiveStarInterval, meanStars] =
      trials > 0 ? [wilsonInterval(hits, trials), this.mean] : [null, null];
    return {
      reviews: trials,
      fiveStar: hits,
      fiveStarShare: over(hits, trials),
      fiveStarInterval,
      meanStars,
      stars,
    };
  }
}

function test(first: Ratings, second: Ratings): Tests {
  return {
    difference: shareDifference(first, second),
    fisherP: fisherP(first, second),
    welchP: welchP(first, second),
  };
}

export function compare(cells: readonly Cell[]): Comparison {
  const [vine, other] = [new Ratings(cells, true), new Ratings(cells, false)];
  return {
    vine: vine.group,
    other: other.group,
    ...test(vine, other),
    vineShare: over(vine.trials, vine.trials + other.trials),
    vineShareOfFiveStar: over(vine.hits, vine.hits + other.hits),
  };
}

export function compareCategories(categories: ReadonlyMap<string, Cell[]>): CategoryPair[] {
  const rated = [...categories].map(([name, cells]) => ({
    name,
    vine: new Ratings(cells, true),
    other: new Ratings(cells, false),
  }));
  const pairs = rated.flatMap((first, at) =>
    rated.slice(at + 1).map((second): CategoryPair => {
      const [vine, other] = [test(first.vine, second.vine), test(first.other, second.other)];
      const difference =
        vine.difference && other.difference && vine.difference.value - other.difference.value;
      // Two added successes and failures keep a group of all or none from having no variance.
      const variance = sum(
        [first.vine, first.other, second.vine, second.other].map(
          ({ hits, trials }) => ((hits + 2) * (trials - hits + 2)) / (trials + 4) ** 3,
        ),
      );
      const isTestable =
        difference !== null && Math.min(first.vine.trials, second.vine.trials) >= FEWEST_TO_TELL;
      return {
        first: first.name,
        second: second.name,
        vine,
        other,
        gap: {
          value: difference,
          p: isTestable ? normalP(difference / Math.sqrt(variance)) : null,
        },
      };
    }),
  );
  const corrected = holm(
    pairs.flatMap(({ vine, other, gap }) => [
      vine.fisherP,
      vine.welchP,
      other.fisherP,
      other.welchP,
      gap.p,
    ]),
  );
  pairs.forEach(
    ({ vine, other, gap }, at) =>
      ([vine.fisherP, vine.welchP, other.fisherP, other.welchP, gap.p] = corrected.slice(
        5 * at,
        5 * at + 5,
      )),
  );
  return pairs;
}

export const FEWEST_TO_TELL = 10;
