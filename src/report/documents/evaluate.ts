import { balanceOf } from '../../evaluation/confusion.js';
import type { Evaluation } from '../../evaluation/evaluation.js';
import { FEWEST_REVIEWS_TO_RANK } from '../../evaluation/ranking.js';
import type { EvaluateReport } from '../../scoring/evaluate.js';
import { heading, note, paragraph, table } from '../document.js';
import type { Block, Document } from '../document.js';
import { count, fixed, percent, percentInterval, plural } from '../format.js';
import {
  confusionBlocks,
  measureName,
  mistakeBlocks,
  observedRange,
  targetBlocks,
  verdictSentence,
  trustBlocks,
  UPVOTE_NOTICE,
} from './evaluation.js';
import { rejectBlocks } from './reading.js';

const ORDERS = {
  model: 'by the score',
  usefulness: 'by usefulness',
  newest: 'newest first',
  longest: 'longest first',
  random: 'at random',
};

export function evaluateDocument(report: EvaluateReport): Document {
  const { model, data } = report;
  const correlation = `The score's rank correlation with ${model.target ?? (report.labelKind === 'ratio' ? 'the helpful share' : 'upvotes')} is ${fixed(report.rankCorrelation, 3)}.`;
  const title = `Model ${model.trainer}, recipe ${model.recipe}, trained on ${plural(model.trainingRows, 'review')}`;
  const rows = [
    heading('Rows'),
    table(
      'r',
      ['read', 'rejected', model.target === undefined ? 'unvoted' : 'no value', 'evaluated'],
      [[data.read, data.rejected, data.unvoted, report.rows].map(count)],
    ),
    ...rejectBlocks(data),
    ...seenBlocks(report),
  ];
  if (report.confusion === undefined) {
    const notice =
      model.labelKind === 'relative'
        ? 'Relative labels are drawn only in training, so the order of the scores is compared. For a confusion matrix, give these files to train --test.'
        : 'These reviews have upvotes but no totals, so they have no true buckets and no accuracy. The order of the scores is compared instead.';
    return {
      title,
      finding: correlation,
      blocks: [
        ...rows,
        heading('Agreement'),
        paragraph(notice, 'warning'),
        paragraph(correlation),
        ...rankingBlocks(report),
      ],
    };
  }
  const labels = model.buckets.map(({ label }) => label);
  const finding = findingOf(report);
  return {
    title,
    finding,
    blocks: [
      paragraph(finding),
      ...rows,
      heading('Buckets'),
      ...(report.labelKind === 'upvotes' ? [paragraph(UPVOTE_NOTICE, 'warning')] : []),
      table(
        'lllr',
        [
          'bucket',
          measureName(report.labelKind, model.target),
          report.labelKind === 'class' ? '' : 'observed',
          'reviews',
        ],
        model.buckets.map(({ bucket, label, range }) => [
          `${bucket} ${label}`,
          range === label ? '' : range,
          observedRange(report.byBucket[bucket]),
          count(report.byBucket[bucket].rows),
        ]),
      ),
      ...targetBlocks(report, model.target),
      ...accuracyBlocks(report),
      heading(report.unseen ? 'Confusion matrix of all rows' : 'Confusion matrix'),
      ...confusionBlocks(report, labels),
      ...(report.unseen
        ? [
            heading('Confusion matrix of the unseen rows'),
            ...confusionBlocks(report.unseen, labels),
          ]
        : []),
      ...trustBlocks(report.unseen ?? report, report.unseen ? ', unseen rows' : ''),
      ...(report.rankCorrelation === null
        ? []
        : [
            heading(report.unseen ? 'Order of all rows, the seen ones included' : 'Order'),
            paragraph(correlation),
          ]),
      ...rankingBlocks(report),
      ...mistakeBlocks(report.mistakes, labels, model.target === undefined),
    ],
  };
}

function findingOf(report: EvaluateReport & Evaluation): string {
  if (report.unseen) return verdictSentence(report.unseen, 'reviews that it was not trained on');
  return report.seenInTraining
    ? 'The model was trained on all of these reviews, so they cannot show whether it is of use.'
    : verdictSentence(report);
}

function seenBlocks({ seenInTraining, rows }: EvaluateReport): Block[] {
  if (seenInTraining === null)
    return [note('This model is too old to tell whether it was trained on any of these reviews.')];
  return seenInTraining === 0
    ? []
    : [
        paragraph(
          `The model was trained on ${count(seenInTraining)} of these ${count(rows)} reviews, which flatters every figure that includes them.`,
          'warning',
        ),
      ];
}

function accuracyBlocks(report: EvaluateReport & Evaluation): Block[] {
  const { unseen, natural, accuracy, majorityAccuracy } = report;
  const row = (name: string, figures: Evaluation): string[] => {
    const { balancedAccuracy, balancedAccuracyInterval, chance } = balanceOf(figures.confusion);
    return [
      name,
      percent(balancedAccuracy),
      percentInterval(balancedAccuracyInterval),
      percent(chance),
      percent(figures.accuracy),
      percent(figures.majorityAccuracy),
    ];
  };
  const caveat = natural
    ? 'With --natural the model favours the commonest bucket, and may never name a rare one. That raises plain accuracy and lowers the balanced one, so judge the model without it.'
    : accuracy < majorityAccuracy &&
      'Always naming the largest bucket has the higher plain accuracy, but it finds no review of any other. Balanced accuracy counts every bucket equally.';
  return [
    heading('Accuracy'),
    table(
      'lr',
      ['', 'balanced', '95% interval', 'chance', 'plain', 'majority class'],
      [row('all rows', report), ...(unseen ? [row('unseen rows', unseen)] : [])],
    ),
    ...(caveat ? [note(caveat)] : []),
  ];
}

function rankingBlocks({ ranking }: EvaluateReport): Block[] {
  if (!ranking) return [];
  const [own, random] = ['model', 'random'].map(
    (name) => ranking.orders.find(({ order }) => order === name)?.ndcg ?? NaN,
  );
  return [
    table(
      'lr',
      ['within products', 'NDCG@5', 'Spearman'],
      ranking.orders.map(({ order, ndcg, spearman }) => [
        ORDERS[order],
        fixed(ndcg, 3),
        fixed(spearman, 3),
      ]),
    ),
    note(
      `Means over ${plural(ranking.products, 'product')} with ${FEWEST_REVIEWS_TO_RANK} or more labelled reviews (${count(ranking.rows)} in all).`,
    ),
    ...(own <= random
      ? [
          paragraph(
            'Within these products, the order by the score is no better than a random one.',
            'warning',
          ),
        ]
      : []),
  ];
}
