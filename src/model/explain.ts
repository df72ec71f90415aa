import type { PlacedTerm } from '../features/text/vectorizer.js';
import { termMapsOf, traitGroups } from '../features/encoder.js';
import type { Encoding } from '../features/encoder.js';
import { emptyDense, emptySparse, joinDense, rowsWhere } from '../math/matrix.js';
import type { DenseMatrix, SparseMatrix } from '../math/matrix.js';
import type { Features } from '../features/projection.js';
import { Random } from '../math/random.js';
import { linearTraits } from '../features/stack.js';
import { sum } from '../math/sum.js';
import type { Span } from '../text/sentences.js';

export interface Contribution {
  kind: 'word' | 'trait';
  name: string;
  /** How far it moved the score. */
  contribution: number;
  /** For a word: where it is in the explanation's `title` or `text`. */
  field?: 'title' | 'text';
  spans?: Span[];
}

/** `base` and the contributions add up to the score. */
export interface Explanation {
  /** The score of a typical review. */
  base: number;
  /** Largest first. */
  contributions: Contribution[];
  /** The title and the text as the model read them, without markup. */
  title: string;
  text: string;
  /** The sentences that carry the substance, in order, each with the substance that it has alone. */
  sentences?: { field: 'title' | 'text'; span: Span; substance: number }[];
}

/** One review, and the means to score variations of it. */
export interface Subject {
  encoding: Encoding;
  features: Features;
  /** The review's words and phrases, by their column in the features. */
  termsByColumn: Map<number, PlacedTerm[]>;
  scoresOf(features: Features): Float64Array;
}

const ORDERS = 12;
const MOST_TERMS = 300;
/** Below 1, so that spreading never turns a word's effect around. */
const MOST_SPREAD = 0.8;
const MOST_SPANS = 20;
/** Trees move in steps, so a word's slope is taken over a stretch this long of the stack's output. */
const SLOPE_STRETCH = 0.35;

/**
 * Shapley values (Štrumbelj and Kononenko, 2014) share the score among the traits and the words
 * as a whole. The words' part is then shared by each one's slope. It asks the model only for
 * scores, so it works for every trainer.
 */
export function explain(subject: Subject): Pick<Explanation, 'base' | 'contributions'> {
  const players = traitPlayers(subject);
  const { base, values } = shapley(subject, [...players.values()]);
  const traits = [...players.keys()].map((name, player): Contribution => ({
    kind: 'trait',
    name,
    contribution: values[player],
  }));
  const contributions = [...traits, ...shareAmongTerms(subject, values[players.size])]
    .filter(({ contribution }) => contribution !== 0)
    .sort((a, b) => Math.abs(b.contribution) - Math.abs(a.contribution));
  return { base, contributions };
}

/** The traits that the review has, by the name they are shown under. */
function traitPlayers({ encoding, features }: Subject): Map<string, number[]> {
  const players = new Map<string, number[]>();
  for (const { name, group, traits, hasTerms } of traitGroups(encoding)) {
    if (hasTerms) break;
    const shown = group.endsWith(' history') ? group : name;
    if (!Number.isNaN(features.traits.values[traits[0]]))
      players.set(shown, [...(players.get(shown) ?? []), ...traits]);
  }
  return players;
}

/** The last player, after those given, is all the words. */
function shapley(subject: Subject, players: number[][]): { base: number; values: number[] } {
  const { encoding, features } = subject;
  const { width, values: actual } = features.traits;
  const wordTraitsAt = width - sum(termMapsOf(encoding).map(({ intercepts }) => intercepts.length));
  const everyone = [...players, [...rowsWhere(width, (trait) => trait >= wordTraitsAt)]];
  const absent = actual.map((value, trait) =>
    Number.isNaN(value) ? NaN : encoding.typicalTraits[trait],
  );

  const random = new Random(0);
  const orders = Array.from({ length: ORDERS / 2 }, () =>
    random.choose(rowsWhere(everyone.length)),
  ).flatMap((order) => [order, order.toReversed()]);
  const steps = everyone.length + 1;
  const traits = emptyDense(ORDERS * steps, width, false);
  const starts = new Uint32Array(ORDERS * steps).fill(features.terms.starts[0]);
  const ends = starts.slice();
  orders.forEach((order, index) => {
    const current = absent.slice();
    traits.values.set(current, index * steps * width);
    order.forEach((player, step) => {
      for (const trait of everyone[player]) current[trait] = actual[trait];
      traits.values.set(current, (index * steps + step + 1) * width);
      if (player === players.length)
        ends.fill(features.terms.ends[0], index * steps + step + 1, (index + 1) * steps);
    });
  });
  const scores = subject.scoresOf({ terms: { ...features.terms, starts, ends }, traits });
  const values = everyone.map(() => 0);
  orders.forEach((order, index) => {
    order.forEach(
      (player, step) =>
        (values[player] +=
          (scores[index * steps + step + 1] - scores[index * steps + step]) / ORDERS),
    );
  });
  return { base: scores[0], values };
}

