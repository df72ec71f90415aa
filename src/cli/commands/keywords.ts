import type { Command } from 'commander';
import { keywordsDocument } from '../../report/documents/keywords.js';
import { keywords } from '../../experiment/keywords/keywords.js';
import type { KeywordsOptions } from '../../experiment/keywords/keywords.js';
import { observed, withJson, withModel, withReading } from '../flags.js';
import type { OutputFlags } from '../flags.js';
import { show } from '../output.js';
import { labelSettings, withLabels } from '../recipe-flags.js';
import type { LabelFlags } from '../recipe-flags.js';
import { wholeNumber } from '../values.js';

export function define(command: Command): void {
  withModel(command)
    .argument('[files...]', "reviews with votes (default: the model's training rows)")
    .option('--top <n>', 'terms for each bucket (default: 15)', wholeNumber(1));
  withReading(withLabels(withJson(command))).action(
    async (files: string[], flags: KeywordsOptions & LabelFlags & OutputFlags) => {
      const report = await keywords(files, { ...observed(flags), set: labelSettings(flags) });
      await show(report, keywordsDocument(report), flags);
    },
  );
}
