import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { tune } from '../../experiment/tune.js';
import type { TuneOptions } from '../../experiment/tune.js';
import { tuneDocument } from '../../report/documents/tune.js';
import { tell } from '../console.js';
import { FILES_HELP, withCluster, withJson, withReading } from '../flags.js';
import type { OutputFlags } from '../flags.js';
import { show } from '../output.js';
import { recipeOptions, withRecipe } from '../recipe-flags.js';
import type { RecipeFlags } from '../recipe-flags.js';
import { seconds, wholeNumber } from '../values.js';

type Flags = RecipeFlags & OutputFlags & Pick<TuneOptions, 'time' | 'trials' | 'out'>;

export function define(command: Command): void {
  command
    .argument('[files...]', `${FILES_HELP} (default: a synthetic sample)`)
    .option('--time <time>', 'the budget, as in 90s or 5m (default: 60s)', seconds)
    .option(
      '--trials <n>',
      'stop after this many, for a search that can be repeated',
      wholeNumber(1),
    )
    .option('--out <file>', 'write the winning recipe here (default: tuned.yaml)');
  withCluster(withReading(withRecipe(withJson(command)))).action(
    async (files: string[], flags: Flags) => {
      const out = flags.out ?? unusedName();
      const report = await tune(files, { ...(await recipeOptions(flags)), out });
      await show(report, tuneDocument(report), flags);
      tell(`Saved the winning recipe. To use it: helpful train FILE --recipe ${out}`);
    },
  );
}

/** An earlier winner is replaced only when it is named. */
function unusedName(): string {
  let name = 'tuned.yaml';
  for (let number = 2; existsSync(name); number++) name = `tuned-${number}.yaml`;
  return name;
}
