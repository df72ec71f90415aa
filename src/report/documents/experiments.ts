import type { differences, RunRecord } from '../../experiment/runs.js';
import type { TrainedModel } from '../../experiment/train.js';
import type { TuneReport } from '../../experiment/tune.js';
import { heading, note, paragraph, table } from '../document.js';
import type { Document } from '../document.js';
import { count, fixed, NONE, percent, percentInterval, plural, signed } from '../format.js';
import { funnelBlocks } from './reading.js';
import { nameOf, trainDocument } from './train.js';

const TRIALS_SHOWN = 10;

export function tuneDocument({ data, rows, trials }: TuneReport): Document {
  const ranked = trials.toSorted((a, b) => a.logLoss - b.logLoss);
  const shown = ranked.filter((trial, place) => place < TRIALS_SHOWN || trial === trials[0]);
  return {
    title: `${plural(trials.length, 'trial')}, each fitted on ${count(rows.fit)} rows and validated on ${count(rows.validation)}`,
    blocks: [
      ...funnelBlocks([['', data]]),
      table(
        'rrlt',
        ['log loss', 'change', 'trainer', 'settings'],
        shown.map((trial) => [
          fixed(trial.logLoss, 4),
          signed(trial.logLoss - trials[0].logLoss, 4),
          trial.trainer,
          trial.changes || 'as given',
        ]),
      ),
      note(
        'The best of many trials flatters itself. Train with the new recipe to see its figures on the test rows.',
      ),
    ],
  };
}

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
      record.report.recipe,
      record.data.map(({ file }) => file.replace(/.*\//, '')).join(' '),
      percent(test.accuracy),
      fixed(test.logLoss, 3),
    ];
  });
  return {
    title: `${plural(records.length, 'run')} in ${folder}`,
    blocks: [table('lttr', ['run', 'recipe', 'data', 'accuracy', 'log loss'], rows)],
  };
}

export function runDocument({ id, time, version, data, seconds, report }: RunRecord): Document {
  const { title, blocks } = trainDocument(report);
  return {
    title: `Run ${id}: ${title}`,
    blocks: [
      paragraph(
        `Recorded ${time.slice(0, 19).replace('T', ' ')} UTC by version ${version}. It took ${fixed(seconds.reading, 1)} s to read and ${fixed(seconds.fitting, 1)} s to fit. Its whole recipe is in --json.`,
      ),
      table(
        'trl',
        ['file', 'bytes', 'hash'],
        data.map(({ file, bytes, hash }) => [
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
  const header = ['', ...records.map(({ id }) => id)];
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
