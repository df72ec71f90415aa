import type { TransferCell, TransferReport } from '../../experiment/transfer.js';
import { sum } from '../../math/sum.js';
import { figure, heading, note, paragraph, table, terminalOnly } from '../document.js';
import type { Block, Document } from '../document.js';
import { count, fixed, NONE, percent } from '../format.js';
import { readingBlocks } from './reading.js';

function withReach({ accuracy, accuracyInterval: interval }: TransferCell): string {
  return interval ? `${percent(accuracy)} ±${fixed(50 * (interval[1] - interval[0]), 1)}` : NONE;
}

export function transferDocument({
  recipe,
  seed,
  data,
  categories,
  matrix,
}: TransferReport): Document {
  const names = categories.map(({ category }, at) => `${at + 1} ${category}`);
  const numbers = categories.map((_, at) => String(at + 1));
  const meanOf = (valueOf: (cell: TransferCell) => number | null, isOwn: boolean): number => {
    // A category that can be compared with no other is left out of both means.
    const isComparable = (cells: TransferCell[]): boolean =>
      cells.filter((cell) => valueOf(cell) !== null).length > 1;
    const values = matrix.flatMap((cells, row) =>
      cells
        .filter((_, column) => isComparable(cells) && (row === column) === isOwn)
        .flatMap((cell) => valueOf(cell) ?? []),
    );
    return sum(values) / values.length;
  };
  const grid = (
    title: string,
    valueOf: (cell: TransferCell) => number | null,
    format: (cell: TransferCell) => string,
  ): Block[] => [
    heading(title),
    terminalOnly(
      table(
        'tr',
        ['trained \\ tested on', ...numbers],
        matrix.map((cells, row) => [names[row], ...cells.map((cell) => format(cell))]),
      ),
    ),
    figure({
      type: 'heatmap',
      caption: 'Each row is one model',
      rows: names,
      columns: numbers,
      cells: matrix.map((cells) =>
        cells.map((cell) => ({ value: valueOf(cell), text: format(cell).replace(' ', '\n') })),
      ),
      rowAxis: 'trained on',
      columnAxis: 'tested on',
    }),
  ];
  const accuracyOf = (cell: TransferCell): number | null => cell.accuracy;
  const correlationOf = (cell: TransferCell): number | null => cell.rankCorrelation;
  const finding = Number.isNaN(meanOf(accuracyOf, false))
    ? `On average, a model's rank correlation is ${fixed(meanOf(correlationOf, true), 2)} in its own category and ${fixed(meanOf(correlationOf, false), 2)} in another.`
    : `On average, a model is right on ${percent(meanOf(accuracyOf, true))} of reviews in its own category, and on ${percent(meanOf(accuracyOf, false))} in another, where chance is ${percent(meanOf((cell) => cell.chance, true))}.`;
  const hasUpvotes = categories.some(({ labelKind }) => labelKind === 'upvotes');
  return {
    title: `Transfer between categories: recipe ${recipe}, seed ${seed}`,
    finding,
    blocks: [
      paragraph(finding),
      ...readingBlocks(data),
      table(
        'tlr',
        ['category', 'labels', 'train', 'test', 'folds', 'chance'],
        categories.map(({ labelKind, train, test, folds }, at) => [
          names[at],
          labelKind,
          count(train),
          count(test),
          String(folds ?? NONE),
          percent(matrix[at][at].chance),
        ]),
      ),
      ...grid('Accuracy', accuracyOf, withReach),
      note('Each ± is the reach of a 95% interval.'),
      ...(hasUpvotes
        ? [
            note(
              'Vote ratios and upvote counts make different buckets, so between those only the order can be compared.',
            ),
          ]
        : []),
      ...grid('Rank correlation of the score with the votes', correlationOf, (cell) =>
        fixed(cell.rankCorrelation, 2),
      ),
    ],
  };
}
