import { FEWEST_REVIEWS_TO_RANK } from '../../evaluation/ranking.js';
import type { EvaluateReport } from '../../scoring/evaluate.js';
import { heading, note, paragraph, table } from '../document.js';
import type { Block, Document } from '../document.js';
import { count, fixed, percent, percentInterval, plural } from '../format.js';
import {
  accuracySentence,
  confusionBlocks,
  measureName,
  targetBlocks,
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
  ];
  if (report.confusion === undefined) {
    const notice =
      'These reviews have upvotes but no totals, so they have no true buckets and no accuracy. The order of the scores is compared instead.';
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
  const isLopsided =
    report.majorityAccuracy > 1.5 / model.buckets.length &&
    report.accuracy < report.majorityAccuracy;
  return {
    title,
    finding: `The model is ${accuracySentence(report)}.`,
    blocks: [
      ...rows,
      heading('Buckets'),
      ...(report.labelKind === 'upvotes' ? [paragraph(UPVOTE_NOTICE, 'warning')] : []),
      table(
        'llr',
        ['bucket', measureName(report.labelKind, model.target), 'reviews'],
        model.buckets.map(({ bucket, label, range }) => [
          `${bucket} ${label}`,
          range === label ? '' : range,
          count(report.byBucket[bucket].rows),
        ]),
      ),
      ...targetBlocks(report, model.target),
      heading('Accuracy'),
      table(
        'lr',
        ['', 'accuracy', '95% interval'],
        [
          [model.trainer, percent(report.accuracy), percentInterval(report.accuracyInterval)],
          ['majority class', percent(report.majorityAccuracy)],
        ],
      ),
      ...(isLopsided && !report.natural
        ? [
            note(
              'These buckets are uneven, and a model is trained to treat them as even. With --natural it expects the shares of its own data.',
            ),
          ]
        : []),
      heading('Confusion matrix'),
      ...confusionBlocks(
        report,
        model.buckets.map(({ label }) => label),
      ),
      ...trustBlocks(report),
      ...(report.rankCorrelation === null ? [] : [heading('Order'), paragraph(correlation)]),
      ...rankingBlocks(report),
    ],
  };
}

function rankingBlocks({ ranking }: EvaluateReport): Block[] {
  if (!ranking) return [];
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
  ];
}
