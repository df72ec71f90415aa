import { duckdbDialect } from '../engine/dialect.js';
import type { ScanRequest } from '../engine/engine.js';
import { RepeatFilter, repeatKey } from '../engine/repeats.js';
import { buffersOf } from '../engine/row-chunk.js';
import type { RowChunk } from '../engine/row-chunk.js';
import { streamRows } from '../engine/stream.js';
import { atLeastOne } from '../files/list.js';
import type { Files } from '../files/list.js';
import { inOrder, Threads } from '../files/threads.js';
import { Tally } from '../reviews/rejects.js';
import { sum } from '../sum.js';
import { usableCores } from '../system/limits.js';
import { listStopWords } from '../text/stop-words.js';
import type { StopWords } from '../text/stop-words.js';
import { TermCounter } from '../text/term-counter.js';
import type { TermCount } from '../text/term-counter.js';
import { NEGATIONS } from '../text/terms.js';
import { distinctiveTerms, highest } from './distinctive.js';
import { RATING_GROUP, RATING_GROUPS, WHOLE_STARS } from './scan.js';
import type { RatingGroup, StatisticsCounts, StatisticsOptions } from './scan.js';
import { ChunkCounter, GROUPS, noMoods } from './word-counts.js';
import type { WordCounts } from './word-counts.js';
import type { WordTasks } from './worker.js';

export interface WordsOptions extends StatisticsOptions {
  /** The length of each list. 15 by default. */
  top?: number;
  /** Leave out this many of the commonest words, and of the rarest, with their phrases. */
  dropCommon?: number;
  dropRare?: number;
  /** `english` by default. */
  stopWords?: StopWords;
}

export interface TermUses {
  term: string;
  uses: number;
}

export interface Frequent {
  reviews: number;
  words: TermUses[];
  phrases: TermUses[];
}

export interface WordsReport {
  data: StatisticsCounts;
  /** Different words, less those that are left out. */
  vocabulary: number;
  overall: Frequent;
  /** `strength` is the z-score of a term's log odds in the group against the other two. */
  ratings: Record<RatingGroup, Frequent & { distinctive: (TermUses & { strength: number })[] }>;
  /** A review's polarity runs from -1, with only negative words, to 1. */
  sentiment: {
    stars: number;
    reviews: number;
    meanPolarity: number | null;
    positiveShare: number | null;
    negativeShare: number | null;
  }[];
}

/** The more reviews a thread counts together, the fewer terms there are to merge. */
const ROWS_A_TASK = 12_000;
const UNRATED = RATING_GROUPS.length;
const FEWEST_USES_TO_SET_APART = 5;

/** The words and phrases of reviews' texts, by rating. */
export async function words(files: Files, options: WordsOptions = {}): Promise<WordsReport> {
  const { top = 15, dedupe } = options;
  const tally = new Tally();
  const stopWords = await listStopWords(options.stopWords ?? 'english');
  const counter = new TermCounter({ groups: GROUPS });
  const [reviews, moods] = [new Array<number>(GROUPS).fill(0), noMoods()];
  for await (const counts of countWords(files, stopWords, options, tally)) {
    counter.merge(counts.terms);
    counts.reviews.forEach((count, group) => (reviews[group] += count));
    counts.moods.forEach((mood, at) => {
      for (const key of ['reviews', 'polarity', 'positive', 'negative'] as const)
        moods[at][key] += mood[key];
    });
  }

  const terms = keptTerms(counter, sum(reviews), stopWords, options);
  const frequent = (count: number, usesOf: (counts: number[]) => number): Frequent => {
    const listed = (isPhrase: boolean): TermUses[] =>
      byUses(
        terms.filter((each) => each.isPhrase === isPhrase),
        usesOf,
        top,
      );
    return { reviews: count, words: listed(false), phrases: listed(true) };
  };
  const rated = terms.filter(({ counts }) => sum(counts) >= FEWEST_USES_TO_SET_APART);
  const distinctive = distinctiveTerms(rated, UNRATED, top);
  const [good, neutral, bad] = RATING_GROUPS.map((_, group) => ({
    ...frequent(reviews[group], (counts) => counts[group]),
    distinctive: distinctive[group].map(({ term, counts, strength }) => ({
      term,
      uses: counts[group],
      strength,
    })),
  }));
  const data = tally.counts();
  return {
    data: { ...data, repeated: dedupe ? data.accepted - sum(reviews) : null },
    vocabulary: terms.filter(({ isPhrase }) => !isPhrase).length,
    overall: frequent(sum(reviews), sum),
    ratings: { good, neutral, bad },
    sentiment: moods.map((mood, at) => {
      const mean = (total: number): number | null =>
        mood.reviews > 0 ? total / mood.reviews : null;
      return {
        stars: at + 1,
        reviews: mood.reviews,
        meanPolarity: mean(mood.polarity),
        positiveShare: mean(mood.positive),
        negativeShare: mean(mood.negative),
      };
    }),
  };
}

