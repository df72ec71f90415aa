import { YEAR_DAYS } from '../common/days.js';
import { subKey } from './facts.js';
import type { Facts } from './facts.js';
import { emptyDense } from '../math/matrix.js';
import type { DenseMatrix } from '../math/matrix.js';

interface Grouping {
  name: string;
  key(facts: Facts, row: number): number;
  /** The index of the grouping that a thin history is drawn towards. */
  parent?: number;
  /** How many reviews' worth of trust the parent gets. */
  caution: number;
}

const sideOf = (stars: number): number => Math.sign(Math.round(stars) - 3);
const [CATEGORY, PRODUCT, PRODUCT_SIDE, PRODUCT_YEAR] = [0, 1, 2, 3];

export const GROUPINGS: Grouping[] = [
  { name: 'category', key: (facts, row) => facts.category[row], caution: 20 },
  { name: 'product', key: (facts, row) => facts.product[row], parent: CATEGORY, caution: 5 },
  {
    name: 'product, like ratings',
    key: (facts, row) => subKey(facts.product[row], sideOf(facts.stars[row])),
    parent: PRODUCT,
    caution: 4,
  },
  {
    name: 'product, that year',
    key: (facts, row) => subKey(facts.product[row], Math.floor(facts.day[row] / YEAR_DAYS)),
    parent: PRODUCT,
    caution: 4,
  },
  {
    name: 'product, like ratings, that year',
    key: (facts, row) =>
      subKey(
        facts.product[row],
        4 * Math.floor(facts.day[row] / YEAR_DAYS) + sideOf(facts.stars[row]),
      ),
    parent: PRODUCT_SIDE,
    caution: 4,
  },
  {
    name: 'product, that month',
    key: (facts, row) => subKey(facts.product[row], Math.floor(facts.day[row] / 30)),
    parent: PRODUCT_YEAR,
    caution: 3,
  },
  { name: 'reviewer', key: (facts, row) => facts.reviewer[row], caution: 2 },
];

export const MEASURES = ['helpfulness', 'votes', 'divided votes'];
/** Where each of a group's numbers is. The other measures come after the ratio. */
export const STAT = {
  weight: 0,
  ratio: 1,
  stars: 4,
  starred: 5,
  days: 6,
  dated: 7,
  firstDay: 8,
  lastDay: 9,
};
/** The weight, and each measure times it. */
export const SUMS = 1 + MEASURES.length;
export const HISTORY_STATS = 10;

export const HISTORY = [
  ...GROUPINGS.flatMap(({ name }) => [
    `${name}: reviews`,
    ...MEASURES.map((measure) => `${name}: ${measure}`),
  ]),
  "product's stars",
  "stars against the product's",
  "days since the product's first review",
  "days from the product's typical review",
  "days before the product's last review",
];

/** Sums over the training reviews of each product, reviewer and so on, by hashed id. */
export interface History {
  /** For each grouping: its keys in order, and HISTORY_STATS numbers for each key. */
  tables: { keys: Float64Array; stats: Float32Array }[];
  /** The overall mean of each measure. */
  priors: number[];
}

export function isHistorySound({ tables, priors }: History): boolean {
  return (
    tables.length === GROUPINGS.length &&
    priors.length === MEASURES.length &&
    tables.every(({ keys, stats }) => stats.length === keys.length * HISTORY_STATS)
  );
}

export function historyTraits(history: History, facts: Facts): DenseMatrix {
  const places = placesIn(history, facts);
  const traits = emptyDense(facts.day.length, HISTORY.length, false);
  for (let row = 0; row < facts.day.length; row++) writeTraits(history, places, facts, row, traits);
  return traits;
}

/** For each grouping and row: the index of the row's key, or -1. */
export function placesIn({ tables }: History, facts: Facts): Int32Array[] {
  return tables.map(({ keys }, grouping) =>
    new Int32Array(facts.day.length).map((_, row) =>
      indexOfKey(keys, GROUPINGS[grouping].key(facts, row)),
    ),
  );
}

export function indexOfKey(keys: Float64Array, key: number): number {
  let [low, high] = [0, keys.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keys[middle] < key) low = middle + 1;
    else high = middle;
  }
  return keys[low] === key ? low : -1;
}

export function writeTraits(
  { tables, priors }: History,
  places: Int32Array[],
  facts: Facts,
  row: number,
  traits: DenseMatrix,
): void {
  for (let grouping = 0; grouping < tables.length; grouping++)
    writeGrouping(
      grouping,
      tables[grouping].stats,
      places[grouping][row],
      priors,
      facts,
      row,
      traits,
    );
}

/** Its parent's traits must have been written. */
export function writeGrouping(
  grouping: number,
  stats: Float32Array,
  place: number,
  priors: number[],
  facts: Facts,
  row: number,
  { values, width }: DenseMatrix,
): void {
  const { parent, caution } = GROUPINGS[grouping];
  const first = row * width;
  const stat = (index: number): number => (place < 0 ? 0 : stats[place * HISTORY_STATS + index]);
  const weight = stat(STAT.weight);
  values[first + grouping * SUMS] = Math.log1p(weight);
  for (let measure = 0; measure < MEASURES.length; measure++) {
    const prior =
      parent === undefined ? priors[measure] : values[first + parent * SUMS + 1 + measure];
    values[first + grouping * SUMS + 1 + measure] =
      (stat(STAT.ratio + measure) + caution * prior) / (weight + caution);
  }
  if (grouping !== PRODUCT) return;
  const meanStars = stat(STAT.stars) / stat(STAT.starred);
  const day = stat(STAT.dated) > 0 ? facts.day[row] : NaN;
  const ofProduct = [
    meanStars,
    facts.stars[row] - meanStars,
    day - stat(STAT.firstDay),
    day - stat(STAT.days) / stat(STAT.dated),
    stat(STAT.lastDay) - day,
  ];
  values.set(ofProduct, first + GROUPINGS.length * SUMS);
}
