import { Option } from 'commander';
import type { Command } from 'commander';
import { evaluateDocument } from '../../report/documents/evaluate.js';
import type { Prediction } from '../../scoring/chunk-tasks.js';
import { evaluate, evaluateLines } from '../../scoring/evaluate.js';
import type { EvaluateOptions } from '../../scoring/evaluate.js';
import { scorerFor } from '../../system/load-model.js';
import { print } from '../console.js';
import { FILES_HELP, NATURAL_HELP, observed, withHtml, withModel, withReading } from '../flags.js';
import type { OutputFlags } from '../flags.js';
import { checkOutputs, rowFormatOf, show, writeRows } from '../output.js';
import type { RowFlags } from '../output.js';

interface Flags extends EvaluateOptions, OutputFlags, RowFlags {
  model?: string;
  rows?: boolean;
}

export function define(command: Command): void {
  withModel(command)
    .argument('<files...>', FILES_HELP)
    .option('--natural', NATURAL_HELP)
    .addOption(
      new Option('--rows', "list each row's actual bucket, prediction and votes").conflicts('out'),
    )
    .option('--out <file>', 'save those rows as .jsonl, .csv or .parquet');
  withReading(withHtml(command)).action(run);
}

async function run(files: string[], flags: Flags): Promise<void> {
  await checkOutputs(files, flags);
  const { rows, json, out } = flags;
  if (out === undefined && (!rows || json)) {
    const predictions: Prediction[] | undefined = rows ? [] : undefined;
    const report = await evaluate(files, {
      ...observed(flags),
      onPrediction: predictions && ((row) => void predictions.push(row)),
    });
    return show({ ...report, predictions }, evaluateDocument(report), flags, files);
  }
  const scorer = await scorerFor(flags.model);
  const { lines, report } = evaluateLines(files, scorer, { ...observed(flags), listsRows: true });
  await writeRows(lines, rowFormatOf({ out }), out, { model: scorer.info, hasTruth: true });
  if (rows) await print('\n');
  const result = report();
  await show(result, evaluateDocument(result), flags, files);
}
