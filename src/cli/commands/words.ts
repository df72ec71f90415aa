import type { Command } from 'commander';
import { wordsDocument } from '../../report/documents/words.js';
import { shortened, words } from '../../statistics/words.js';
import type { WordsOptions } from '../../statistics/words.js';
import { observed } from '../flags.js';
import type { OutputFlags } from '../flags.js';
import { checkOutputs, show } from '../output.js';
import { withStatistic } from '../statistic.js';
import { STOP_WORDS_HELP, stopWordsOf } from '../stop-words.js';
import { wholeNumber } from '../values.js';

const CLOUD_WORDS = 70;

export function define(command: Command): void {
  command
    .option('--top <n>', 'the length of each list', wholeNumber(1), 15)
    .option('--drop-common <n>', 'leave out the n commonest words', wholeNumber(0))
    .option('--drop-rare <n>', 'leave out the n rarest words', wholeNumber(0))
    .option('--stop-words <list>', `${STOP_WORDS_HELP} (default: english)`);
  withStatistic(command).action(
    async (
      files: string[],
      flags: Omit<WordsOptions, 'stopWords'> & OutputFlags & { top: number; stopWords?: string },
    ) => {
      await checkOutputs(files, flags);
      const report = await words(files, {
        ...observed(flags),
        stopWords: await stopWordsOf(flags.stopWords),
        top: Math.max(flags.top, CLOUD_WORDS),
      });
      await show(shortened(report, flags.top), wordsDocument(report, flags.top), flags);
    },
  );
}
