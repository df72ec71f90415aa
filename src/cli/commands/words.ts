import type { Command } from 'commander';
import { writeAtomically } from '../../system/atomic.js';
import { toLines } from '../../common/json-lines.js';
import { aroundDocument } from '../../report/documents/statistics/around.js';
import { wordsDocument } from '../../report/documents/statistics/words.js';
import { csvCell } from '../../report/rows.js';
import { inertJson } from '../../report/terminal/text.js';
import type { ReviewSentiment } from '../../statistics/words/counts.js';
import { shortened } from '../../statistics/words/totals.js';
import { readWords, words } from '../../statistics/words/words.js';
import type { WordsOptions } from '../../statistics/words/words.js';
import { tell } from '../console.js';
import { observed } from '../flags.js';
import type { OutputFlags } from '../flags.js';
import { checkOutputs, rowFormatOf, show } from '../output.js';
import { withStatistic } from '../statistic.js';
import { STOP_WORDS_HELP, stopWordsOf } from '../stop-words.js';
import { wholeNumber } from '../values.js';

type Flags = Omit<WordsOptions, 'stopWords'> &
  OutputFlags & { top: number; stopWords?: string; out?: string };

const CLOUD_TERMS = 60;
const COLUMNS = {
  id: 'STRING',
  productId: 'STRING',
  stars: 'DOUBLE',
  polarity: 'DOUBLE',
  positive: 'INT',
  negative: 'INT',
} satisfies Record<keyof ReviewSentiment, string>;

export function define(command: Command): void {
  command
    .option('--top <n>', 'the length of each list', wholeNumber(1), 15)
    .option('--around <phrase>', 'show what comes before and after this, by rating')
    .option('--by-bucket', 'also show what sets each bucket of helpfulness apart')
    .option('--spelling', 'correct English words first')
    .option('--out <file>', "save each review's sentiment, as .jsonl, .csv or .parquet")
    .option('--drop-common <n>', 'leave out the n commonest words', wholeNumber(0))
    .option('--drop-rare <n>', 'leave out the n rarest words', wholeNumber(0))
    .option('--stop-words <list>', `${STOP_WORDS_HELP} (default: english)`);
  withStatistic(command).action(run);
}

async function run(files: string[], flags: Flags): Promise<void> {
  await checkOutputs(files, flags);
  const top = Math.max(flags.top, CLOUD_TERMS);
  const options = { ...observed(flags), stopWords: await stopWordsOf(flags.stopWords), top };
  const reading = flags.out === undefined ? undefined : readWords(files, options, true);
  if (reading && flags.out !== undefined) await save(reading.sentiments, flags.out);
  const report = reading?.report(top) ?? (await words(files, options));
  const short = shortened(report, flags.top);
  await show(
    short,
    short.around ? aroundDocument(short, short.around) : wordsDocument(report, flags.top),
    flags,
    files,
  );
  if (flags.out !== undefined) tell(`Saved each review's sentiment in ${flags.out}`);
}

async function save(sentiments: AsyncIterable<ReviewSentiment[]>, out: string): Promise<void> {
  const format = rowFormatOf({ out });
  const names = Object.keys(COLUMNS) as (keyof ReviewSentiment)[];
  async function* lines(): AsyncGenerator<string> {
    if (format === 'csv') yield `${names.join()}\n`;
    for await (const rows of sentiments) {
      yield format === 'csv'
        ? rows.map((row) => `${names.map((name) => csvCell(row[name])).join()}\n`).join('')
        : inertJson(toLines(rows));
    }
  }
  if (format !== 'parquet') return writeAtomically(out, lines());
  const { saveAsParquet } = await import('../../engine/duckdb/save-lines.js');
  await saveAsParquet(lines(), out, Object.entries(COLUMNS));
}
