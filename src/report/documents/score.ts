import type { Contribution, Explanation } from '../../model/explain.js';
import type { ModelInfo, Score } from '../../model/model.js';
import { sum } from '../../sum.js';
import { heading, paragraph, table } from '../document.js';
import type { Block, Document } from '../document.js';
import { fixed, percent, signed } from '../format.js';

const CONTRIBUTIONS_SHOWN = 12;

/** One review's score in full. */
export function scoreDocument(
  score: Score,
  { buckets, labelKind }: ModelInfo,
  prefix = '',
): Document {
  const meaning =
    labelKind === 'ratio'
      ? 'the expected share of helpful votes'
      : 'the expected bucket of upvotes, from 0 to 1';
  return {
    title: `${prefix}${score.label}, score ${fixed(score.score, 2)} (${meaning})`,
    blocks: [
      table(
        'lrl',
        undefined,
        buckets.map(({ label }, at) => [
          label,
          percent(score.probabilities[at]),
          { bar: score.probabilities[at] },
        ]),
      ),
      ...(score.warning ? [paragraph(score.warning, 'warning')] : []),
      ...(score.explanation ? explanationBlocks(score.explanation, score.score) : []),
    ],
  };
}

function nameOf({ kind, name, field }: Contribution): string {
  return kind === 'trait' ? name : `"${name}"${field === 'title' ? ' in the title' : ''}`;
}

function explanationBlocks({ base, contributions }: Explanation, score: number): Block[] {
  const rest = contributions.slice(CONTRIBUTIONS_SHOWN);
  return [
    heading('What moved the score'),
    table('rt', undefined, [
      [fixed(base, 3), 'a typical review'],
      ...contributions
        .slice(0, CONTRIBUTIONS_SHOWN)
        .map((each) => [signed(each.contribution, 3), nameOf(each)]),
      ...(rest.length > 0
        ? [
            [
              signed(sum(rest.map(({ contribution }) => contribution)), 3),
              `${rest.length} smaller effects`,
            ],
          ]
        : []),
      [fixed(score, 3), 'this review'],
    ]),
  ];
}
