import { HelpfulError } from '../errors.js';
import { DEFAULT_SPLITS } from '../model/buckets.js';
import type { LabelKind, Labelling } from '../model/buckets.js';
import type { Observer } from '../observer.js';
import type { ReadCounts } from '../reviews/rejects.js';
import { hasVoteTotals } from '../reviews/source.js';
import type { Interpretation, KnownSource } from '../reviews/source.js';
import type { LabelSettings } from './recipe-schema.js';

/** What became of the rows that were read: accepted = unvoted + repeated + labelled. */
export interface DataCounts extends ReadCounts {
  /** With no votes, or fewer than the minimum. */
  unvoted: number;
  repeated: number;
  labelled: number;
}

export function kindOf(source: Interpretation): LabelKind {
  return hasVoteTotals(source) ? 'ratio' : 'upvotes';
}

export function mixedKinds(withTotals: string, without: string, fix: string): HelpfulError {
  return new HelpfulError(
    `${withTotals} has vote totals, but ${without} has only upvotes, so their labels would differ in kind.`,
    fix,
  );
}

/** The kind of label that the files allow and the recipe asks for. Kinds are never mixed unasked. */
export function labellingFor(settings: LabelSettings, sources: readonly KnownSource[]): Labelling {
  const [withTotals, without] = (['ratio', 'upvotes'] as const).map(
    (kind) => sources.find((source) => kindOf(source) === kind)?.summary.file,
  );
  if (without && settings.kind === 'ratio') {
    throw new HelpfulError(
      `${without} has only upvotes, and a ratio needs total votes.`,
      'Name their field with --map totalVotes=FIELD, or use --labels upvotes.',
    );
  }
  if (withTotals && without && settings.kind === 'auto') {
    throw mixedKinds(
      withTotals,
      without,
      'Train on one kind, or give --labels upvotes to count upvotes in both.',
    );
  }
  const kind = settings.kind === 'upvotes' || without ? 'upvotes' : 'ratio';
  return {
    kind,
    splits: kind === 'ratio' ? settings.splits : settings.upvoteSplits,
    minVotes: kind === 'ratio' ? settings.minVotes : 1,
  };
}

function bucketSql({ kind, splits, minVotes }: Labelling): string {
  const edges = splits.slice(1, kind === 'ratio' ? -1 : undefined);
  const measure = kind === 'ratio' ? 'CAST(helpfulVotes AS DOUBLE) / totalVotes' : 'helpfulVotes';
  // In exponent form the edge is a double, so SQL compares just as bucketOf does.
  const cases = edges.map(
    (edge, bucket) => `WHEN ${measure} < ${edge.toExponential()} THEN ${bucket}`,
  );
  const hasVotes = `helpfulVotes IS NOT NULL${kind === 'ratio' ? ` AND totalVotes >= ${minVotes}` : ''}`;
  return `CASE WHEN ${hasVotes} THEN CASE ${cases.join(' ')} ELSE ${edges.length} END END`;
}

/** A query for the rows that have a label, with their `bucket`. */
export function votedRows(from: string, labelling: Labelling): string {
  return `SELECT * FROM (SELECT *, ${bucketSql(labelling)} AS bucket FROM ${from}) AS bucketed WHERE bucket IS NOT NULL`;
}

export function noVotes(
  counts: ReadCounts,
  { minVotes }: Labelling,
  what = 'the input',
): HelpfulError {
  const rejected = counts.rejects.at(0);
  if (counts.accepted === 0) {
    return rejected
      ? new HelpfulError(
          `All ${counts.read} rows of ${what} were rejected, most because ${rejected.reason}.`,
          'See how it was read with "helpful profile".',
        )
      : new HelpfulError(
          `There are no reviews in ${what}.`,
          'Check that it was written or downloaded in full.',
        );
  }
  return new HelpfulError(
    `No review in ${what} has ${minVotes > 1 ? `${minVotes} votes or more` : 'a vote'} (${counts.accepted} read).`,
    minVotes > 1
      ? 'Lower --min-votes.'
      : 'Labels come from votes, so use a file that has some. Reviews with none can still be scored.',
  );
}

/** Says so if the user gave settings for the kind of label that is not in use. */
export function warnOfUnusedSettings(
  settings: LabelSettings,
  { kind }: Labelling,
  { onWarning }: Observer,
): void {
  if (kind === 'upvotes' && settings.splits.join() !== DEFAULT_SPLITS.ratio.join()) {
    onWarning?.(
      'The labels are upvotes, so --splits is not used. Their edges are --upvote-splits.',
    );
  }
  if (kind === 'upvotes' && settings.minVotes > 1)
    onWarning?.('The labels are upvotes, where none is a label too, so --min-votes is not used.');
  if (kind === 'ratio' && settings.upvoteSplits.join() !== DEFAULT_SPLITS.upvotes.join()) {
    onWarning?.(
      'The labels are ratios, so --upvote-splits is not used. --labels upvotes changes that.',
    );
  }
}
