import { Option } from 'commander';
import type { Command } from 'commander';
import type { EngineOptions } from '../engine/engine.js';
import { observer } from './console.js';
import { fieldMap, wholeNumber, words } from './values.js';

export const FILES_HELP = 'files, folders, globs, URLs, or - for standard input';

export const NATURAL_HELP = "expect the buckets' natural shares, not even ones";

export interface OutputFlags {
  json?: boolean;
  html?: string;
}

export function withJson(command: Command): Command {
  return command.option('--json', 'print the result as JSON');
}

export function withHtml(command: Command): Command {
  return withJson(command).option(
    '--html <file>',
    'also write the report as one self-contained page',
  );
}

export function withModel(command: Command): Command {
  return command.option('--model <file>', 'a saved model (default: the shipped one)');
}

export function withCluster(command: Command): Command {
  const help = 'duckdb (default), or a Spark Connect address such as sc://host:15002';
  return command.addOption(new Option('--engine <engine>', help).env('SPARK_REMOTE'));
}

export function withThreads(command: Command): Command {
  return command.option('--threads <n>', 'cores to use (default: all)', wholeNumber(1, 256));
}

/** The flags of every command that reads reviews. They have the names of the library's options. */
export function withReading(command: Command): Command {
  command
    .optionsGroup('Reading:')
    .option(
      '--map <pairs>',
      'name columns, as in text=content,helpful=thumbs_up; date= leaves one unread',
      fieldMap,
    )
    .addOption(
      new Option('--date-order <order>', 'for dates like 01/02/2015').choices(['mdy', 'dmy']),
    )
    .option(
      '--stars-out-of <n>',
      'the best rating, as in 10 (default: detected)',
      wholeNumber(2, 1000),
    )
    .option('--drop-missing [fields]', 'leave out rows that lack these fields, or any', words)
    .option('--table <name>', 'the table to read from a postgres:// URL')
    .option('--encoding <name>', 'instead of the detected one')
    .option('--lines', 'read each line as the text of one review')
    .option('--rejects <file>', 'save the rejected rows as JSON Lines')
    .option('--strict', 'stop at the first rejected row')
    .option('--memory <size>', 'spill queries to disk to stay within this, as in 2GB');
  return withThreads(command);
}

/** Flags as a job's options, with progress and warnings going to standard error. */
export function observed<Flags extends EngineOptions>(flags: Flags): Flags {
  return { ...flags, ...observer };
}
