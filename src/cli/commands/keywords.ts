import type { Command } from 'commander';
import { UsageError } from '../../common/errors.js';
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
      if (
        (flags.labels ?? flags.splits ?? flags.upvoteSplits ?? flags.minVotes) &&
        (flags.model ?? files.length === 0)
      ) {
        throw new UsageError(
          "A model's buckets cannot be changed.",
          'Give files and no --model to choose the labels.',
        );
      }
      const report = await keywords(files, { ...observed(flags), set: labelSettings(flags) });
      await show(report, keywordsDocument(report), flags);
    },
  );
}
