import { existsSync } from 'node:fs';
import { Option } from 'commander';
import type { Command } from 'commander';
import { clusterOf } from '../../engine/open.js';
import { UsageError } from '../../common/errors.js';
import { toLines } from '../../common/json-lines.js';
import type { Score } from '../../model/model.js';
import { scoreDocument } from '../../report/documents/score.js';
import { plural } from '../../report/format.js';
import { Tally } from '../../reviews/rejects.js';
import { scorerFor } from '../../system/load-model.js';
import type { ScoreFilesOptions } from '../../scoring/score.js';
import { tell } from '../console.js';
import {
  FILES_HELP,
  NATURAL_HELP,
  observed,
  withCluster,
  withModel,
  withReading,
} from '../flags.js';
import { checkOutputs, rowFormatOf, show, warnOfRejects, writeRows } from '../output.js';
import type { RowFlags } from '../output.js';
import { numberBetween } from '../values.js';

interface Flags extends ScoreFilesOptions, RowFlags {
  model?: string;
  text?: string;
  title?: string;
  stars?: number;
}

export function define(command: Command): void {
  withModel(command)
    .argument('[files...]', FILES_HELP)
    .option('--text <text>', 'score this one review')
    .option('--title <text>', 'its title')
    .option('--stars <n>', 'its stars', numberBetween(1, 5))
    .option('--explain', 'give tips, and show what carries the substance and moved the forecast')
    .option('--natural', NATURAL_HELP)
    .option('--out <file>', 'save the scores as .jsonl, .csv or .parquet')
    .addOption(
      new Option('--format <format>', 'instead of the one that --out implies').choices([
        'table',
        'jsonl',
        'csv',
        'parquet',
      ]),
    )
    .addOption(new Option('--json', 'print a line of JSON for each review').conflicts('format'));
  withCluster(withReading(command)).action(run);
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { text, title, stars, explain, out } = flags;
  const format = rowFormatOf(flags);
  checkUsage(files, flags, format);
  const engine = text === undefined ? clusterOf(flags) : undefined;
  if (engine) return runOnCluster(files, { ...flags, engine });
  await checkOutputs(files, flags);
  const scorer = await scorerFor(flags.model);
  // Beside a usefulness, people are shown the forecast only as the share of real voters.
  const natural = flags.natural ?? (format === 'table' && scorer.info.ratesSubstance);
  const layout = {
    model: scorer.info,
    hasTruth: false,
    voteShare: (score: Score) => scorer.voteShare(score, { natural }),
  };
  if (text !== undefined) {
    const score = scorer.score({ text, title, stars }, { explain, natural });
    if (format === 'table' && out === undefined)
      return show(score, scoreDocument(score, layout), {});
    await writeRows([toLines([score])], format, out, layout);
    if (out !== undefined) tell(`Saved 1 score in ${out}`);
    return;
  }
  const { scoreLines } = await import('../../scoring/score.js');
  const tally = new Tally();
  const lines = scoreLines(
    files.length > 0 ? files : '-',
    scorer,
    { ...observed(flags), natural, excerpts: format === 'table' },
    tally,
  );
  await writeRows(lines, format, out, layout);
  warnOfRejects(tally.counts());
  if (out !== undefined) tell(`Saved ${plural(tally.counts().accepted, 'score')} in ${out}`);
}

async function runOnCluster(files: string[], flags: Flags & { engine: string }): Promise<void> {
  const { out, explain, format = 'parquet' } = flags;
  if (
    out === undefined ||
    files.length === 0 ||
    explain ||
    format !== 'parquet' ||
    /\.(csv|jsonl?)$/i.test(out)
  ) {
    throw new UsageError(
      'On Spark, score reads files and writes Parquet, with no explanations.',
      'Give files and --out PATH, or --engine duckdb.',
    );
  }
  const { scoreOnCluster } = await import('../../scoring/cluster.js');
  const counts = await scoreOnCluster(files, await scorerFor(flags.model), out, observed(flags));
  warnOfRejects(counts);
  tell(`Saved ${plural(counts.accepted, 'score')} in ${out}`);
}

function checkUsage(files: string[], { text, title, stars, explain }: Flags, format: string): void {
  if (text !== undefined && files.length > 0) {
    throw new UsageError(
      'Both --text and a file were given.',
      'Give one of them, and put the text in quotes.',
    );
  }
  const sentence = files.find(
    (file) => /\s/.test(file) && !/[/\\*]|\.\w+$/.test(file) && !existsSync(file),
  );
  if (sentence)
    throw new UsageError(
      `There is no file "${sentence}".`,
      'To score it as a review, put --text before it.',
    );
  if (text === undefined && (title ?? stars) !== undefined) {
    throw new UsageError(
      '--title and --stars describe the review in --text.',
      'Add --text, or put them in the file.',
    );
  }
  if (text === undefined && files.length === 0 && process.stdin.isTTY) {
    throw new UsageError(
      'There is nothing to score.',
      'Give --text "…", a file, or reviews on standard input.',
    );
  }
  if (explain && (format === 'csv' || format === 'parquet')) {
    throw new UsageError(
      `An explanation does not fit in ${format}.`,
      'Use JSON Lines, or leave out --explain.',
    );
  }
}
