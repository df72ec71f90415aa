import { YEAR_DAYS } from '../common/days.js';
import { subKey } from './facts.js';
import type { Facts } from './facts.js';
import { emptyDense, rowsWhere } from '../math/matrix.js';
import type { DenseMatrix } from '../math/matrix.js';
import type { Outcomes } from './outcomes.js';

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

const GROUPINGS: Grouping[] = [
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

const MEASURES = ['helpfulness', 'votes', 'divided votes'];
const [WEIGHT, RATIO, , , STARS, STARRED, DAYS, DATED, FIRST_DAY, LAST_DAY] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9,
];
const HISTORY_STATS = 10;
const FOLDS = 20;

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

/**
 * Learns the history, and gives the training rows their own traits without their own votes:
 * from other folds, or with `byTime` from earlier days only. The traits are those of `shown`:
 * the same facts, with some hidden.
 */
export function fitHistory(
  facts: Facts,
  shown: Facts,
  outcomes: Outcomes,
  byTime: boolean,
): { history: History; traits: DenseMatrix } {
  const rows = outcomes.labels.length;
  const tables = GROUPINGS.map((grouping) => {
    const all = new Float64Array(rows).map((_, row) => grouping.key(facts, row)).sort();
    const keys = all.filter((key, index) => !Number.isNaN(key) && key !== all[index - 1]);
    return { keys, stats: new Float32Array(keys.length * HISTORY_STATS) };
  });
  const history = { tables, priors: MEASURES.map(() => 0) };
  const places = placesIn(history, facts);
  const shownPlaces = placesIn(history, shown);
  const traits = emptyDense(rows, HISTORY.length, false);
  const overall = new Float64Array(1 + MEASURES.length);
  const sums = new Float64Array(overall.length);
  const add = (row: number): void => {
    const weight = outcomes.weights[row];
    const ratio = outcomes.ratios[row];
    sums[WEIGHT] = weight;
    sums[RATIO] = weight * ratio;
    sums[RATIO + 1] = weight * Math.log1p(outcomes.votes[row]);
    sums[RATIO + 2] = weight * 4 * ratio * (1 - ratio);
    for (let stat = 0; stat < sums.length; stat++) overall[stat] += sums[stat];
    for (let measure = 0; measure < MEASURES.length; measure++)
      history.priors[measure] = overall[RATIO + measure] / overall[WEIGHT];
    for (let grouping = 0; grouping < tables.length; grouping++)
      addTo(tables[grouping].stats, places[grouping][row], sums, facts.stars[row], facts.day[row]);
  };

  if (byTime) {
    const order = rowsWhere(rows).sort((a, b) => facts.day[a] - facts.day[b] || a - b);
    let added = 0;
    order.forEach((row) => {
      while (facts.day[order[added]] < facts.day[row]) add(order[added++]);
      writeTraits(history, shownPlaces, shown, row, traits);
    });
    order.subarray(added).forEach(add);
    return { history, traits };
  }
  // The last turn leaves no fold out, and so ends with the whole history.
  for (let fold = 0; fold <= FOLDS; fold++) {
    overall.fill(0);
    for (const { stats } of tables) stats.fill(0);
    for (let row = 0; row < rows; row++) if (row % FOLDS !== fold) add(row);
    for (let row = fold; fold < FOLDS && row < rows; row += FOLDS)
      writeTraits(history, shownPlaces, shown, row, traits);
  }
  return { history, traits };
}

export function historyTraits(history: History, facts: Facts): DenseMatrix {
  const places = placesIn(history, facts);
  const traits = emptyDense(facts.day.length, HISTORY.length, false);
  for (let row = 0; row < facts.day.length; row++) writeTraits(history, places, facts, row, traits);
  return traits;
}

function addTo(
  stats: Float32Array,
  place: number,
  sums: Float64Array,
  stars: number,
  day: number,
): void {
  if (place < 0) return;
  const at = place * HISTORY_STATS;
  for (let stat = 0; stat < sums.length; stat++) stats[at + stat] += sums[stat];
  if (!Number.isNaN(stars)) {
    stats[at + STARS] += stars;
    stats[at + STARRED]++;
  }
  if (Number.isNaN(day)) return;
  const isFirst = stats[at + DATED]++ === 0;
  stats[at + DAYS] += day;
  if (isFirst || day < stats[at + FIRST_DAY]) stats[at + FIRST_DAY] = day;
  if (isFirst || day > stats[at + LAST_DAY]) stats[at + LAST_DAY] = day;
}

/** For each grouping and row: the index of the row's key, or -1. */
function placesIn({ tables }: History, facts: Facts): Int32Array[] {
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

function writeTraits(
  { tables, priors }: History,
  places: Int32Array[],
  facts: Facts,
  row: number,
  { values, width }: DenseMatrix,
): void {
  const first = row * width;
  const block = 1 + MEASURES.length;
  const stat = (grouping: number, index: number): number =>
    places[grouping][row] < 0
      ? 0
      : tables[grouping].stats[places[grouping][row] * HISTORY_STATS + index];
  GROUPINGS.forEach(({ parent, caution }, grouping) => {
    const weight = stat(grouping, WEIGHT);
    values[first + grouping * block] = Math.log1p(weight);
    for (let measure = 0; measure < MEASURES.length; measure++) {
      const prior =
        parent === undefined ? priors[measure] : values[first + parent * block + 1 + measure];
      values[first + grouping * block + 1 + measure] =
        (stat(grouping, RATIO + measure) + caution * prior) / (weight + caution);
    }
  });
  const meanStars = stat(PRODUCT, STARS) / stat(PRODUCT, STARRED);
  const day = stat(PRODUCT, DATED) > 0 ? facts.day[row] : NaN;
  const ofProduct = [
    meanStars,
    facts.stars[row] - meanStars,
    day - stat(PRODUCT, FIRST_DAY),
    day - stat(PRODUCT, DAYS) / stat(PRODUCT, DATED),
    stat(PRODUCT, LAST_DAY) - day,
  ];
  values.set(ofProduct, first + GROUPINGS.length * block);
}