function shareAmongTerms(subject: Subject, total: number): Contribution[] {
  const { terms } = subject.features;
  const { stack } = subject.encoding;
  const outputs = stack?.intercepts.length ?? 0;
  const reach = (at: number): number =>
    terms.values[at] *
    (stack
      ? Math.hypot(
          ...stack.weights.subarray(terms.columns[at] * outputs, (terms.columns[at] + 1) * outputs),
        )
      : 1);
  const all = Array.from({ length: terms.ends[0] - terms.starts[0] }, (_, index) => ({
    at: terms.starts[0] + index,
    reach: reach(terms.starts[0] + index),
  }));
  const chosen = all.sort((a, b) => b.reach - a.reach).slice(0, MOST_TERMS);
  const slopes = slopesOf(
    subject,
    chosen.map(({ at }) => at),
    chosen.map((term) => (stack && term.reach > 0 ? SLOPE_STRETCH / term.reach : 1)),
  );
  const size = sum(slopes.map(Math.abs));
  // What the slopes leave over is spread among them, unless it would swamp them.
  const leftOver = total - sum(slopes);
  const spread = size === 0 ? 0 : Math.max(-MOST_SPREAD, Math.min(MOST_SPREAD, leftOver / size));
  const words = chosen.map(({ at }, index): Contribution => {
    const placed = subject.termsByColumn.get(terms.columns[at]) ?? [];
    const { field } = placed[placed.length - 1];
    return {
      kind: 'word',
      name: [...new Set(placed.map(({ word }) => word))].slice(0, 3).join(' / '),
      contribution: slopes[index] + spread * Math.abs(slopes[index]),
      field,
      spans: placed
        .filter((term) => term.field === field)
        .slice(0, MOST_SPANS)
        .map(({ start, end }) => [start, end]),
    };
  });
  const rest = leftOver - spread * size;
  return [
    ...mergeAlike(words),
    {
      kind: 'trait',
      name: 'the wording as a whole',
      contribution: Math.abs(rest) < 1e-12 ? 0 : rest,
    },
  ];
}

/** A word in a title is two terms, which are shown as one. */
function mergeAlike(words: Contribution[]): Contribution[] {
  const merged = new Map<string, Contribution>();
  for (const word of words) {
    const key = `${word.field ?? ''} ${word.name}`;
    merged.set(key, {
      ...word,
      contribution: word.contribution + (merged.get(key)?.contribution ?? 0),
    });
  }
  return [...merged.values()];
}

/** The change in score for each of these entries, from a step up and a step down in its value. */
function slopesOf(subject: Subject, entries: number[], steps: number[]): number[] {
  const { terms: own, traits: ownTraits } = subject.features;
  const rows = 2 * entries.length;
  const terms: SparseMatrix = emptySparse(rows, own.width, rows * entries.length, false);
  const traits = emptyDense(rows, ownTraits.width, false);
  for (let row = 0; row < rows; row++) {
    terms.starts[row] = row * entries.length;
    terms.ends[row] = (row + 1) * entries.length;
    entries.forEach((at, index) => {
      terms.columns[row * entries.length + index] = own.columns[at];
      terms.values[row * entries.length + index] =
        own.values[at] * (index === row >> 1 ? 1 + (row % 2 ? -1 : 1) * steps[index] : 1);
    });
    traits.values.set(ownTraits.values, row * traits.width);
  }
  const outputsFor = (given: SparseMatrix): DenseMatrix =>
    joinDense(
      given.starts.length,
      termMapsOf(subject.encoding).map((map) => linearTraits(map, given)),
    );
  const [{ width, values: before }, after] = [outputsFor(own), outputsFor(terms).values];
  after.forEach((value, at) => {
    const trait = (Math.floor(at / width) + 1) * traits.width - width + (at % width);
    traits.values[trait] += value - before[at % width];
  });
  const scores = subject.scoresOf({ terms, traits });
  return steps.map((step, index) => (scores[2 * index] - scores[2 * index + 1]) / (2 * step));
}
