import type { Command } from 'commander';
import type { Document } from '../report/document.js';
import type { StatisticsOptions } from '../engine/scan.js';
import { FILES_HELP, observed, withCluster, withHtml, withReading } from './flags.js';
import type { OutputFlags } from './flags.js';
import { checkOutputs, show } from './output.js';

export function withDedupe(command: Command): Command {
  return command.option('--dedupe', 'count a repeated review once');
}

export function withStatistic(command: Command): Command {
  return withReading(withHtml(withDedupe(command.argument('<files...>', FILES_HELP))));
}

/** The shape of a statistics command: files in, one report out. */
export function defineStatistic<Report>(
  command: Command,
  job: (files: string[], options: StatisticsOptions) => Promise<Report>,
  describe: (report: Report) => Document,
): void {
  withCluster(withStatistic(command)).action(
    async (files: string[], flags: StatisticsOptions & OutputFlags) => {
      await checkOutputs(files, flags);
      const report = await job(files, observed(flags));
      await show(report, describe(report), flags, files);
    },
  );
}
