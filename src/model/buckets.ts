/**
 * `ratio` buckets the share of helpful votes, and `upvotes` a count where there is no total.
 * `relative` is a review's place by upvotes among those of its product and age.
 * `number` and `class` are for a target: a column that is learnt instead of votes.
 */
export const LABEL_KINDS = ['ratio', 'upvotes', 'relative', 'number', 'class'] as const;
export type LabelKind = (typeof LABEL_KINDS)[number];
export type VoteKind = 'ratio' | 'upvotes';

export interface Labelling {
  kind: LabelKind;
  /** Each bucket's lower edge; for ratios and numbers, then the last one's upper edge. */
  splits: number[];
  /** Reviews with fewer votes in total have no ratio label. */
  minVotes: number;
  /** The column that is learnt instead of votes. */
  target?: string;
  /** The target's values, where each is a bucket. */
  classes?: string[];
  /** Yes/no columns that are learnt beside the target. */
  flags?: string[];
}

export interface Bucket {
  bucket: number;
  label: string;
  /** Such as "[0.33, 0.67)" or "3+". */
  range: string;
}

export const DEFAULT_SPLITS = {
  ratio: [0, 0.33, 0.67, 1],
  upvotes: [0, 1, 3],
  relative: [0, 0.5, 1],
};

const NAMES: Partial<Record<LabelKind, (string[] | undefined)[]>> = {
  ratio: [
    ['unhelpful', 'helpful'],
    ['unhelpful', 'mixed', 'helpful'],
  ],
  upvotes: [
    ['few', 'many'],
    ['few', 'some', 'many'],
  ],
  relative: [['fewer', 'more']],
  number: [
    ['low', 'high'],
    ['low', 'middle', 'high'],
  ],
};

export function bucketsOf({ kind, splits, classes }: Labelling): Bucket[] {
  if (classes) return classes.map((label, bucket) => ({ bucket, label, range: label }));
  const count = kind === 'upvotes' ? splits.length : splits.length - 1;
  return Array.from({ length: count }, (_, bucket) => {
    const [low, high, isLast] = [splits[bucket], splits[bucket + 1], bucket === count - 1];
    const counts = isLast ? `${low}+` : high - low === 1 ? `${low}` : `${low}-${high - 1}`;
    const range = kind === 'upvotes' ? counts : `[${low}, ${high}${isLast ? ']' : ')'}`;
    const percents = `${Number((low * 100).toFixed(1))}-${Number((high * 100).toFixed(1))}%`;
    const label = NAMES[kind]?.[count - 2]?.[bucket] ?? (kind === 'ratio' ? percents : range);
    return { bucket, label, range };
  });
}

/** Whether a later bucket is more of something. Two classes count as a no and a yes. */
export function isOrdered({ kind, classes = [] }: Labelling): boolean {
  return kind !== 'class' || classes.length === 2;
}

/** A score of 0 stands for `low`, and one of 1 for `low` + `span`. */
export function scaleOf({ kind, splits }: Labelling): { low: number; span: number } {
  if (kind !== 'number') return { low: 0, span: 1 };
  return { low: splits[0], span: splits[splits.length - 1] - splits[0] };
}

/** What a score forecasts, from 0 to 1: the ratio or the number, or else the bucket's place. */
export function outcomeOf(labelling: Labelling): (bucket: number, measure: number) => number {
  const { low, span } = scaleOf(labelling);
  const last = bucketsOf(labelling).length - 1;
  return labelling.kind === 'ratio' || labelling.kind === 'number'
    ? (_, measure) => (measure - low) / span
    : (bucket) => bucket / last;
}

export const MOST_BUCKETS = 100;
