import { duckdbDialect } from '../../engine/dialect.js';
import { asColumns } from '../../engine/engine.js';
import type { ScanRequest } from '../../engine/engine.js';
import { repeatKey } from '../../engine/repeats.js';
import { streamRows } from '../../engine/stream.js';
import { kindOf, mixedKinds } from '../../sampling/labels.js';
import { listOf } from '../../common/files.js';
import type { Files } from '../../common/files.js';
import { WorkingFolder } from '../../system/temporary.js';
import { DEFAULT_SPLITS } from '../../model/buckets.js';
import type { Labelling, VoteKind } from '../../model/buckets.js';
import { Tally } from '../../reviews/rejects.js';
import { labelSql } from '../../sampling/label-sql.js';
import { sum } from '../../math/sum.js';
import { listStopWords } from '../../text/lexicons/stop-words.js';
import type { StopWords } from '../../text/lexicons/stop-words.js';
import { TermCounter } from '../../text/term-counter.js';
import { ContextFinder } from './around.js';
import { RATING_GROUP, RATING_GROUPS } from '../ratings.js';
import type { StatisticsOptions } from '../../engine/scan.js';
import { findCorrections } from './spelling.js';
import type { Correction } from './spelling.js';
import { GROUPS } from './counts.js';
import type { CountingRules, ReviewSentiment, WordCounts } from './counts.js';
import { WordTotals } from './totals.js';
import type { WordsReport } from './totals.js';
import { countTasks, tasksOf, twice } from './tasks.js';

export interface WordsOptions extends StatisticsOptions {
  /** The length of each list. 15 by default. */
  top?: number;
  /** Leave out this many of the commonest words, and of the rarest, with their phrases. */
  dropCommon?: number;
  dropRare?: number;
  /** `english` by default. */
  stopWords?: StopWords;
  /** A phrase to show in context. */
  around?: string;
  /** Also find what sets each bucket of helpfulness apart. */
  byBucket?: boolean;
  /** Correct English words first. */
  spelling?: boolean;
  /** Is told of each review, in order. */
  onSentiment?: (review: ReviewSentiment) => void;
}

const labellingOf = (kind: VoteKind): Labelling => ({
  kind,
  splits: DEFAULT_SPLITS[kind],
  minVotes: 1,
});

export async function words(files: Files, options: WordsOptions = {}): Promise<WordsReport> {
  const { onSentiment } = options;
  const reading = readWords(files, options, onSentiment !== undefined);
  for await (const sentiments of reading.sentiments)
    for (const review of sentiments) onSentiment?.(review);
  return reading.report(options.top ?? 15);
}

/** The `report` can be had once the `sentiments` have ended. They are empty unless they are listed. */
export function readWords(
  files: Files,
  options: WordsOptions,
  listsSentiments: boolean,
): { sentiments: AsyncIterable<ReviewSentiment[]>; report(top: number): WordsReport } {
  const { around, spelling } = options;
  // A phrase with no words fails now, and not on a thread.
  if (around !== undefined) new ContextFinder(around);
  const tally = new Tally();
  const kinds = new Map<VoteKind, string>();
  const totals = new WordTotals(options);
  async function* sentiments(): AsyncGenerator<ReviewSentiment[]> {
    const request = requestFor(options, listsSentiments, kinds);
    let tasks = tasksOf(streamRows(listOf(files), request, options, tally));
    const workingFolder = spelling ? new WorkingFolder() : undefined;
    try {
      totals.stopWords = await listStopWords(options.stopWords ?? 'english');
      if (workingFolder) {
        const [first, second] = twice(tasks, workingFolder);
        const rules = { stopWords: [], buckets: 0, corrections: [], countsCapitals: true };
        totals.corrections = await correctionsFor(countTasks(first, rules, options));
        tasks = second;
      }
      const { stopWords, buckets, corrections } = totals;
      const rules: CountingRules = { stopWords, buckets, corrections, around, listsSentiments };
      for await (const counts of countTasks(tasks, rules, options)) {
        totals.add(counts);
        yield counts.sentiments;
      }
    } finally {
      workingFolder?.remove();
    }
  }
  return {
    sentiments: sentiments(),
    report: (top) =>
      totals.report(tally, labellingOf(kinds.has('upvotes') ? 'upvotes' : 'ratio'), top),
  };
}

/** `kinds` gets a file for each kind of vote that is met. */
function requestFor(
  { dedupe, byBucket }: WordsOptions,
  needsIds: boolean,
  kinds: Map<VoteKind, string>,
): ScanRequest {
  const groups = RATING_GROUPS.map((name, group) => `WHEN '${name}' THEN ${group}`).join(' ');
  return {
    required: byBucket ? ['text', 'helpfulVotes'] : ['text'],
    checked: byBucket ? ['stars', 'helpfulVotes', 'totalVotes'] : ['stars'],
    columns(source) {
      kinds.set(kindOf(source), source.summary.file);
      const [withTotals, without] = [kinds.get('ratio'), kinds.get('upvotes')];
      if (byBucket && withTotals && without)
        throw mixedKinds(withTotals, without, 'Count each kind by itself.');
      return {
        ...asColumns(needsIds ? ['text', 'stars', 'id', 'productId'] : ['text', 'stars']),
        rating: `CASE ${RATING_GROUP} ${groups} ELSE ${RATING_GROUPS.length} END`,
        ...(byBucket && { bucket: labelSql(labellingOf(kindOf(source)), duckdbDialect).bucket }),
        ...(dedupe && { repeatKey: repeatKey(duckdbDialect) }),
      };
    },
  };
}

async function correctionsFor(counts: AsyncIterable<WordCounts>): Promise<Correction[]> {
  const counter = new TermCounter({ groups: GROUPS });
  const capitals = new Map<string, number>();
  for await (const part of counts) {
    counter.merge(part.terms);
    for (const [word, uses] of part.capitals) capitals.set(word, (capitals.get(word) ?? 0) + uses);
  }
  const words = Array.from(
    counter.terms({ word: 1, phrase: Infinity }),
    ({ term, counts: own }) => ({ term, uses: sum(own) }),
  );
  return findCorrections(words, capitals);
}
