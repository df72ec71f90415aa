import type { Importance } from '../../evaluation/importance.js';
import type { Estimate } from '../../evaluation/intervals.js';
import type { LearningCurve } from '../../experiment/diagnostics.js';
import type { Outlook } from '../../experiment/outlook.js';
import type { TrainedModel } from '../../experiment/train.js';
import { figure, heading, note, paragraph, table, terminalOnly } from '../document.js';
import type { Block, Cell, Chart } from '../document.js';
import { count, difference, fixed, listed, percent, percentInterval, signed } from '../format.js';

const CASES = { product: 'new products', time: 'the latest reviews' };
const IMPORTANCE_ROWS = { terminal: 6, page: 12 };

type Named = Estimate & { name: string };

function lossChart(caption: string, items: Named[]): Chart & { caption: string } {
  const data = items.map(({ name, value, interval }) => ({ label: name, value, interval }));
  return { type: 'bars', caption, axis: 'rise in log loss', data };
}

export function outlookBlocks(outlook: Outlook[] = []): Block[] {
  if (outlook.length === 0) return [];
  return [
    heading('What to expect once deployed'),
    table(
      'lr',
      ['on', 'balanced accuracy', '95% interval', 'train', 'test'],
      outlook.map((each) => [
        CASES[each.on],
        percent(each.balancedAccuracy),
        percentInterval(each.balancedAccuracyInterval),
        count(each.train),
        count(each.test),
      ]),
    ),
    note(
      "The model reads history, which in a random split includes a product's later reviews. These two were trained again without that advantage.",
    ),
  ];
}

export function outlookSentence(outlook: Outlook[] = []): string {
  const cases = outlook.map(
    ({ on, balancedAccuracy }) => `${percent(balancedAccuracy)} on ${CASES[on]}`,
  );
  return cases.length === 0 ? '' : ` Expect ${listed(cases)}.`;
}

export function importanceBlocks(importance?: Importance | null): Block[] {
  if (!importance) return [];
  const { groups, features } = importance;
  const cells = (each?: Named): Cell[] => (each ? [each.name, signed(each.value, 3)] : ['', '']);
  return [
    heading('Importance: the rise in log loss when shuffled'),
    terminalOnly(
      table(
        'trtr',
        ['group', '', 'feature', ''],
        features
          .slice(0, IMPORTANCE_ROWS.terminal)
          .map((each, at) => [...cells(groups.at(at)), ...cells(each)]),
      ),
    ),
    figure(
      lossChart('By group, with 95% intervals', groups),
      lossChart('The leading features', features.slice(0, IMPORTANCE_ROWS.page)),
    ),
  ];
}

export function learningCurveBlocks(curve?: LearningCurve): Block[] {
  if (!curve) return [];
  const { points, lastDoubling } = curve;
  return [
    heading('Would more reviews help?'),
    paragraph(
      lastDoubling
        ? doublingSentence(lastDoubling.logLoss)
        : 'There are too few to tell, which means yes.',
    ),
    table(
      'r',
      ['train', 'balanced accuracy', 'log loss'],
      points.map(({ train, balancedAccuracy, logLoss }) => [
        count(train),
        percent(balancedAccuracy),
        fixed(logLoss, 3),
      ]),
    ),
    figure({
      type: 'lines',
      caption: 'Learning curve, with 95% intervals',
      axes: ['training reviews', 'balanced accuracy'],
      data: points.map((each) => ({
        x: each.train,
        y: each.balancedAccuracy,
        interval: each.balancedAccuracyInterval,
        series: 'test rows',
      })),
    }),
  ];
}

/** A gain in log loss below this is not worth collecting data for. */
const SLIGHT = 0.01;

function doublingSentence({ value, interval }: Estimate): string {
  const answer =
    interval[1] < 0
      ? value < -SLIGHT
        ? 'Yes'
        : 'A little'
      : interval[0] < -SLIGHT
        ? 'Perhaps, but the test rows are too few to tell'
        : 'No';
  return `${answer}: the last doubling changed the log loss by ${difference(value, interval, 1, 3)}.`;
}

function ablated(models: TrainedModel[]): (Named & { accuracy: Estimate })[] {
  return models
    .flatMap(({ variant: name, difference: change }) =>
      change ? { name, ...change.logLoss, accuracy: change.accuracy } : [],
    )
    .sort((a, b) => b.value - a.value);
}

export function ablationSentence(models: TrainedModel[]): string {
  const names = (test: (each: Named) => boolean): string =>
    listed(
      ablated(models)
        .filter(test)
        .map(({ name }) => `"${name}"`),
    );
  const parts = {
    'The model is clearly worse with': names(({ interval }) => interval[0] > 0),
    'It is clearly better with': names(({ interval }) => interval[1] < 0),
    'These rows show no clear change with': names(
      ({ interval }) => interval[0] <= 0 && interval[1] >= 0,
    ),
  };
  return Object.entries(parts)
    .flatMap(([opening, list]) => (list ? `${opening} ${list}.` : []))
    .join(' ');
}

export function ablationBlocks(models: TrainedModel[]): Block[] {
  const changes = ablated(models);
  const largest = Math.max(...changes.map(({ value }) => value));
  return [
    heading(
      `Changes from "${models.find((model) => !model.difference)?.variant ?? ''}", with paired 95% intervals`,
    ),
    table(
      'tr',
      ['', 'accuracy, points', 'log loss'],
      changes.map(({ name, value, interval, accuracy }) => [
        name,
        difference(accuracy.value, accuracy.interval, 100, 1),
        difference(value, interval, 1, 3),
      ]),
    ),
    terminalOnly(
      table(
        'trl',
        ['', 'rise in log loss'],
        changes.map(({ name, value }) => [
          name,
          signed(value, 3),
          { bar: Math.max(0, value / largest) },
        ]),
      ),
    ),
    figure(lossChart('What each change costs, with 95% intervals', changes)),
    heading('Conclusion'),
    paragraph(ablationSentence(models)),
  ];
}
