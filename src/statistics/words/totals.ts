import { bucketsOf } from '../../model/buckets.js';
import type { Bucket, Labelling } from '../../model/buckets.js';
import type { Tally } from '../../reviews/rejects.js';
import { sum } from '../../math/sum.js';
import { TermCounter } from '../../text/term-counter.js';
import { ContextTally } from './around.js';
import type { PhraseContext } from './around.js';
import { RATING_GROUPS } from '../ratings.js';
import type { StatisticsCounts } from '../../engine/scan.js';
import type { RatingGroup } from '../ratings.js';
import type { Correction } from './spelling.js';
import {
  commonest,
  FEWEST_USES_TO_SET_APART,
  saysSomething,
  settingApart,
  withoutExtremes,
} from './term-lists.js';
import type { Frequent, StrongTerm } from './term-lists.js';
import { GROUPS, noMoods } from './counts.js';
import type { Mood, WordCounts } from './counts.js';

export interface WordsReport {
  data: StatisticsCounts;
  /** Different words, less those that are left out. */
  vocabulary: number;
  /** `content` has the commonest terms that are neither function words nor bare numbers. */
  overall: Frequent & { content: Omit<Frequent, 'reviews'> };
  /** Both lists set the group apart. `distinctiveContent` has no function words or bare numbers. */
  ratings: Record<
    RatingGroup,
    Frequent & Record<'distinctive' | 'distinctiveContent', StrongTerm[]>
  >;
  /** A review's polarity runs from -1, with only negative words, to 1. */
  sentiment: {
    stars: number;
    reviews: number;
    meanPolarity: number | null;
    positiveShare: number | null;
    negativeShare: number | null;
  }[];
  buckets?: (Bucket & { reviews: number; distinctiveContent: StrongTerm[] })[];
  around?: { phrase: string; overall: PhraseContext; ratings: Record<RatingGroup, PhraseContext> };
  /** How many different words were corrected, their uses, and the commonest. */
  spelling?: { words: number; uses: number; corrections: Correction[] };
}

interface Asked {
  dedupe?: boolean;
  dropCommon?: number;
  dropRare?: number;
  around?: string;
  byBucket?: boolean;
  spelling?: boolean;
}

const RATED = RATING_GROUPS.length;
/** Both kinds of vote have three by default. */
const BUCKETS = 3;
/** Among more reviews, a very rare phrase reaches no list, and only costs memory. */
const MANY_REVIEWS = 100_000;

const byRating = <T>(valueOf: (group: number) => T): Record<RatingGroup, T> => ({
  good: valueOf(0),
  neutral: valueOf(1),
  bad: valueOf(2),
});

/** Adds up the threads' counts, and makes the report of them. */
export class WordTotals {
  stopWords: string[] = [];
  corrections: Correction[] = [];
  readonly buckets: number;
  private readonly counter: TermCounter;
  private readonly reviews: number[];
  private readonly moods = noMoods();
  /** By group, and last for all reviews. */
  private readonly contexts = Array.from({ length: GROUPS + 1 }, () => new ContextTally());

  constructor(private readonly options: Asked) {
    this.buckets = options.byBucket ? BUCKETS : 0;
    this.counter = new TermCounter({ groups: GROUPS, sums: this.buckets });
    this.reviews = new Array<number>(GROUPS + this.buckets).fill(0);
  }

  add({ terms, reviews, moods, sightings }: WordCounts): void {
    this.counter.merge(terms);
    reviews.forEach((count, group) => (this.reviews[group] += count));
    moods.forEach((mood, at) => {
      for (const key of Object.keys(mood) as (keyof Mood)[]) this.moods[at][key] += mood[key];
    });
    for (const sighting of sightings)
      for (const at of [sighting.group, GROUPS]) this.contexts[at].add(sighting);
  }

  report(tally: Tally, labelling: Labelling, top: number): WordsReport {
    const { dedupe, dropCommon = 0, dropRare = 0, around, spelling } = this.options;
    const { reviews, corrections, contexts } = this;
    const allUses = (counts: number[]): number => counts[0] + counts[1] + counts[2] + counts[RATED];
    const total = allUses(reviews);
    const stopWords = new Set(this.stopWords);
    const counted = [
      ...this.counter.terms({
        word: 1,
        phrase: total > MANY_REVIEWS ? FEWEST_USES_TO_SET_APART : 1,
      }),
    ];
    const terms = withoutExtremes(
      counted.filter(({ term }) => !stopWords.has(term)),
      GROUPS,
      dropCommon,
      dropRare,
    );
    const usual = terms.filter(({ counts }) => allUses(counts) >= FEWEST_USES_TO_SET_APART);
    const telling = usual.filter(saysSomething);
    const [distinctive, distinctiveContent] = [usual, telling].map((each) =>
      settingApart(each, 0, RATED, top),
    );
    const byBucket = settingApart(this.buckets > 0 ? telling : [], GROUPS, this.buckets, top);
    const data = tally.counts();
    return {
      data: { ...data, repeated: dedupe ? data.accepted - total : null },
      vocabulary: terms.filter(({ isPhrase }) => !isPhrase).length,
      overall: {
        reviews: total,
        ...commonest(terms, allUses, top),
        content: commonest(
          total > MANY_REVIEWS ? telling : terms.filter(saysSomething),
          allUses,
          top,
        ),
      },
      ratings: byRating((group) => ({
        reviews: reviews[group],
        ...commonest(terms, (counts) => counts[group], top),
        distinctive: distinctive[group],
        distinctiveContent: distinctiveContent[group],
      })),
      sentiment: this.moods.map(sentimentOf),
      ...(this.buckets > 0 && {
        buckets: bucketsOf(labelling).map((bucket, at) => ({
          ...bucket,
          reviews: reviews[GROUPS + at],
          distinctiveContent: byBucket[at],
        })),
      }),
      ...(around !== undefined && {
        around: {
          phrase: around,
          overall: contexts[GROUPS].finish(total, top),
          ratings: byRating((group) => contexts[group].finish(reviews[group], top)),
        },
      }),
      ...(spelling && {
        spelling: {
          words: corrections.length,
          uses: sum(corrections.map(({ uses }) => uses)),
          corrections: corrections.slice(0, top),
        },
      }),
    };
  }
}

function sentimentOf(mood: Mood, at: number): WordsReport['sentiment'][0] {
  const mean = (total: number): number | null => (mood.reviews > 0 ? total / mood.reviews : null);
  return {
    stars: at + 1,
    reviews: mood.reviews,
    meanPolarity: mean(mood.polarity),
    positiveShare: mean(mood.positive),
    negativeShare: mean(mood.negative),
  };
}

/** The same report with shorter lists. */
export function shortened(report: WordsReport, top: number): WordsReport {
  const isTermList = (value: unknown): value is unknown[] =>
    Array.isArray(value) && value.length > 0 && typeof value[0] === 'object' && 'uses' in value[0];
  return JSON.parse(
    JSON.stringify(report, (_, value: unknown) =>
      isTermList(value) ? value.slice(0, top) : value,
    ),
  ) as WordsReport;
}
