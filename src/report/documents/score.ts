import type { Contribution, Explanation } from '../../model/explain.js';
import type { ModelInfo, Score } from '../../model/model.js';
import { isRated, isWorthShowing, signsShown, verdictOf } from '../../model/substance/wording.js';
import type { Rated } from '../../model/substance/wording.js';
import { sum } from '../../math/sum.js';
import { heading, paragraph, table } from '../document.js';
import type { Block, Document } from '../document.js';
import { fixed, listed, percent, signed, significant } from '../format.js';

const CONTRIBUTIONS_SHOWN = 8;

export interface ScoreContext {
  model: ModelInfo;
  /** The share of real voters who would call a review helpful. */
  voteShare?: (score: Score) => number | undefined;
}

/** A few words to put before a review's text in a list. */
export function caveatOf({ warning, notice }: Pick<Score, 'warning' | 'notice'>): string {
  return warning ? '(unknown words) ' : notice ? '(by votes alone) ' : '';
}

/** One review's score in full. */
export function scoreDocument(
  score: Score,
  { model, voteShare }: ScoreContext,
  prefix = '',
): Document {
  const share = voteShare?.(score);
  const caveat = score.warning ?? score.notice;
  const voters =
    share === undefined
      ? []
      : [paragraph(`About ${percent(share, 0)} of voters would call it helpful.`)];
  return {
    title: `${prefix}${headline(score, model)}`,
    blocks: [
      ...(isRated(score) ? substanceBlocks(score) : probabilityBlocks(score, model)),
      ...(caveat ? [paragraph(caveat, 'warning')] : []),
      ...(model.ratesSubstance && model.labelKind !== 'ratio'
        ? [paragraph(`It would most likely get ${score.label} upvotes.`)]
        : voters),
      ...(isRated(score) ? adviceBlocks(score) : []),
      ...(score.explanation ? effectBlocks(score.explanation, score.score, model) : []),
    ],
  };
}

function headline(score: Score, { labelKind, target = '' }: ModelInfo): string {
  if (score.usefulness !== undefined)
    return `${isRated(score) ? verdictOf(score.usefulness) : 'not rated'}: usefulness ${fixed(score.usefulness, 2)}`;
  if (labelKind === 'class') return `${target}: ${score.label}`;
  if (labelKind === 'number') return `${target}: about ${significant(score.value ?? NaN)}`;
  return `${score.label}${labelKind === 'ratio' ? '' : ' upvotes'}, score ${fixed(score.score, 2)} (from 0 to 1)`;
}

function probabilityBlocks(
  { probabilities, flags = {}, notice }: Score,
  { buckets }: ModelInfo,
): Block[] {
  const bars = (shares: [name: string, share: number][]): Block[] =>
    shares.length === 0 || notice
      ? []
      : [
          table(
            'trl',
            undefined,
            shares.map(([name, bar]) => [name, percent(bar), { bar }]),
          ),
        ];
  return [
    ...bars(buckets.map(({ label }, at) => [label, probabilities[at]])),
    ...bars(Object.entries(flags)),
  ];
}

function substanceBlocks(score: Rated): Block[] {
  const signs = signsShown(score);
  return [
    paragraph(
      `Substance ${fixed(score.substance, 2)}.${signs.length > 0 ? ` It ${listed(signs)}.` : ''}`,
    ),
  ];
}

function adviceBlocks({ tips = [], explanation }: Rated): Block[] {
  const section = (title: string, items: string[]): Block[] =>
    items.length === 0 ? [] : [heading(title), { kind: 'list', items }];
  const sentences = explanation?.sentences?.map(({ field, span }) =>
    explanation[field].slice(...span),
  );
  return [
    ...section('To make it more useful', tips),
    ...section('What carries the substance', sentences ?? []),
  ];
}

function nameOf({ kind, name, field }: Contribution): string {
  return kind === 'trait' ? name : `"${name}"${field === 'title' ? ' in the title' : ''}`;
}

function effectBlocks(
  { base, contributions }: Explanation,
  score: number,
  model: ModelInfo,
): Block[] {
  const shown = contributions.filter(isWorthShowing).slice(0, CONTRIBUTIONS_SHOWN);
  const rest = contributions.filter((each) => !shown.includes(each));
  const others = signed(sum(rest.map(({ contribution }) => contribution)), 3);
  return [
    heading(model.ratesSubstance ? 'What moved the forecast of votes' : 'What moved the score'),
    table('rt', undefined, [
      [fixed(base, 3), 'a typical review'],
      ...shown.map((each) => [signed(each.contribution, 3), nameOf(each)]),
      ...(rest.length > 0 ? [[others, `${rest.length} other effects`]] : []),
      [fixed(score, 3), 'this review'],
    ]),
  ];
}
