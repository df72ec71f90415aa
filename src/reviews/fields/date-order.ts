import { textAt } from '../records.js';
import type { Column } from '../records.js';
import { NUMERIC_DATE } from './spellings.js';
import type { DateOrder } from './spellings.js';

const PATTERN = new RegExp(NUMERIC_DATE);

/** Either the order that a column's dates prove, or a date that could be read both ways. */
export interface OrderEvidence {
  order?: DateOrder;
  ambiguous?: string;
}

export function dateOrderIn(values: readonly unknown[], column: Column): OrderEvidence {
  const votes = { mdy: 0, dmy: 0 };
  let ambiguous: string | undefined;
  for (const value of values) {
    const date = PATTERN.exec(textAt(value, column)?.trim() ?? '');
    if (!date) continue;
    const [first, second] = [Number(date[1]), Number(date[2])];
    if (first > 12) votes.dmy++;
    else if (second > 12) votes.mdy++;
    else if (first !== second) ambiguous ??= date[0];
  }
  if (votes.mdy + votes.dmy === 0) return { ambiguous };
  return { order: votes.dmy > votes.mdy ? 'dmy' : 'mdy' };
}
