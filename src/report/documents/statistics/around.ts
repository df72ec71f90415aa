import type { PhraseContext } from '../../../statistics/words/around.js';
import { RATING_GROUPS } from '../../../statistics/ratings.js';
import type { WordsReport } from '../../../statistics/words/totals.js';
import { figure, paragraph } from '../../document.js';
import type { Block, Document } from '../../document.js';
import { count, listed, percent, plural } from '../../format.js';
import { readingBlocks } from '../reading.js';
import { bucketBlocks, listBlocks, RATING_NAMES, spellingBlocks } from './words.js';

function contextBlocks(
  name: string,
  { reviews, share, before, after, examples }: PhraseContext,
): Block[] {
  const named = (terms: PhraseContext['before'], edge: string): PhraseContext['before'] =>
    terms.map(({ term, uses }) => ({ term: term || edge, uses }));
  return [
    ...listBlocks(
      `${name}: in ${plural(reviews, 'review')} (${percent(share)})`,
      { before: named(before, '(start of sentence)'), after: named(after, '(end of sentence)') },
      Infinity,
    ),
    { kind: 'list', items: examples.map((example) => `"${example}"`) },
  ];
}

export function aroundDocument(
  report: WordsReport,
  { phrase, overall, ratings }: NonNullable<WordsReport['around']>,
): Document {
  const groups = RATING_GROUPS.filter((group) => report.ratings[group].reviews > 0);
  const used = groups.filter((group) => ratings[group].reviews > 0);
  const shares = groups.map((group) => `${percent(ratings[group].share)} of ${group}`);
  const finding =
    overall.reviews > 0 && groups.length > 0 ? `It is in ${listed(shares)} reviews.` : undefined;
  return {
    title: `"${phrase}" in ${plural(overall.reviews, 'review')} of ${count(report.overall.reviews)}`,
    finding,
    blocks: [
      ...(finding ? [paragraph(finding)] : []),
      ...readingBlocks(report.data),
      ...spellingBlocks(report),
      figure({
        type: 'bars',
        caption: 'Reviews that use it',
        axis: 'share of the group',
        isShare: true,
        data: groups.map((group) => ({ label: RATING_NAMES[group], value: ratings[group].share })),
      }),
      ...used.flatMap((group) => contextBlocks(RATING_NAMES[group], ratings[group])),
      ...(used.length === 0 && overall.reviews > 0 ? contextBlocks('All reviews', overall) : []),
      ...bucketBlocks(report, Infinity),
    ],
  };
}
