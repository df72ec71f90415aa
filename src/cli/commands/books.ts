import type { Command } from 'commander';
import { booksDocument } from '../../report/documents/statistics/books.js';
import { books } from '../../statistics/books.js';
import { defineStatistic } from '../statistic.js';
import { wholeNumber } from '../values.js';

export function define(command: Command): void {
  command
    .option('--top <n>', 'the length of each list (default: 10)', wholeNumber(1))
    .option('--year <year>', "show this year's full lists", wholeNumber(1900, 2200))
    .option('--pool <n>', 'rate only among this many most reviewed (default: 100)', wholeNumber(1))
    .option('--by-parent', 'count all editions of a product as one');
  defineStatistic(command, books, booksDocument);
}
