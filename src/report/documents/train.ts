import type { DataCounts } from '../../sampling/labels.js';
import type { TrainedModel, TrainReport } from '../../experiment/train.js';
import type { KeywordsReport } from '../../experiment/keywords/keywords.js';
import { heading, note, pageOnly, paragraph, table } from '../document.js';
import type { Block, Document } from '../document.js';
import { count, difference, fixed, percent, percentInterval } from '../format.js';
import {
  ablationBlocks,
  ablationSentence,
  importanceBlocks,
  learningCurveBlocks,
  outlookBlocks,
  outlookSentence,
} from './diagnostics.js';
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
import { keywordFigure } from './keywords.js';
import { funnelBlocks } from './reading.js';

const SYNTHETIC_NOTICE =
  'This run used a synthetic sample, so its accuracy says nothing about real reviews. For real data, name a file: helpful train reviews_Electronics_5.json.gz';

const BALANCE = {
  cut: 'Every bucket is cut to the smallest.',
  weight: 'Training rows are weighted so that the buckets count equally.',
  weightByCategory:
    'Training rows are weighted so that the buckets count equally in each category.',
  none: 'The buckets keep their natural shares.',
};

export function nameOf({ trainer, variant }: Pick<TrainedModel, 'trainer' | 'variant'>): string {
  return `${trainer} ${variant}`.trim();
}

export function trainDocument(report: TrainReport, keywords?: KeywordsReport): Document {
  const { data, testData, buckets, models, labels } = report;
  const chosen = models.find((model) => model.chosen) ?? models[0];
  const sets: [string, DataCounts][] = testData
    ? [
        ['training files', data],
        ['test files', testData],
      ]
    : [['', data]];
  const verdict = verdictSentence(chosen.test, 'test reviews') + outlookSentence(report.outlook);
  const finding = report.ablation ? ablationSentence(models) : verdict;
  return {
    title: `Recipe ${report.recipe}, seed ${report.seed}`,
    finding,
    blocks: [
      ...(report.synthetic ? [paragraph(SYNTHETIC_NOTICE, 'warning')] : []),
      paragraph(verdict),
      heading('Rows'),
      ...funnelBlocks(sets, labels.target),
      heading('Buckets'),
      ...(labels.kind === 'upvotes' ? [paragraph(UPVOTE_NOTICE, 'warning')] : []),
      table(
        'lllr',
        [
          'bucket',
          measureName(labels.kind, labels.target),
          labels.kind === 'class' ? '' : 'observed',
          'reviews',
          'train',
          'test',
        ],
        [
          ...buckets.map(({ bucket, label, range, reviews, train, test, ...ends }) => [
            `${bucket} ${label}`,
            range === label ? '' : range,
            observedRange(ends),
            count(reviews),
            count(train),
            count(test),
          ]),
          [
            'all',
            '',
            '',
            count(data.labelled),
            count(report.split.train),
            count(report.split.test),
          ],
        ],
      ),
      note(splitSentence(report)),
      ...targetBlocks(chosen.test, labels.target),
      ...accuracyBlocks(models, chosen),
      ...(report.ablation ? ablationBlocks(models) : detailBlocks(report, chosen, keywords)),
    ],
  };
}

function detailBlocks(
  report: TrainReport,
  chosen: TrainedModel,
  keywords?: KeywordsReport,
): Block[] {
  const { models, labels } = report;
  return [
    ...differenceBlocks(models),
    ...outlookBlocks(report.outlook),
    ...models.flatMap((model) => [
      heading(`${nameOf(model)}: test rows`),
      ...confusionBlocks(model.test, model.bucketLabels),
      ...(report.split.weighted
        ? [note('The matrix counts rows, while precision and F1 weight the buckets equally.')]
        : []),
    ]),
    ...trustBlocks(chosen.test, models.length > 1 ? `: ${nameOf(chosen)}` : ''),
    ...importanceBlocks(report.importance),
    ...mistakeBlocks(report.mistakes, chosen.bucketLabels, labels.target === undefined),
    ...learningCurveBlocks(report.learningCurve),
    ...(keywords
      ? [pageOnly(heading('Keywords of the training rows')), keywordFigure(keywords)]
      : []),
  ];
}

function splitSentence({ split: { by, folds, balance, weighted }, labels }: TrainReport): string {
  const split = {
    random: 'Split at random within each bucket',
    product: 'Split by product',
    time: 'Split by time, with the latest reviews for testing',
    file: 'Tested on every labelled row of the test files; training rows that repeat one count as repeated',
  }[by];
  const inFolds = folds
    ? `, in ${folds} folds: test figures are pooled over them, and the model is trained on the whole sample`
    : '';
  return `${split}${inFolds}. ${weighted ? BALANCE[balance].replace('Training rows', 'Training and test rows') : BALANCE[balance]}${labels.minVotes > 1 ? ` Reviews with fewer than ${labels.minVotes} votes count as unvoted.` : ''}`;
}

function shareTrainer(models: TrainedModel[]): boolean {
  return models.length > 1 && models.every(({ trainer }) => trainer === models[0].trainer);
}

function shortName(model: TrainedModel, among: TrainedModel[]): string {
  return shareTrainer(among) ? model.variant : nameOf(model);
}

function accuracyBlocks(models: TrainedModel[], chosen: TrainedModel): Block[] {
  const isAlone = models.length === 1;
  const rows = models.map((model) => [
    `${isAlone ? '' : model.chosen ? '* ' : '  '}${shortName(model, models)}`,
    percent(model.train.accuracy),
    percent(model.test.accuracy),
    percentInterval(model.test.accuracyInterval),
    fixed(model.test.macroF1, 3),
    fixed(model.test.logLoss, 3),
  ]);
  // Models of other samples in a grid have no difference either, and come after the reference.
  const [reference, ...ofOtherSamples] = models.filter((model) => !model.difference);
  const majorities = new Map(
    [reference, ...ofOtherSamples].map(({ test }) => [
      `of ${test.byBucket.length}, in ${count(test.rows)}`,
      test.majorityAccuracy,
    ]),
  );
  const kept = ofOtherSamples.length > 0 ? 'of those with the first labels and sampling, it' : 'it';
  return [
    heading(shareTrainer(models) ? `Accuracy of ${chosen.trainer}` : 'Accuracy'),
    table(
      'tr',
      ['', 'train', 'test', '95% interval', 'macro F1', 'log loss'],
      [
        ...rows,
        ...[...majorities].map(([name, share]) => [
          `${isAlone ? '' : '  '}majority ${majorities.size > 1 ? name : 'class'}`,
          '',
          percent(share),
        ]),
      ],
    ),
    ...(isAlone
      ? []
      : [note(`* is the model kept: ${kept} had the lowest log loss on held-out training rows.`)]),
  ];
}

function differenceBlocks(models: TrainedModel[]): Block[] {
  const reference = models.find((model) => !model.difference) ?? models[0];
  const rows = models.flatMap((model) => {
    if (!model.difference) return [];
    const { accuracy, logLoss } = model.difference;
    return [
      [
        shortName(model, models),
        difference(accuracy.value, accuracy.interval, 100, 1),
        difference(logLoss.value, logLoss.interval, 1, 3),
      ],
    ];
  });
  return rows.length === 0
    ? []
    : [
        heading(`Differences from ${shortName(reference, models)}, with paired 95% intervals`),
        table('tr', ['', 'accuracy, points', 'log loss'], rows),
      ];
}
