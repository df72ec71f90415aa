import type { Command } from 'commander';
import { HelpfulError, UsageError } from '../../common/errors.js';
import { rerun } from '../../experiment/runs/rerun.js';
import { differences, findRun, listRuns, runsFolder } from '../../experiment/runs/records.js';
import { comparisonDocument, runDocument, runListDocument } from '../../report/documents/runs.js';
import { trainDocument } from '../../report/documents/train.js';
import { suggest } from '../../common/suggest.js';
import { observer, tell } from '../console.js';
import { observed, withJson, withThreads } from '../flags.js';
import type { OutputFlags } from '../flags.js';
import { show } from '../output.js';

const RUN_HELP = 'a name, an id or a part of one, "last", or a record\'s path';

export function define(command: Command): void {
  const list = command
    .command('list', { isDefault: true })
    .description('list the runs (the default)');
  withJson(list.allowExcessArguments()).action(async (flags: OutputFlags) => {
    const stray = list.args.at(0);
    if (stray !== undefined)
      throw new UsageError(
        `"${stray}" is not a command of runs.`,
        suggest(
          stray,
          command.commands.map((each) => each.name()),
        ),
      );
    const records = await listRuns(observer);
    await show(records, runListDocument(records, runsFolder()), flags);
  });

  withJson(
    command
      .command('show')
      .description("print a run's record and report")
      .argument('<run>', RUN_HELP),
  ).action(async (name: string, flags: OutputFlags) => {
    const record = await findRun(name);
    await show(record, runDocument(record), flags);
  });

  const compare = command
    .command('compare')
    .description('put runs side by side, with the settings that differ');
  withJson(
    compare.argument('<run>', RUN_HELP).argument('<others...>', 'the runs to compare it with'),
  ).action(async (name: string, others: string[], flags: OutputFlags) => {
    const runs = await Promise.all([name, ...others].map(findRun));
    await show(
      { runs, differences: differences(runs) },
      comparisonDocument(runs, differences(runs)),
      flags,
    );
  });

  const again = command
    .command('rerun')
    .description('run a record again, and check that the numbers are the same')
    .argument('<run>', RUN_HELP)
    .argument('[files...]', 'its data, if that has moved')
    .option('--test <file>', 'its test file, if that has moved')
    .option('--out <file>', 'save the model here');
  withThreads(withJson(again)).action(runAgain);
}

async function runAgain(
  name: string,
  files: string[],
  flags: OutputFlags & { test?: string; out?: string; threads?: number },
): Promise<void> {
  const record = await findRun(name);
  const result = await rerun(record, files, observed(flags));
  await show(result, trainDocument(result.report), flags);
  if (result.sameNumbers) {
    tell(`The numbers are the same as in the run ${record.id}.`);
    return;
  }
  const changed =
    result.changedSettings.length > 0
      ? `These settings are read otherwise now: ${result.changedSettings.join(', ')}. `
      : '';
  throw new HelpfulError(
    `The numbers differ from those of the run ${record.id}.`,
    result.sameData
      ? `${changed}The data is the same, so use the version that recorded it: ${record.packageVersion}.`
      : 'The data has changed since, or came from a table or a pipe. Give the original files.',
  );
}
