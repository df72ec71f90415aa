import type { Command } from 'commander';
import { profileDocument } from '../../report/documents/statistics/profile.js';
import { profile } from '../../statistics/profile.js';
import { defineStatistic } from '../statistic.js';

export function define(command: Command): void {
  defineStatistic(command, profile, profileDocument);
}
