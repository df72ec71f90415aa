import { isObject } from '../../common/objects.js';
import { MALFORMED, MAX_NESTING } from '../records.js';
import type { RawRecord } from '../records.js';
import { isBlank, lineParser } from './lines.js';
import type { LineParser } from './lines.js';
import { parseLiteral, TooDeep } from './literal.js';

/** One JSON object or Python dict on each line. */
export function objectLinesParser(): LineParser {
  return lineParser({
    line(text, line, out) {
      // Files joined with `cat` have a byte-order mark in the middle.
      if (!isBlank(text)) out.push(objectRecord(text.replace(/^\uFEFF/, ''), line));
    },
  });
}

export function objectRecord(source: string, line: number): RawRecord {
  try {
    const value = parseObject(source);
    return isObject(value)
      ? { line, source, value }
      : { line, source, problem: MALFORMED.notReview };
  } catch (error) {
    return { line, source, problem: error instanceof TooDeep ? MALFORMED.nesting : MALFORMED.json };
  }
}

function parseObject(source: string): unknown {
  if (!source.startsWith("{'")) {
    try {
      const value: unknown = JSON.parse(source);
      if (isFaithful(value, 1)) return value;
    } catch {
      // It may still be a Python literal, or JSON with Python's NaN.
    }
  }
  return parseLiteral(source);
}

/** False where JSON.parse rounded a long id, or went deeper than the limit. */
function isFaithful(value: unknown, depth: number): boolean {
  if (typeof value === 'number') return Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  if (typeof value !== 'object' || value === null) return true;
  return depth <= MAX_NESTING && Object.values(value).every((item) => isFaithful(item, depth + 1));
}
