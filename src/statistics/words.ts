import { duckdbDialect } from '../engine/dialect.js';
import type { ScanRequest } from '../engine/engine.js';
import { packedRows } from '../engine/packed.js';
import { RepeatFilter, repeatKey } from '../engine/repeats.js';
import { atLeastOne } from '../files/list.js';
import type { Files } from '../files/list.js';
import { parseLines } from '../json-lines.js';
import { Tally } from '../reviews/rejects.js';
import { sum } from '../sum.js';
import { loadPolarities } from '../text/polarity-lexicon.js';
import { SentimentScorer } from '../text/sentiment.js';
import { listStopWords } from '../text/stop-words.js';
import type { StopWords } from '../text/stop-words.js';
import { TermCounter } from '../text/term-counter.js';
import type { TermCount } from '../text/term-counter.js';
import { NEGATIONS } from '../text/terms.js';
import { distinctiveTerms } from './distinctive.js';
import { RATING_GROUP, RATING_GROUPS, STAR_VALUES, WHOLE_STARS } from './scan.js';
import type { RatingGroup, StatisticsCounts, StatisticsOptions } from './scan.js';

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

interface Row {
  text: string;
  stars: number | null;
  rating: RatingGroup | null;
  repeatKey: number | null;
}

const UNRATED = RATING_GROUPS.length;
const FEWEST_USES_TO_SET_APART = 5;

/** The words and phrases of reviews' texts, by rating. */
export async function words(files: Files, options: WordsOptions = {}): Promise<WordsReport> {
  const { top = 15, dedupe } = options;
  const columns = {
    text: 'text',
    stars: WHOLE_STARS,
    rating: RATING_GROUP,
    repeatKey: dedupe ? repeatKey(duckdbDialect) : 'NULL',
  };
  const request: ScanRequest = { required: ['text'], checked: ['stars'], columns: () => columns };
  const [tally, repeats, counter] = [
    new Tally(),
    new RepeatFilter(),
    new TermCounter(UNRATED + 1, false),
  ];
  const stopWords = await listStopWords(options.stopWords ?? 'english');
  const scorer = new SentimentScorer(await loadPolarities());
  const reviews = new Array<number>(UNRATED + 1).fill(0);
  const moods = STAR_VALUES.map(() => ({ reviews: 0, polarity: 0, positive: 0, negative: 0 }));
  for await (const { rows } of packedRows(atLeastOne(files), request, options, tally)) {
    for (const { text, stars, rating } of parseLines<Row>(rows).filter((row) =>
      repeats.isNew(row.repeatKey),
    )) {
      const group = rating === null ? UNRATED : RATING_GROUPS.indexOf(rating);
      reviews[group]++;
      counter.add(text, group);
      if (stars === null) continue;
      const { positive, negative } = scorer.score(counter.tokenizer);
      const mood = moods[stars - 1];
      mood.reviews++;
      mood.polarity += (positive - negative) / (positive + negative || 1);
      mood.positive += Number(positive > negative);
      mood.negative += Number(negative > positive);
    }
  }

  const terms = keptTerms(counter, sum(reviews), stopWords, options);
  const frequent = (count: number, usesOf: (counts: number[]) => number): Frequent => {
    const listed = (isPhrase: boolean): TermUses[] =>
      byUses(
        terms.filter((each) => each.isPhrase === isPhrase),
        usesOf,
      ).slice(0, top);
    return { reviews: count, words: listed(false), phrases: listed(true) };
  };
  const rated = terms
    .filter(({ counts }) => sum(counts) >= FEWEST_USES_TO_SET_APART)
    .map((each) => ({ ...each, counts: each.counts.slice(0, UNRATED) }));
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

function byUses(terms: TermCount[], usesOf: (counts: number[]) => number): TermUses[] {
  return terms
    .map(({ term, counts }) => ({ term, uses: usesOf(counts) }))
    .filter(({ uses }) => uses > 0)
    .sort((a, b) => b.uses - a.uses || (a.term < b.term ? -1 : 1));
}

/** A phrase goes with either of its words, except that it may open with a negation. */
function keptTerms(
  counter: TermCounter,
  reviews: number,
  stopWords: string[],
  { dropCommon = 0, dropRare = 0 }: WordsOptions,
): TermCount[] {
  const dropped = new Set(stopWords);
  const all: TermCount[] = [];
  // Among very many reviews, a phrase this rare reaches no list, and only costs memory.
  const fewestUses = reviews > 100_000 ? FEWEST_USES_TO_SET_APART : 1;
  for (const each of counter.terms())
    if (!each.isPhrase || sum(each.counts) >= fewestUses) all.push(each);
  const ranked = byUses(
    all.filter(({ isPhrase, term }) => !isPhrase && !dropped.has(term)),
    sum,
  );
  for (const { term } of [
    ...ranked.slice(0, dropCommon),
    ...ranked.slice(Math.max(0, ranked.length - dropRare)),
  ])
    dropped.add(term);
  return all.filter(({ term, isPhrase }) =>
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
