import { balanceOf } from '../../evaluation/confusion.js';
import type { BucketFigures, Evaluation } from '../../evaluation/evaluation.js';
import type { Mistake } from '../../evaluation/mistakes.js';
import type { LabelKind } from '../../model/buckets.js';
import { figure, heading, pageOnly, paragraph, table, terminalOnly } from '../document.js';
import type { Block } from '../document.js';
import { band, count, fixed, percent, percentInterval, plural, significant } from '../format.js';
import { clip, inert } from '../terminal/text.js';

export const UPVOTE_NOTICE =
  "The buckets are counts of upvotes, not shares of helpful votes. Counts grow with a review's age and audience, so a model of them mostly learns the date. Training with --labels relative compares each review with those of its product and age instead.";

/** What the buckets' ranges are of. */
export function measureName(kind: LabelKind, target = ''): string {
  return {
    ratio: 'helpful ratio',
    upvotes: 'upvotes',
    relative: 'place among peers',
    number: target,
    class: '',
  }[kind];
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

/** How far a model has come from chance towards being always right, at which it earns each verdict. */
const VERDICTS: [from: number, words: string][] = [
  [0.5, 'The model is of real use here'],
  [0.1, 'The model is of use here for ordering reviews, though not for judging one'],
  [0, 'The model is of little use here'],
];

/** The one sentence that says whether a model is of use. */
export function verdictSentence({ confusion, rows }: Evaluation, noun = 'reviews'): string {
  const { balancedAccuracy, balancedAccuracyInterval: interval, chance } = balanceOf(confusion);
  if (chance === 1)
    return `All ${count(rows)} ${noun} are in one bucket, so they cannot show whether the model is of use.`;
  const skill = (balancedAccuracy - chance) / (1 - chance);
  const verdict = interval[0] > chance ? VERDICTS.find(([from]) => skill >= from)?.[1] : undefined;
  return `${verdict ?? 'The model cannot be shown to beat guessing here'}: its balanced accuracy on ${count(rows)} ${noun} is ${percent(balancedAccuracy)} (95% interval ${percentInterval(interval)}), where chance is ${percent(chance)}.`;
}

export function observedRange({
  lowest,
  highest,
}: Pick<BucketFigures, 'lowest' | 'highest'>): string {
  return lowest === undefined || highest === undefined
    ? ''
    : `${significant(lowest)} to ${significant(highest)}`;
}

const MISTAKES_IN_A_TERMINAL = 3;

export function mistakeBlocks(
  mistakes: Mistake[] = [],
  labels: string[],
  hasVotes: boolean,
): Block[] {
  const items = (length?: number): string[] =>
    mistakes.map(
      ({ actual, predicted, probability, votes, excerpt }) =>
        `${percent(probability, 0)} ${labels[predicted]}, but ${labels[actual]}${hasVotes ? ` by ${plural(votes, 'vote')}` : ''}: ${length ? clip(inert(excerpt), length) : excerpt}`,
    );
  return mistakes.length === 0
    ? []
    : [
        heading('The surest mistakes'),
        terminalOnly({ kind: 'list', items: items(100).slice(0, MISTAKES_IN_A_TERMINAL) }),
        pageOnly({ kind: 'list', items: items() }),
      ];
}

/** The confusion matrix, with counts and row shares, and the figures for each bucket. */
export function confusionBlocks(evaluation: Evaluation, labels: string[]): Block[] {
  const {
    confusion,
    byBucket,
    macroF1,
    logLoss,
    reliability,
    kappa,
    pearson,
    spearman,
    meanAbsoluteError,
  } = evaluation;
  const curves = byBucket.flatMap(({ roc = [] }, at) =>
    roc.map(([x, y]) => ({ x, y, series: labels[at] })),
  );
  const onRatio =
    meanAbsoluteError === undefined || spearman !== undefined
      ? ''
      : ` On the ratio itself: Pearson ${fixed(pearson ?? null, 3)}, mean absolute error ${fixed(meanAbsoluteError, 3)}.`;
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
      {
        type: 'lines',
        caption: 'ROC curves: each bucket against the others',
        data: curves,
        series: labels,
        axes: ['false positives', 'true positives'],
        isSquare: true,
      },
    ),
    table(
      'lr',
      ['bucket', 'precision', 'recall', 'F1', 'ROC AUC'],
      byBucket.map(({ precision, recall, f1, auc }, at) => [
        labels[at],
        percent(precision),
        percent(recall),
        fixed(f1, 3),
        fixed(auc ?? null, 3),
      ]),
    ),
    paragraph(
      `Macro F1 ${fixed(macroF1, 3)}, log loss ${fixed(logLoss, 3)}${kappa === undefined ? '' : `, quadratic weighted kappa ${fixed(kappa, 3)}`}.${onRatio}`,
    ),
  ];
}

/** Accuracy by number of votes, and the reliability table. Both lie flat, to keep a report short. */
export function trustBlocks(
  { byVotes, reliability, calibrationError }: Evaluation,
  of = '',
): Block[] {
  const flat = <Item>(items: Item[], rows: Record<string, (item: Item) => string>): Block => {
    const [header, ...cells] = Object.entries(rows).map(([name, cell]) => [
      name,
      ...items.map(cell),
    ]);
    return table('lr', header, cells);
  };
  const votes = flat(byVotes, {
    votes: band,
    reviews: ({ rows }) => count(rows),
    accuracy: ({ accuracy }) => percent(accuracy),
  });
  return [
    ...(byVotes.length === 0 ? [] : [heading(`Accuracy by number of votes${of}`), votes]),
    heading(
      `Reliability of the probabilities${of} (mean gap ${fixed(calibrationError * 100, 1)} points)`,
    ),
    flat(reliability, {
      stated: ({ predicted }) => percent(predicted, 0),
      'came true': ({ observed }) => percent(observed, 0),
      cases: (bin) => count(bin.count),
    }),
  ];
}
