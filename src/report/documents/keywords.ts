import type { KeywordsReport } from '../../experiment/keywords/keywords.js';
import { sum } from '../../math/sum.js';
import { figure, heading, note, paragraph, table } from '../document.js';
import type { Document, Figure } from '../document.js';
import { count, fixed, percent, plural } from '../format.js';
import { UPVOTE_NOTICE } from './evaluation.js';
import { readingBlocks } from './reading.js';

const BARS = 12;

export function keywordsDocument({ data, labels, buckets }: KeywordsReport): Document {
  const total = sum(buckets.map(({ reviews }) => reviews));
  return {
    title: `Words and phrases that mark each bucket, in ${plural(total, data ? 'labelled review' : 'training review')}`,
    blocks: [
      ...(data ? readingBlocks(data) : []),
      ...(labels.kind === 'upvotes' ? [paragraph(UPVOTE_NOTICE, 'warning')] : []),
      ...buckets.flatMap(({ label, range, reviews, keywords }) => [
        heading(`${label} ${range}: ${percent(reviews / total)} of the reviews`),
        keywords.length === 0
          ? note('No word is common enough to tell.')
          : table(
              'tr',
              ['', 'reviews', 'in this bucket', 'expected', 'strength'],
              keywords.map((each) => [
                each.term,
                count(each.reviews),
                percent(each.inBucket / each.reviews),
                percent(each.expected / each.reviews),
                fixed(each.strength, 1),
              ]),
            ),
      ]),
      note(
        'Expected is the share for reviews of those lengths, ratings and products, and strength is the z-score against it. Below about 4, a term may be there by chance. A term must occur under several products.',
      ),
    ],
  };
}

export function keywordFigure({ buckets }: KeywordsReport): Figure {
  return figure(
    ...buckets.map(({ label, keywords }) => ({
      type: 'bars' as const,
      caption: `Words that mark ${label} reviews`,
      axis: 'strength (z-score)',
      data: keywords.slice(0, BARS).map(({ term, strength }) => ({ label: term, value: strength })),
    })),
  );
}
