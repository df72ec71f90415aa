import { YEAR_DAYS } from '../common/days.js';
import { subKey } from './facts.js';
import type { Facts } from './facts.js';
import { indexOfKey } from './history.js';

/**
 * The sorted keys of the products, and of the categories' years, that training saw. A date and
 * a history mean something only among reviews like those, so elsewhere they are blanked.
 */
export type Familiar = Float64Array;

function keysOf(facts: Facts, row: number): number[] {
  return [facts.product[row], subKey(facts.category[row], Math.floor(facts.day[row] / YEAR_DAYS))];
}

export function fitFamiliar(facts: Facts): Familiar {
  const keys = new Set<number>();
  for (let row = 0; row < facts.day.length; row++)
    for (const key of keysOf(facts, row)) keys.add(key);
  keys.delete(NaN);
  return Float64Array.from(keys).sort();
}

export function isFamiliar(familiar: Familiar, facts: Facts, row: number): boolean {
  return keysOf(facts, row).some((key) => indexOfKey(familiar, key) >= 0);
}
