import { RATING_GROUPS } from '../../statistics/scan.js';
import type { Frequent, TermUses, WordsReport } from '../../statistics/words.js';
import { figure, heading, note, table } from '../document.js';
import type { Block, Chart, Document } from '../document.js';
import { count, fixed, NONE, percent, plural, signed } from '../format.js';
import { readingBlocks } from './reading.js';

const NAMES = { good: 'Good (4-5 stars)', neutral: 'Neutral (3 stars)', bad: 'Bad (1-2 stars)' };

/** The tables show `top` terms. The clouds show all that the report has. */
export function wordsDocument(
  { data, vocabulary, overall, ratings, sentiment }: WordsReport,
  top: number,
): Document {
  const groups = RATING_GROUPS.filter((group) => ratings[group].reviews > 0);
  const marks = (group: 'good' | 'bad'): string =>
    ratings[group].distinctive
      .slice(0, 3)
      .map(({ term }) => `"${term}"`)
      .join(', ');
  const cloud = (caption: string, { words }: Frequent): Chart & { caption: string } => ({
    type: 'cloud',
    caption,
    words: words.map(({ term, uses }) => ({ text: term, weight: uses })),
  });
  const rated = sentiment.filter(({ reviews }) => reviews > 0);
  return {
    title: `${plural(vocabulary, 'different word')} in ${plural(overall.reviews, 'review')}`,
    finding:
      marks('good') && marks('bad')
        ? `Good reviews stand out by ${marks('good')}; bad ones by ${marks('bad')}.`
        : undefined,
    blocks: [
      ...readingBlocks(data),
      figure(
        cloud('All reviews', overall),
        ...groups.map((group) => cloud(NAMES[group], ratings[group])),
      ),
      figure(
        ...groups.map((group) => ({
          type: 'bars' as const,
          caption: `What sets ${group} reviews apart`,
          axis: 'strength (z-score)',
          data: ratings[group].distinctive
            .slice(0, top)
            .map(({ term, strength }) => ({ label: term, value: strength })),
        })),
      ),
      ...listBlocks('All reviews', { word: overall.words, phrase: overall.phrases }, top),
      ...groups.flatMap((group) => {
        const { reviews, words, phrases, distinctive } = ratings[group];
        return listBlocks(
          `${NAMES[group]}: ${plural(reviews, 'review')}`,
          { word: words, phrase: phrases, 'sets it apart': distinctive },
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

function listBlocks(title: string, lists: Record<string, TermUses[]>, top: number): Block[] {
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
