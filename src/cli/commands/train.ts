import type { Command } from 'commander';
import { messageOf } from '../../common/errors.js';
import { recordRun } from '../../experiment/runs/records.js';
import { isSyntheticSample } from '../../experiment/options.js';
import { runExperiment } from '../../experiment/train.js';
import { trainDocument } from '../../report/documents/train.js';
import { keywords } from '../../experiment/keywords/keywords.js';
import { observer, tell } from '../console.js';
import { FILES_HELP, withCluster, withHtml, withReading } from '../flags.js';
import type { OutputFlags } from '../flags.js';
import { checkOutputs, show } from '../output.js';
import { recipeOptions, withRecipe } from '../recipe-flags.js';
import type { RecipeFlags } from '../recipe-flags.js';
import { repeated, wholeNumber } from '../values.js';

interface Flags extends RecipeFlags, OutputFlags {
  test?: string[];
  out?: string;
  name?: string;
  learningCurve?: boolean;
  saveSample?: string;
}

export function define(command: Command): void {
  command
    .argument('[files...]', `${FILES_HELP} (default: a synthetic sample)`)
    .option('--out <file>', "save the best model here (default: beside the run's record)")
    .option('--test <file>', 'test on this file, and train on all of the others', repeated)
    .option(
      '--folds <k>',
      'cross-validate instead of holding out one test set',
      wholeNumber(2, 100),
    )
    .option('--learning-curve', 'show whether more reviews would help')
    .option('--name <name>', 'what to call this run in "helpful runs"')
    .option('--save-sample <folder>', 'save the sampled rows as train.parquet and test.parquet');
  withCluster(withReading(withRecipe(withHtml(command)))).action(run);
}

async function run(files: string[], flags: Flags): Promise<void> {
  await checkOutputs(files, flags);
  const result = await runExperiment(files, await recipeOptions(flags));
  // A folder that can't take the record is no reason to lose the report.
  const record = await recordRun(result, flags.out === undefined, flags.name).catch(
    (error: unknown) => {
      observer.onWarning(
        `The run is not recorded. ${messageOf(error).split('\n')[0]} HELPFUL_RUNS names another folder.`,
      );
    },
  );
  await show(
    result.report,
    trainDocument(result.report, await keywords([], { model: result.model })),
    flags,
    result.inputs.map(({ name, path }) =>
      path && isSyntheticSample(path) ? 'the generated sample' : name,
    ),
  );
  const model = flags.out ?? record?.modelPath;
  if (model !== undefined) tell(`Saved the model as ${model}`);
  if (record) tell(`Recorded the run as ${record.id}${flags.name ? `, named ${flags.name}` : ''}`);
}
