import { isMissing, NO_WORDS, YES_WORDS } from '../text/lexicons/plain-words.js';
import type { ColumnValue } from './columns.js';

const LARGEST = 1e30;

function numberIn(text: string): number {
  const value = /^[-+]?[\d.]/.test(text) && !/^0[\dxbo]/i.test(text) ? Number(text) : NaN;
  return Math.abs(value) < LARGEST ? value : NaN;
}

/** Reads a value of one of the user's own columns, from a file's text or as a program gives it. */
export function columnValueOf(given: unknown): ColumnValue {
  if (given === null || given === undefined) return null;
  if (typeof given === 'number' || typeof given === 'boolean')
    return Math.abs(Number(given)) < LARGEST ? Number(given) : null;
  const isList = Array.isArray(given) || ArrayBuffer.isView(given);
  const text = isList
    ? `[${(given as number[]).join()}]`
    : typeof given === 'string'
      ? given.trim()
      : JSON.stringify(given);
  if (isMissing(text) || text === '[]') return null;
  // JSON's commas, NumPy's spaces, or PostgreSQL's braces.
  const items = /^[[({]([^]*)[\])}]$/
    .exec(text)?.[1]
    .trim()
    .split(/[\s,]+/);
  const list = items && Float32Array.from(items, numberIn);
  if (list && !list.includes(NaN)) return list;
  const word = text.toLowerCase();
  if (YES_WORDS.includes(word) || NO_WORDS.includes(word)) return Number(YES_WORDS.includes(word));
  return Number.isNaN(numberIn(text)) ? text : numberIn(text);
}
