import { DAY_MS } from '../../days.js';
import type { LineLayout } from '../detect.js';
import { MAX_RECORD_BYTES } from '../records.js';
import type { Field } from '../review.js';
import type { Interpretation } from '../source.js';
import { finderFor } from './finder.js';
import type { Finder } from './finder.js';
import { isString } from './json-members.js';

/** How each field that can be read plainly is spelt. */
const PLAIN_KINDS = {
  text: 'prose',
  title: 'prose',
  id: 'label',
  productId: 'label',
  reviewerId: 'label',
  category: 'label',
  stars: 'stars',
  date: 'date',
} as const satisfies Partial<Record<Field, string>>;

export type PlainField = keyof typeof PLAIN_KINDS;

/** Lines that are all sound reviews, and where their values are. */
export interface PlainLines {
  lines: Uint8Array;
  isJson: boolean;
  fields: PlainField[];
  /**
   * Two numbers for each field of each review: a text's start and end, or else 0 and then tenths
   * of a star or days since 1970. A missing value is 0 and 0.
   */
  cells: Int32Array;
  reviews: number;
  /** For the reviews that have none. */
  category: string | null;
}

const [NEWLINE, RETURN, SPACE, BACKSLASH, ZERO, POINT, LETTER_N] = Buffer.from('\n\r \\0.n');
const DOUBT = -1;

/**
 * Reads JSON Lines or raw TSV without an engine, where every value is spelt in the one usual way.
 * It never rejects a row: at the least doubt, it leaves the lines to the SQL that defines reading.
 */
export class PlainReader {
  private readonly isJson: boolean;

  private constructor(
    private readonly fields: PlainField[],
    private readonly finder: Finder,
    private readonly layout: LineLayout,
    private readonly category: string | null,
  ) {
    this.isJson = layout.kind === 'json';
  }

  /** Undefined where a wanted field is nested, shared, rescaled or not in the file itself. */
  static of(
    source: Interpretation,
    layout: LineLayout,
    wanted: readonly PlainField[],
  ): PlainReader | undefined {
    const fields = [...new Set(wanted)].filter((field) => source.mapping[field]);
    const columns = fields.flatMap((field) => source.mapping[field]?.path ?? []);
    if (columns.length > fields.length || new Set(columns).size < columns.length) return undefined;
    const { outOf = 5 } = source.mapping.stars ?? {};
    if (
      outOf !== 5 ||
      source.mustHave.length > 0 ||
      fields.some((field) => source.mapping[field]?.constant !== undefined)
    )
      return undefined;
    const category = wanted.includes('category') ? source.category : null;
    return new PlainReader(fields, finderFor(layout, columns), layout, category);
  }

  headerLines(firstLine: number): number {
    return Number(this.layout.kind === 'tsv' && firstLine < this.layout.firstDataLine);
  }

  read(lines: Buffer, firstLine: number): PlainLines | undefined {
    const { fields, isJson, category } = this;
    const cells: number[] = [];
    let start = this.headerLines(firstLine) > 0 ? lines.indexOf(NEWLINE) + 1 || lines.length : 0;
    while (start < lines.length) {
      const end = Math.min(lines.length, lines.indexOf(NEWLINE, start) >>> 0);
      const isSound =
        end - start < MAX_RECORD_BYTES &&
        (lines[end - 1] !== RETURN || lines[end - 2] !== RETURN) &&
        this.finder.find(lines, start, end) &&
        this.addCells(lines, cells);
      if (!isSound) return undefined;
      start = end + 1;
    }
    const reviews = cells.length / fields.length / 2;
    return { lines, isJson, fields, cells: new Int32Array(cells), reviews, category };
  }

  private addCells(lines: Buffer, cells: number[]): boolean {
    const { fields, isJson } = this;
    const { spans } = this.finder;
    let isReview = false;
    for (let index = 0; index < fields.length; index++) {
      const kind = PLAIN_KINDS[fields[index]];
      const quotes = Number(isJson && isString(lines, spans[2 * index]));
      const start = spans[2 * index] + quotes;
      const end = spans[2 * index + 1] - quotes;
      const isBare = isJson && quotes === 0;
      if (start >= end || (isBare && lines[start] === LETTER_N)) {
        cells.push(0, 0);
        continue;
      }
      isReview ||= kind !== 'date' && fields[index] !== 'category';
      if (kind === 'stars' || kind === 'date') {
        const value = (kind === 'stars' ? tenthsAt : dayAt)(lines, start, end);
        if (value === DOUBT) return false;
        cells.push(0, value);
      } else {
        if (kind === 'prose' ? isBare : !this.isLabel(lines, start, end, isBare)) return false;
        cells.push(start, end);
      }
    }
    return isReview;
  }

  private isLabel(lines: Buffer, start: number, end: number, isBare: boolean): boolean {
    if (isBare) return wholeNumberAt(lines, start, end) !== DOUBT;
    for (let at = start; this.isJson && at < end; at++) if (lines[at] === BACKSLASH) return false;
    return lines[start] !== SPACE && lines[end - 1] !== SPACE;
  }
}

/** Up to 15 digits, which a double holds exactly. */
function wholeNumberAt(lines: Buffer, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = lines[at] - ZERO;
    if (digit < 0 || digit > 9) return DOUBT;
    value = 10 * value + digit;
  }
  return end - start > 15 ? DOUBT : value;
}

/** "4" or "4.5". */
function tenthsAt(lines: Buffer, start: number, end: number): number {
  const hasTenths = end - start === 3 && lines[start + 1] === POINT;
  const whole = wholeNumberAt(lines, start, hasTenths ? start + 1 : end);
  const tenths = hasTenths ? wholeNumberAt(lines, start + 2, end) : 0;
  const value = 10 * whole + tenths;
  return whole >= 1 && tenths >= 0 && value <= 50 ? value : DOUBT;
}

/** YYYY-MM-DD, or epoch seconds or milliseconds, from 1974 to 2096. */
function dayAt(lines: Buffer, start: number, end: number): number {
  const number = wholeNumberAt(lines, start, end);
  let time = end - start > 10 ? number : 1000 * number;
  if (number === DOUBT) {
    const text = lines.toString('latin1', start, end);
    time = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : NaN;
    // Date.parse takes 30 February for a day in March.
    if (new Date(time).getUTCDate() !== Number(text.slice(8))) return DOUBT;
  }
  return time >= 1.3e11 && time <= 4e12 ? Math.floor(time / DAY_MS) : DOUBT;
}
