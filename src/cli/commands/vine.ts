import type { Command } from 'commander';
import { vineDocument } from '../../report/documents/statistics/vine.js';
import { vine } from '../../statistics/vine/vine.js';
import { defineStatistic } from '../statistic.js';
import { numberBetween, wholeNumber } from '../values.js';

export function define(command: Command): void {
  command
    .option('--min-votes <n>', 'the fewest total votes that pass (default: 20)', wholeNumber(0))
    .option(
      '--min-share <share>',
      'the lowest helpful share that passes (default: 0.5)',
      numberBetween(0, 1),
    )
    .option('--vine-products', 'keep only the products that have a Vine review')
    .option('--top <n>', 'products to list (default: 10)', wholeNumber(1));
  defineStatistic(command, vine, vineDocument);
}
