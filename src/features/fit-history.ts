import { emptyDense, rowsWhere } from '../math/matrix.js';
import type { DenseMatrix } from '../math/matrix.js';
import type { Facts } from './facts.js';
import {
  GROUPINGS,
  HISTORY,
  HISTORY_STATS,
  MEASURES,
  placesIn,
  STAT,
  SUMS,
  writeGrouping,
  writeTraits,
} from './history.js';
import type { History } from './history.js';
import type { Outcomes } from './outcomes.js';

const FOLDS = 20;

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
  const learner = {
    history,
    facts,
    shown,
    sums: sumsOf(outcomes),
    places: placesIn(history, facts),
  };
  const traits = emptyDense(rows, HISTORY.length, false);
  (byTime ? learnByTime : learnByFold)(learner, traits);
  return { history, traits };
}

interface Learner {
  history: History;
  facts: Facts;
  shown: Facts;
  /** What each row adds to a group's first SUMS stats. */
  sums: Float64Array;
  places: Int32Array[];
}

function sumsOf({ weights, ratios, votes }: Outcomes): Float64Array {
  const sums = new Float64Array(weights.length * SUMS);
  weights.forEach((weight, row) => {
    const ratio = ratios[row];
    sums.set(
      [weight, weight * ratio, weight * Math.log1p(votes[row]), weight * 4 * ratio * (1 - ratio)],
      row * SUMS,
    );
  });
  return sums;
}

function priorsOf(overall: Float64Array): number[] {
  return MEASURES.map((_, measure) => overall[STAT.ratio + measure] / overall[STAT.weight]);
}

function learnByTime(learner: Learner, traits: DenseMatrix): void {
  const { history, facts, shown, sums, places } = learner;
  const shownPlaces = placesIn(history, shown);
  const overall = new Float64Array(SUMS);
  const add = (row: number): void => {
    for (let stat = 0; stat < SUMS; stat++) overall[stat] += sums[row * SUMS + stat];
    history.priors = priorsOf(overall);
    history.tables.forEach(({ stats }, grouping) =>
      addTo(stats, places[grouping][row], learner, row),
    );
  };
  const order = rowsWhere(facts.day.length).sort((a, b) => facts.day[a] - facts.day[b] || a - b);
  let added = 0;
  order.forEach((row) => {
    while (facts.day[order[added]] < facts.day[row]) add(order[added++]);
    writeTraits(history, shownPlaces, shown, row, traits);
  });
  order.subarray(added).forEach(add);
}

/** Most groups have few rows, so each is summed only for the folds that its own rows are in. */
function learnByFold(learner: Learner, traits: DenseMatrix): void {
  const { history, shown, sums, places } = learner;
  // The last leaves no fold out.
  const priors = Array.from({ length: FOLDS + 1 }, (_, fold) => {
    const overall = new Float64Array(SUMS);
    for (let at = 0; at < sums.length; at++)
      if (Math.floor(at / SUMS) % FOLDS !== fold) overall[at % SUMS] += sums[at];
    return priorsOf(overall);
  });
  history.priors = priors[FOLDS];
  const withoutFold = new Float32Array(FOLDS * HISTORY_STATS);
  history.tables.forEach(({ keys, stats }, grouping) => {
    const write = (row: number, place: number): void =>
      writeGrouping(grouping, withoutFold, place, priors[row % FOLDS], shown, row, traits);
    for (const [place, rows] of groupsIn(places[grouping], keys.length)) {
      let summed = 0;
      for (const row of rows) {
        addTo(stats, place, learner, row);
        const fold = row % FOLDS;
        if (place < 0 || Number.isNaN(GROUPINGS[grouping].key(shown, row))) {
          write(row, -1);
          continue;
        }
        if ((summed & (1 << fold)) === 0) {
          withoutFold.fill(0, fold * HISTORY_STATS, (fold + 1) * HISTORY_STATS);
          for (const other of rows)
            if (other % FOLDS !== fold) addTo(withoutFold, fold, learner, other);
          summed |= 1 << fold;
        }
        write(row, fold);
      }
    }
  });
}

/** Each place from -1 up, with its rows in order. It is a counting sort. */
function* groupsIn(
  places: Int32Array,
  count: number,
): Generator<[place: number, rows: Uint32Array]> {
  const ends = new Uint32Array(count + 2);
  for (const place of places) ends[place + 2]++;
  for (let at = 1; at < ends.length; at++) ends[at] += ends[at - 1];
  const order = new Uint32Array(places.length);
  places.forEach((place, row) => (order[ends[place + 1]++] = row));
  for (let place = -1; place < count; place++)
    yield [place, order.subarray(place < 0 ? 0 : ends[place], ends[place + 1])];
}

function addTo(stats: Float32Array, place: number, { sums, facts }: Learner, row: number): void {
  if (place < 0) return;
  const at = place * HISTORY_STATS;
  const stars = facts.stars[row];
  const day = facts.day[row];
  for (let stat = 0; stat < SUMS; stat++) stats[at + stat] += sums[row * SUMS + stat];
  if (!Number.isNaN(stars)) {
    stats[at + STAT.stars] += stars;
    stats[at + STAT.starred]++;
  }
  if (Number.isNaN(day)) return;
  const isFirst = stats[at + STAT.dated]++ === 0;
  stats[at + STAT.days] += day;
  if (isFirst || day < stats[at + STAT.firstDay]) stats[at + STAT.firstDay] = day;
  if (isFirst || day > stats[at + STAT.lastDay]) stats[at + STAT.lastDay] = day;
}
