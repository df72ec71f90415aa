import { RATING_GROUPS } from '../../../statistics/ratings.js';
import type { StrongTerm, TermUses } from '../../../statistics/words/term-lists.js';
import type { WordsReport } from '../../../statistics/words/totals.js';
import { figure, heading, note, table } from '../../document.js';
import type { Block, Chart, Document } from '../../document.js';
import { count, fixed, listed, NONE, percent, plural, signed } from '../../format.js';
import { readingBlocks } from '../reading.js';

export const RATING_NAMES = {
  good: 'Good (4-5 stars)',
  neutral: 'Neutral (3 stars)',
  bad: 'Bad (1-2 stars)',
};
/** Green, orange and red among the series' colours, whichever groups have reviews. */
const COLOURS = { good: 2, neutral: 1, bad: 4 };
const BUCKET_COLOURS = [COLOURS.bad, COLOURS.neutral, COLOURS.good];
/** Phrases are rarer than their words, so each kind is scaled to its own commonest. */
const PHRASE_SIZE = 0.6;

/** Among thousands of terms, a few reach this z-score by chance. */
const BEYOND_CHANCE = 4;

type Cloud = Chart & { caption: string };

function commonCloud({ words, phrases }: WordsReport['overall']['content']): Cloud {
  const scaled = (terms: TermUses[], size: number): { text: string; weight: number }[] =>
    terms
      .slice(0, Math.ceil((size * terms.length) / 1.6))
      .map(({ term, uses }) => ({ text: term, weight: (size * uses) / terms[0].uses }));
  const all = [...scaled(words, 1), ...scaled(phrases, PHRASE_SIZE)];
  return {
    type: 'cloud',
    caption: 'What all reviews say most',
    words: all.sort((a, b) => b.weight - a.weight),
  };
}

function strongCloud(name: string, terms: StrongTerm[], colour: number): Cloud {
  const words = terms.map(({ term, strength }) => ({ text: term, weight: strength ** 2 }));
  return { type: 'cloud', caption: `${name}: what sets them apart`, colour, words };
}

export function spellingBlocks({ spelling }: WordsReport, top = Infinity): Block[] {
  if (!spelling) return [];
  const shown = spelling.corrections.slice(0, top);
  const examples = shown.map(({ from, to, uses }) => `${from} to ${to} (${count(uses)})`);
  const which =
    shown.length < spelling.words ? 'The commonest, of which --top shows more' : 'They are';
  const list = shown.length > 0 ? ` ${which}: ${listed(examples)}.` : '';
  return [
    note(`Corrected ${plural(spelling.uses, 'use')} of ${plural(spelling.words, 'word')}.${list}`),
  ];
}

export function bucketBlocks({ buckets }: WordsReport, top: number): Block[] {
  if (!buckets) return [];
  const names = buckets.map(({ label, reviews }) => `${label} (${count(reviews)})`);
  const faint = buckets
    .filter(({ distinctiveContent }) =>
      distinctiveContent.every(({ strength }) => strength < BEYOND_CHANCE),
    )
    .map(({ label }) => `"${label}"`);
  const [title, lists] = listBlocks(
    'What sets each bucket of helpfulness apart',
    Object.fromEntries(
      buckets.map(({ distinctiveContent }, at) => [names[at], distinctiveContent]),
    ),
    top,
  );
  return [
    title,
    figure(
      ...buckets.map(({ distinctiveContent }, at) =>
        strongCloud(names[at], distinctiveContent, BUCKET_COLOURS[at]),
      ),
    ),
    lists,
    ...(faint.length > 0
      ? [note(`Little sets ${listed(faint)} apart here: most of these terms may be chance.`)]
      : []),
  ];
}

/** The tables show `top` terms. The clouds show all that the report has. */
export function wordsDocument(report: WordsReport, top: number): Document {
  const { data, vocabulary, overall, ratings, sentiment } = report;
  const groups = RATING_GROUPS.filter((group) => ratings[group].reviews > 0);
  const marks = (group: 'good' | 'bad'): string =>
    ratings[group].distinctiveContent
      .slice(0, 3)
      .map(({ term }) => `"${term}"`)
      .join(', ');
  const rated = sentiment.filter(({ reviews }) => reviews > 0);
  return {
    title: `${plural(vocabulary, 'different word')} in ${plural(overall.reviews, 'review')}`,
    finding:
      marks('good') && marks('bad')
        ? `Good reviews stand out by ${marks('good')}; bad ones by ${marks('bad')}.`
        : undefined,
    blocks: [
      ...readingBlocks(data),
      ...spellingBlocks(report, top),
      figure(
        commonCloud(overall.content),
        ...groups.map((group) =>
          strongCloud(RATING_NAMES[group], ratings[group].distinctiveContent, COLOURS[group]),
        ),
      ),
      ...bucketBlocks(report, top),
      ...listBlocks('All reviews', { word: overall.words, phrase: overall.phrases }, top),
      ...groups.flatMap((group) => {
        const { reviews, words, phrases, distinctiveContent } = ratings[group];
        return listBlocks(
          `${RATING_NAMES[group]}: ${plural(reviews, 'review')}`,
          { word: words, phrase: phrases, 'sets it apart': distinctiveContent },
          top,
        );
      }),
      ...(rated.length === 0
        ? []
        : [
            heading('Sentiment by stars'),
            table(
              'r',
              ['stars', 'reviews', 'mean polarity', 'positive', 'negative'],
              rated.map((each) => [
                String(each.stars),
                count(each.reviews),
                each.meanPolarity === null ? NONE : signed(each.meanPolarity, 2),
                percent(each.positiveShare),
                percent(each.negativeShare),
              ]),
            ),
            figure({
              type: 'columns',
              caption: 'Mean polarity by stars',
              axis: 'polarity',
              data: rated.map(({ stars, meanPolarity }) => ({
                label: `${stars}★`,
                value: Number(fixed(meanPolarity, 3)),
              })),
            }),
            note(
              'Polarity runs from -1, for a review with only negative words, to +1 (AFINN word list).',
            ),
          ]),
    ],
  };
}

export function listBlocks(title: string, lists: Record<string, TermUses[]>, top: number): Block[] {
  const columns = Object.values(lists);
  const length = Math.min(top, Math.max(...columns.map((terms) => terms.length)));
  const rows = Array.from({ length }, (_, at) =>
    columns.flatMap((terms) =>
      at < terms.length ? [terms[at].term, count(terms[at].uses)] : ['', ''],
    ),
  );
  return [
    heading(title),
    table(
      'tr'.repeat(columns.length),
      Object.keys(lists).flatMap((name) => [name, 'uses']),
      rows,
    ),
  ];
}
