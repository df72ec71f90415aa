import { HelpfulError } from '../../common/errors.js';
import { accuracyOf, balanceOf, figuresByBucket } from '../../evaluation/confusion.js';
import { paragraph, table } from '../../report/document.js';
import { count, percent, plural } from '../../report/format.js';
import { renderText } from '../../report/terminal/render.js';
import { sum } from '../../math/sum.js';
import { checkLengths, classesOf } from './inputs.js';
import type { Label } from './inputs.js';

/**
 * Counts predictions against the truth. As a string, it is a table with the metrics.
 *
 * @example
 * const matrix = new ConfusionMatrix(['bad', 'good', 'good'], ['bad', 'bad', 'good']);
 * matrix.counts; // [[1, 0], [1, 1]]
 */
export class ConfusionMatrix<Own extends Label = Label> {
  readonly classes: Own[];
  /** As [actual][predicted]. */
  readonly counts: number[][];
  readonly accuracy: number;
  /** The mean recall of the classes that occur, which uneven classes cannot flatter. */
  readonly balancedAccuracy: number;
  readonly macroF1: number;
  readonly byClass: { label: Own; rows: number; precision: number; recall: number; f1: number }[];

  /** `classes` gives their order. By default they are sorted. */
  constructor(actual: ArrayLike<Own>, predicted: ArrayLike<Own>, classes?: readonly Own[]) {
    checkLengths({ 'actual labels': actual, predictions: predicted });
    if (actual.length === 0)
      throw new HelpfulError('There are no predictions.', 'Give at least one.');
    const found = classesOf([...Array.from(actual), ...Array.from(predicted)]);
    const unlisted = found.find((label) => classes && !classes.includes(label));
    if (unlisted !== undefined)
      throw new HelpfulError(
        `The label ${String(unlisted)} is not among the classes.`,
        'Add it to them.',
      );
    this.classes = [...new Set(classes ?? found)];
    const places = new Map(this.classes.map((label, at) => [label, at]));
    this.counts = this.classes.map(() => this.classes.map(() => 0));
    for (let row = 0; row < actual.length; row++)
      this.counts[places.get(actual[row]) ?? 0][places.get(predicted[row]) ?? 0]++;
    this.accuracy = accuracyOf(this.counts);
    this.balancedAccuracy = balanceOf(this.counts).balancedAccuracy;
    this.byClass = figuresByBucket(this.counts).map((figures, at) => ({
      label: this.classes[at],
      rows: sum(this.counts[at]),
      ...figures,
    }));
    this.macroF1 = sum(this.byClass.map(({ f1 }) => f1)) / this.classes.length;
  }

  toString(): string {
    const rows = this.byClass.map(({ label, precision, recall, f1 }, at) => [
      String(label),
      ...this.counts[at].map(count),
      ...[precision, recall, f1].map((share) => percent(share)),
    ]);
    return renderText({
      title: `Confusion matrix of ${plural(sum(this.counts.map(sum)), 'row')}`,
      blocks: [
        table(
          'tr',
          ['actual \\ predicted', ...this.classes.map(String), 'precision', 'recall', 'F1'],
          rows,
        ),
        paragraph(
          `Accuracy ${percent(this.accuracy)}, balanced accuracy ${percent(this.balancedAccuracy)}, macro F1 ${percent(this.macroF1)}.`,
        ),
      ],
    });
  }
}
