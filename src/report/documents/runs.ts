import type { differences, RunRecord } from '../../experiment/runs/records.js';
import type { TrainedModel } from '../../experiment/train.js';
import { heading, note, paragraph, table } from '../document.js';
import type { Document } from '../document.js';
import { count, fixed, NONE, percent, percentInterval, plural } from '../format.js';
import { nameOf, trainDocument } from './train.js';

function chosenOf({ report }: RunRecord): TrainedModel {
  return report.models.find(({ chosen }) => chosen) ?? report.models[0];
}

export function runListDocument(records: RunRecord[], folder: string): Document {
  if (records.length === 0)
    return {
      title: `There are no runs in ${folder}. "helpful train" records each one there.`,
      blocks: [],
    };
  const rows = records.map((record) => {
    const { test } = chosenOf(record);
    return [
      record.id,
      record.name ?? '',
      record.report.recipe,
      record.files.map(({ file }) => file.replace(/.*\//, '')).join(' '),
      percent(test.accuracy),
      fixed(test.logLoss, 3),
    ];
  });
  return {
    title: `${plural(records.length, 'run')} in ${folder}`,
    blocks: [
      table(
        'ltttr',
        [
          'run',
          records.some(({ name }) => name) ? 'name' : '',
          'recipe',
          'data',
          'accuracy',
          'log loss',
        ],
        rows,
      ),
    ],
  };
}

export function runDocument({
  id,
  name,
  time,
  packageVersion,
  files,
  seconds,
  report,
}: RunRecord): Document {
  const { title, blocks } = trainDocument(report);
  return {
    title: `Run ${id}${name ? ` (${name})` : ''}: ${title}`,
    blocks: [
      paragraph(
        `Recorded ${time.slice(0, 19).replace('T', ' ')} UTC by version ${packageVersion}. It took ${fixed(seconds.reading, 1)} s to read and ${fixed(seconds.fitting, 1)} s to fit. Its whole recipe is in --json.`,
      ),
      table(
        'trl',
        ['file', 'bytes', 'hash'],
        files.map(({ file, bytes, hash }) => [
          file.replace(/.*\//, ''),
          bytes === null ? NONE : count(bytes),
          hash?.replace(/(:.{12}).*/, '$1') ?? NONE,
        ]),
      ),
      ...blocks,
    ],
  };
}

export function comparisonDocument(
  records: RunRecord[],
  differing: ReturnType<typeof differences>,
): Document {
  const header = ['', ...records.map(({ id, name }) => name ?? id)];
  const row = (
    name: string,
    valueOf: (model: TrainedModel, record: RunRecord) => string,
  ): string[] => [name, ...records.map((record) => valueOf(chosenOf(record), record))];
  return {
    title: `${plural(records.length, 'run')}, each by the model that it kept`,
    blocks: [
      table('lt', header, [
        row('model', nameOf),
        row('train rows', ({ train }) => count(train.rows)),
        row('test rows', ({ test }) => count(test.rows)),
        row('accuracy', ({ test }) => percent(test.accuracy)),
        row('95% interval', ({ test }) => percentInterval(test.accuracyInterval)),
        row('macro F1', ({ test }) => fixed(test.macroF1, 3)),
        row('log loss', ({ test }) => fixed(test.logLoss, 3)),
        row('seconds', (_, { seconds }) => fixed(seconds.reading + seconds.fitting, 1)),
      ]),
      ...(new Set(records.map((record) => chosenOf(record).test.rows)).size > 1
        ? [
            note(
              'They were tested on different rows, so allow for the intervals. train --test gives runs the same ones.',
            ),
          ]
        : []),
      heading('What differs'),
      differing.length === 0
        ? paragraph('Nothing: the recipes and the data are the same.')
        : table(
            't',
            header,
            differing.map(({ setting, values }) => [
              setting,
              ...values.map((value) => value ?? NONE),
            ]),
          ),
    ],
  };
}
