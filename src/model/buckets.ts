/** `ratio` buckets the share of helpful votes. `upvotes` buckets a count, where there is no total. */
export type LabelKind = 'ratio' | 'upvotes';

export interface Labelling {
  kind: LabelKind;
  /** Each bucket's lower edge; for ratios, then the last one's upper edge. */
  splits: number[];
  /** Reviews with fewer votes in total have no ratio label. */
  minVotes: number;
}

export interface Bucket {
  bucket: number;
  label: string;
  /** Such as "[0.33, 0.67)" or "3+". */
  range: string;
}

export const DEFAULT_SPLITS = { ratio: [0, 0.33, 0.67, 1], upvotes: [0, 1, 3] };

const NAMES: Record<LabelKind, (string[] | undefined)[]> = {
  ratio: [
    ['unhelpful', 'helpful'],
    ['unhelpful', 'mixed', 'helpful'],
  ],
  upvotes: [
    ['few', 'many'],
    ['few', 'some', 'many'],
  ],
};

export function bucketsOf({ kind, splits }: Labelling): Bucket[] {
  const count = kind === 'ratio' ? splits.length - 1 : splits.length;
  return Array.from({ length: count }, (_, bucket) => {
    const [low, high, isLast] = [splits[bucket], splits[bucket + 1], bucket === count - 1];
    const counts = isLast ? `${low}+` : high - low === 1 ? `${low}` : `${low}-${high - 1}`;
    const range = kind === 'ratio' ? `[${low}, ${high}${isLast ? ']' : ')'}` : counts;
    const percents = `${Number((low * 100).toFixed(1))}-${Number((high * 100).toFixed(1))}%`;
    return {
      bucket,
      label: NAMES[kind][count - 2]?.[bucket] ?? (kind === 'ratio' ? percents : counts),
      range,
    };
  });
}

/** -1 for a review with too few votes to label. */
export function bucketOf(
  { kind, splits, minVotes }: Labelling,
  helpful: number | null,
  total: number | null,
): number {
  if (helpful === null) return -1;
  if (kind === 'upvotes') return splits.findLastIndex((edge) => helpful >= edge);
  if (total === null || total < minVotes) return -1;
  return Math.min(
    splits.length - 2,
    splits.findLastIndex((edge) => helpful / total >= edge),
  );
}
