import {
  countEntries,
  emptySparse,
  isShared,
  pickDense,
  pickSparse,
  rowsWhere,
} from '../math/matrix.js';
import type { DenseMatrix, SparseMatrix } from '../math/matrix.js';
import { rowCounts } from './text/tf-idf.js';

/** Everything that a trainer could be given about some reviews. */
export interface Features {
  terms: SparseMatrix;
  traits: DenseMatrix;
}

export function pickFeatures({ terms, traits }: Features, rows: Uint32Array): Features {
  return { terms: pickSparse(terms, rows), traits: pickDense(traits, rows) };
}

export interface FeatureNeeds {
  /** Keep only this many terms, the commonest. */
  terms?: number;
  /** `raw` has NaN for missing values. `standardized` has 0 there, and a flag beside. */
  traits: 'raw' | 'standardized' | 'none';
}

/** How features become one trainer's matrix: its terms, then its traits. */
export interface Projection {
  /** The term columns that are kept, or null for all. */
  terms: Uint32Array | null;
  traits: FeatureNeeds['traits'];
  means: Float32Array;
  scales: Float32Array;
  /** The traits that get a flag for being missing. */
  flagged: Uint32Array;
}

/** An outlier is drawn in to this many standard deviations. */
const LARGEST_SCORE = 5;

export function fitProjection({ terms, traits }: Features, needs: FeatureNeeds): Projection {
  const width = needs.traits === 'standardized' ? traits.width : 0;
  const [means, scales, hasGaps] = [
    new Float32Array(width),
    new Float32Array(width),
    new Uint8Array(width),
  ];
  for (let trait = 0; trait < width; trait++) {
    let [count, total, squares] = [0, 0, 0];
    for (let at = trait; at < traits.values.length; at += width) {
      const value = traits.values[at];
      if (Number.isNaN(value)) hasGaps[trait] = 1;
      else [count, total, squares] = [count + 1, total + value, squares + value * value];
    }
    const mean = total / Math.max(1, count);
    const variance = squares / Math.max(1, count) - mean * mean;
    means[trait] = mean;
    scales[trait] = variance > 1e-10 ? 1 / Math.sqrt(variance) : 0;
  }
  const flagged = rowsWhere(width, (trait) => hasGaps[trait] === 1);
  return {
    terms: commonest(terms, needs.terms),
    traits: needs.traits,
    means,
    scales,
    flagged,
  };
}

function commonest(terms: SparseMatrix, count = Infinity): Uint32Array | null {
  if (count >= terms.width) return null;
  if (count === 0) return new Uint32Array(0);
  const rows = rowCounts(terms);
  return rowsWhere(terms.width)
    .sort((a, b) => rows[b] - rows[a] || a - b)
    .slice(0, count);
}

export function projectedWidth(
  projection: Projection,
  termCount: number,
  traitCount: number,
): number {
  const traits = projection.traits === 'none' ? 0 : traitCount + projection.flagged.length;
  return (projection.terms?.length ?? termCount) + traits;
}

const placesCache = new WeakMap<Uint32Array, Map<number, number>>();

function placesOf(kept: Uint32Array): Map<number, number> {
  const places =
    placesCache.get(kept) ?? new Map(Array.from(kept, (column, place) => [column, place]));
  placesCache.set(kept, places);
  return places;
}

export function project({ terms, traits }: Features, projection: Projection): SparseMatrix {
  const { means, scales, flagged } = projection;
  const traitCount = projection.traits === 'none' ? 0 : traits.width;
  if (!projection.terms && traitCount === 0) return terms;
  const rows = terms.starts.length;
  const places = projection.terms && placesOf(projection.terms);
  const firstTrait = places?.size ?? terms.width;
  const capacity =
    Math.min(countEntries(terms), rows * firstTrait) + rows * (traitCount + flagged.length);
  const matrix = emptySparse(
    rows,
    projectedWidth(projection, terms.width, traits.width),
    capacity,
    isShared(terms.starts),
  );
  const { columns, values } = matrix;
  let to = 0;
  for (let row = 0; row < rows; row++) {
    matrix.starts[row] = to;
    for (let at = terms.starts[row]; firstTrait > 0 && at < terms.ends[row]; at++) {
      const place = places ? places.get(terms.columns[at]) : terms.columns[at];
      if (place === undefined) continue;
      columns[to] = place;
      values[to++] = terms.values[at];
    }
    for (let trait = 0; trait < traitCount; trait++) {
      const value = traits.values[row * traitCount + trait];
      columns[to] = firstTrait + trait;
      values[to++] =
        projection.traits === 'raw'
          ? value
          : Math.max(
              -LARGEST_SCORE,
              Math.min(LARGEST_SCORE, (value - means[trait]) * scales[trait]),
            ) || 0;
    }
    for (let flag = 0; flag < flagged.length; flag++) {
      if (!Number.isNaN(traits.values[row * traitCount + flagged[flag]])) continue;
      columns[to] = firstTrait + traitCount + flag;
      values[to++] = 1;
    }
    matrix.ends[row] = to;
  }
  return matrix;
}
