import { HelpfulError } from '../common/errors.js';
import { DEFAULT_SPLITS } from '../model/buckets.js';
import type { Labelling, VoteKind } from '../model/buckets.js';
import type { Observer } from '../common/observer.js';
import type { ReadCounts } from '../reviews/rejects.js';
import { hasVoteTotals } from '../reviews/source.js';
import type { Interpretation, KnownSource } from '../reviews/source.js';
import type { LabelSettings } from '../recipes/schema.js';

/** What became of the rows that were read: accepted = unvoted + repeated + labelled. */
export interface DataCounts extends ReadCounts {
  /** With no votes, or fewer than the minimum; for a target, with no value. */
  unvoted: number;
  repeated: number;
  labelled: number;
}

export function kindOf(source: Interpretation): VoteKind {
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
  if (settings.kind === 'relative')
    return { kind: 'relative', splits: DEFAULT_SPLITS.relative, minVotes: 1 };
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

export function noVotes(
  counts: ReadCounts,
  { kind, minVotes, target }: Labelling,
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
  if (kind === 'relative') {
    return new HelpfulError(
      `No two reviews in ${what} share a product and a year, and differ in their upvotes.`,
      'Check that it has products and dates, or use --labels upvotes.',
    );
  }
  if (target !== undefined) {
    return new HelpfulError(
      `No review in ${what} has a "${target}" that the model has a bucket for.`,
      'Check that its values are spelt as in the training files.',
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
  if (settings.target !== undefined && settings.splits.join() !== DEFAULT_SPLITS.ratio.join())
    onWarning?.("--splits is for votes, and is not used. A target's edges are --target-splits.");
  if (settings.target !== undefined && settings.minVotes > 1)
    onWarning?.('The label is a target, so --min-votes is not used.');
  if (kind === 'class' && settings.targetSplits)
    onWarning?.('The target is not a number, so --target-splits is not used.');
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
