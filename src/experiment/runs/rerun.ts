import { HelpfulError } from '../../common/errors.js';
import { flatten } from '../../recipes/grid.js';
import { hashInputs } from './hashes.js';
import type { FileHash } from './hashes.js';
import { settingsOf } from '../../recipes/recipe.js';
import type { RunRecord } from './records.js';
import { runExperiment } from '../train.js';
import type { TrainOptions, TrainReport } from '../train.js';

export interface Rerun {
  id: string;
  sameData: boolean;
  /** Whether every figure of the report came out the same. */
  sameNumbers: boolean;
  /** The record's settings that have another value in this release. */
  changedSettings: string[];
  report: TrainReport;
}

/** Runs a record again. `files` stand in for its own, where those have moved. */
export async function rerun(
  record: RunRecord,
  files: readonly string[],
  options: TrainOptions,
): Promise<Rerun> {
  const isHashed = record.files.every(({ hash }) => hash !== null);
  const hasTable = flatten(record.recipe).some(([key]) => key === 'data.table');
  if (files.length === 0 && !isHashed && !hasTable) {
    throw new HelpfulError(
      `The run ${record.id} read from a pipe.`,
      `Give the data again: helpful runs rerun ${record.id} FILE`,
    );
  }
  const run = await runExperiment(files, { ...options, recipe: record.recipe });
  const hashesOf = (data: FileHash[]): string => data.map(({ hash }) => hash).join();
  const numbersOf = ({ models }: TrainReport): string =>
    JSON.stringify(
      models.map(({ train, test }) => [train.confusion, test.confusion, test.logLoss.toFixed(6)]),
    );
  const now = new Map(flatten(settingsOf(run.recipe)));
  const hasChanged = ([key, value]: [string, string]): boolean =>
    !key.startsWith('data.') && now.get(key) !== value;
  return {
    id: record.id,
    sameData: isHashed && hashesOf(await hashInputs(run)) === hashesOf(record.files),
    sameNumbers: numbersOf(run.report) === numbersOf(record.report),
    changedSettings: flatten(record.recipe)
      .filter(hasChanged)
      .map(([key]) => key),
    report: run.report,
  };
}
