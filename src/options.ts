import { UsageError } from './errors.js';

/** Checks numbers that a caller in plain JavaScript gave, before they go into SQL. */
export function checkCounts(options: Record<string, number | undefined>): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || (Number.isSafeInteger(value) && value >= 0)) continue;
    throw new UsageError(`The option ${name} cannot be ${value}.`, 'Give a whole number.');
  }
}
