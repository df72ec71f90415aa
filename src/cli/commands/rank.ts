import { Option } from 'commander';
import type { Command } from 'commander';
import { rankDocument } from '../../report/documents/rank.js';
import { rank } from '../../scoring/rank.js';
import type { RankOptions } from '../../scoring/rank.js';
import { RANK_ORDERS } from '../../scoring/ranker.js';
import { FILES_HELP, NATURAL_HELP, observed, withHtml, withModel, withReading } from '../flags.js';
import type { OutputFlags } from '../flags.js';
import { checkOutputs, show } from '../output.js';
import { wholeNumber } from '../values.js';

const SHOWN_IN_A_TABLE = 5;

export function define(command: Command): void {
  withModel(command)
    .argument('<files...>', FILES_HELP)
    .addOption(
      new Option('--by <order>', 'what to order by (default: usefulness)').choices(RANK_ORDERS),
    )
    .option('--natural', NATURAL_HELP)
    .option(
      '--top <n>',
      `reviews for each product (default: ${SHOWN_IN_A_TABLE}, or all with --json)`,
      wholeNumber(1),
    );
  withReading(withHtml(command)).action(
    async (files: string[], flags: RankOptions & OutputFlags & { model?: string }) => {
      await checkOutputs(files, flags);
      const report = await rank(files, {
        ...observed(flags),
        top: flags.top ?? (flags.json ? undefined : SHOWN_IN_A_TABLE),
        texts: flags.html !== undefined,
      });
      await show(report, rankDocument(report), flags, files);
    },
  );
}