async function* countWords(
  files: Files,
  stopWords: string[],
  options: WordsOptions,
  tally: Tally,
): AsyncGenerator<WordCounts> {
  const groups = RATING_GROUPS.map((name, group) => `WHEN '${name}' THEN ${group}`).join(' ');
  const columns = {
    text: 'text',
    stars: WHOLE_STARS,
    rating: `CASE ${RATING_GROUP} ${groups} ELSE ${UNRATED} END`,
    ...(options.dedupe && { repeatKey: repeatKey(duckdbDialect) }),
  };
  const request: ScanRequest = { required: ['text'], checked: ['stars'], columns: () => columns };
  const { threads: count = usableCores() } = options;
  let started: Promise<Threads<WordTasks>> | undefined;
  try {
    yield* inOrder(
      tasksOf(streamRows(atLeastOne(files), request, options, tally)),
      count + 1,
      async (chunks) => {
        // A file of one task is counted before threads could start.
        if (!started && rowsIn(chunks) < ROWS_A_TASK)
          return (await ChunkCounter.create(stopWords)).count(chunks);
        const threads = await (started ??= Threads.start('statistics/worker.js', count, 2));
        return threads.run('count', { chunks, stopWords }, chunks.flatMap(buffersOf));
      },
    );
  } finally {
    await (await started)?.close();
  }
}

const rowsIn = (chunks: RowChunk[]): number => sum(chunks.map(({ rows }) => rows.length));

async function* tasksOf(chunks: AsyncIterable<RowChunk>): AsyncGenerator<RowChunk[]> {
  const repeats = new RepeatFilter();
  const task: RowChunk[] = [];
  for await (const chunk of chunks) {
    if ('repeatKey' in chunk.columns)
      chunk.columns.isRepeat = chunk.columns.repeatKey.map(
        (key) => !repeats.isNew(key as number | null),
      );
    task.push(chunk);
    if (rowsIn(task) >= ROWS_A_TASK) yield task.splice(0);
  }
  if (task.length > 0) yield task;
}

function byUses(
  terms: TermCount[],
  usesOf: (counts: number[]) => number,
  top = Infinity,
): TermUses[] {
  return highest(terms, ({ counts }) => usesOf(counts), top).map(({ term, counts }) => ({
    term,
    uses: usesOf(counts),
  }));
}

/** A phrase goes with either of its words, except that it may open with a negation. */
function keptTerms(
  counter: TermCounter,
  reviews: number,
  stopWords: string[],
  { dropCommon = 0, dropRare = 0 }: WordsOptions,
): TermCount[] {
  const dropped = new Set(stopWords);
  // Among very many reviews, a phrase this rare reaches no list, and only costs memory.
  const all = [
    ...counter.terms({ word: 1, phrase: reviews > 100_000 ? FEWEST_USES_TO_SET_APART : 1 }),
  ];
  const kept = all.filter(({ isPhrase, term }) => isPhrase || !dropped.has(term));
  if (dropCommon + dropRare === 0) return kept;
  const ranked = byUses(
    kept.filter(({ isPhrase }) => !isPhrase),
    sum,
  );
  for (const { term } of [
    ...ranked.slice(0, dropCommon),
    ...ranked.slice(Math.max(0, ranked.length - dropRare)),
  ])
    dropped.add(term);
  return kept.filter(({ term, isPhrase }) =>
    term
      .split(' ')
      .every(
        (word, at) => !dropped.has(word) || (isPhrase && at === 0 && NEGATIONS.includes(word)),
      ),
  );
}

/** The same report with shorter lists. */
export function shortened(report: WordsReport, top: number): WordsReport {
  const cut = <Lists extends object>(lists: Lists): Lists =>
    Object.fromEntries(
      Object.entries(lists).map(([name, value]) => [
        name,
        Array.isArray(value) ? value.slice(0, top) : value,
      ]),
    ) as Lists;
  const { good, neutral, bad } = report.ratings;
  return {
    ...report,
    overall: cut(report.overall),
    ratings: { good: cut(good), neutral: cut(neutral), bad: cut(bad) },
  };
}
