import { Option } from 'commander';
import type { Command } from 'commander';
import { loadDocument } from '../../report/documents/load.js';
import { load } from '../../warehouse/load.js';
import type { LoadOptions } from '../../warehouse/load.js';
import { FILES_HELP, observed, withCluster, withJson, withReading } from '../flags.js';
import type { OutputFlags } from '../flags.js';
import { show } from '../output.js';
import { withDedupe } from '../statistic.js';

export function define(command: Command): void {
  command
    .argument('<files...>', FILES_HELP)
    .option('--to <target>', 'a postgres:// URL or a folder (default: the PG* variables)')
    .addOption(
      new Option('--format <format>', "a folder's files (default: parquet)").choices([
        'parquet',
        'csv',
      ]),
    );
  withCluster(withReading(withJson(withDedupe(command)))).action(
    async (files: string[], flags: LoadOptions & OutputFlags) => {
      const report = await load(files, observed(flags));
      await show(report, loadDocument(report), flags);
    },
  );
}
