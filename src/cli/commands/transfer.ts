import type { Command } from 'commander';
import { transfer } from '../../experiment/transfer.js';
import { transferDocument } from '../../report/documents/transfer.js';
import { withCluster, withHtml, withReading } from '../flags.js';
import type { OutputFlags } from '../flags.js';
import { checkOutputs, show } from '../output.js';
import { recipeOptions, withRecipe } from '../recipe-flags.js';
import type { RecipeFlags } from '../recipe-flags.js';

export function define(command: Command): void {
  command.argument('<files...>', 'a file for each category, or files with a category field');
  withCluster(withReading(withRecipe(withHtml(command)))).action(
    async (files: string[], flags: RecipeFlags & OutputFlags) => {
      await checkOutputs(files, flags);
      const report = await transfer(files, await recipeOptions(flags));
      await show(report, transferDocument(report), flags, files);
    },
  );
}
