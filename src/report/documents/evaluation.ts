import type { Evaluation } from '../../evaluation/evaluation.js';
import type { LabelKind } from '../../model/buckets.js';
import { figure, heading, paragraph, table, terminalOnly } from '../document.js';
import type { Block } from '../document.js';
import { band, count, fixed, percent, percentInterval, significant } from '../format.js';

export const UPVOTE_NOTICE =
  "The buckets are counts of upvotes, not shares of helpful votes. Counts also grow with a review's age and audience.";

/** What the buckets' ranges are of. */
export function measureName(kind: LabelKind, target = ''): string {
  return { ratio: 'helpful ratio', upvotes: 'upvotes', number: target, class: '' }[kind];
}

/** For a target: how well a number is estimated, and how well each flag is told. */
export function targetBlocks(
  { pearson, spearman, meanAbsoluteError, flags = [] }: Evaluation,
  target?: string,
): Block[] {
  const tested = flags.filter(({ rows }) => rows > 0);
  return [
    ...(target === undefined || meanAbsoluteError === undefined
      ? []
      : [
          heading(`Estimates of ${target}`),
          table(
            'r',
            ['Pearson', 'Spearman', 'mean absolute error'],
            [
              [
                fixed(pearson ?? null, 3),
                fixed(spearman ?? null, 3),
                significant(meanAbsoluteError),
              ],
            ],
          ),
        ]),
    ...(tested.length === 0
      ? []
      : [
          heading('Flags'),
          table(
            'tr',
            ['', 'reviews', 'yes', 'ROC AUC'],
            tested.map(({ flag, rows, positives, auc }) => [
              flag,
              count(rows),
              count(positives),
              fixed(auc, 3),
            ]),
          ),
        ]),
  ];
}

export function accuracySentence({
  accuracy,
  accuracyInterval,
  majorityAccuracy,
  rows,
}: Evaluation): string {
  return `right on ${percent(accuracy)} of ${count(rows)} reviews (95% interval ${percentInterval(accuracyInterval)}), against ${percent(majorityAccuracy)} for always naming the largest bucket`;
}

/** The confusion matrix, with counts and row shares, and the figures for each bucket. */
export function confusionBlocks(evaluation: Evaluation, labels: string[]): Block[] {
  const { confusion, byBucket, macroF1, logLoss, reliability } = evaluation;
  const shareOf = (actual: number, predicted: number): number =>
    confusion[actual][predicted] / byBucket[actual].rows;
  const cells = confusion.map((counts, actual) =>
    counts.map((value, predicted) => ({
      value: shareOf(actual, predicted) || 0,
      text: `${count(value)}\n${percent(shareOf(actual, predicted), 0)}`,
    })),
  );
  return [
    terminalOnly(
      table(
        'lr',
        ['actual \\ predicted', ...labels],
        confusion.map((counts, actual) => [
          labels[actual],
          ...counts.map(
            (value, predicted) =>
              `${count(value)} ${percent(shareOf(actual, predicted)).padStart(6)}`,
          ),
        ]),
      ),
    ),
    figure(
      {
        type: 'heatmap',
        caption: 'Actual against predicted, with shares of each row',
        rows: labels,
        columns: labels,
        cells,
        rowAxis: 'actual',
        columnAxis: 'predicted',
      },
      {
        type: 'calibration',
        caption: 'Stated probability against how often it came true',
        points: reliability,
      },
    ),
    table(
      'lr',
      ['bucket', 'precision', 'recall', 'F1'],
      byBucket.map(({ precision, recall, f1 }, at) => [
        labels[at],
        percent(precision),
        percent(recall),
        fixed(f1, 3),
      ]),
    ),
    paragraph(`Macro F1 ${fixed(macroF1, 3)}, log loss ${fixed(logLoss, 3)}.`),
  ];
}

/** Accuracy by number of votes, and the reliability table. */
export function trustBlocks(
  { byVotes, reliability, calibrationError }: Evaluation,
  of = '',
): Block[] {
  return [
    ...(byVotes.length === 0
      ? []
      : [
          heading(`Accuracy by number of votes${of}`),
          table(
            'r',
            ['votes', 'reviews', 'accuracy'],
            byVotes.map((each) => [band(each), count(each.rows), percent(each.accuracy)]),
          ),
        ]),
    heading(`Reliability of the probabilities${of}`),
    table(
      'r',
      ['stated', 'cases', 'mean stated', 'came true'],
      reliability.map((bin) => [
        `${fixed(bin.from * 100, 0)}-${percent(bin.to, 0)}`,
        count(bin.count),
        percent(bin.predicted),
        percent(bin.observed),
      ]),
    ),
    paragraph(`The mean gap is ${fixed(calibrationError * 100, 1)} points.`),
  ];
}
