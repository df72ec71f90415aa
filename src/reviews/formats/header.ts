import { meaningOf, plainName } from '../../common/field-names.js';
import { isBlank } from './lines.js';
import type { Column, RawRecord } from '../records.js';

export interface Header {
  columns: Column[];
  /** The index of the first row of data. */
  dataFrom: number;
  /** How many columns were recognised; 0 for a table that is only shaped like one. */
  recognised: number;
}

const TITLE_ROWS = 25;
const COUNT = /^\d+(\.0)?$/;
const STAR = /^[1-5](\.0)?$/;
const UNIT =
  /^([([].*[)\]]|-+|text|str(ing)?|(var)?char\S*|int(eger|64)?|float\d*|double|num(ber|eric)|bool(ean)?|count|votes|stars|date(time)?|id|y\/n|yes\/no|\d ?(-|to) ?\d+( stars)?|[ymd]{2,4}([-/.][ymd]{2,4}){2})$/i;
const FLAG = /^(y|n|yes|no|true|false|0|1)$/i;

/** Tables that people pass around without a header, each with the cells that give it away. */
const KNOWN_TABLES: { names: string; marks: Record<number, RegExp> }[] = [
  {
    names: `marketplace customer_id review_id product_id product_parent product_title
      product_category star_rating helpful_votes total_votes vine verified_purchase
      review_headline review_body review_date`,
    marks: { 7: STAR, 8: COUNT, 9: COUNT, 10: FLAG, 11: FLAG },
  },
  {
    names: 'review_id star_rating helpful_votes total_votes vine verified_purchase',
    marks: { 1: STAR, 2: COUNT, 3: COUNT, 4: FLAG, 5: FLAG },
  },
  {
    names: `Id ProductId UserId ProfileName HelpfulnessNumerator HelpfulnessDenominator Score
      Time Summary Text`,
    marks: { 0: COUNT, 4: COUNT, 5: COUNT, 6: STAR, 7: /^\d{9,10}$/ },
  },
];

export function cellsOf({ value }: RawRecord): string[] {
  return Array.isArray(value) ? (value as string[]) : [];
}

/** Finds the header among a table's first rows, below any title, or supplies a known one. */
export function findHeader(rows: RawRecord[], userNames: readonly string[]): Header | undefined {
  const table = rows.map(cellsOf);
  const given = new Set(userNames.map(plainName));
  const isKnown = (cell: string): boolean =>
    cell.length < 60 && (meaningOf(cell) !== undefined || given.has(plainName(cell)));
  const known = table.slice(0, TITLE_ROWS).map((cells) => cells.filter(isKnown).length);
  const best = Math.max(0, ...known);
  const headerless = knownTable(table);
  if (headerless && best < 4) return headerless;
  if (best >= 2) return headerAt(table, known.indexOf(best), best);
  const width = commonWidth(table);
  const index = table.slice(0, TITLE_ROWS).findIndex((cells) => cells.length === width);
  if (index < 0 || width < 2) return undefined;
  const cells = table[index];
  const isEven = table.filter((row) => row.length === width).length >= 0.6 * (table.length - index);
  if (!isEven) return undefined;
  const hasNumbers = cells.some(
    (_, column) =>
      table.length > index + 1 &&
      table.slice(index + 1, index + 20).every((row) => /^[\d.]+$/.test(row[column] ?? '')),
  );
  const isLabel = (cell: string): boolean => /^(\p{L}[^.!?]{0,39})?$/u.test(cell);
  const isTerse = known[index] > 0 || hasNumbers || !cells.some((cell) => /\s/.test(cell));
  if (cells.every(isLabel) && isTerse) return headerAt(table, index, known[index]);
  if (!hasNumbers) return undefined;
  return { columns: named(cells.map(() => '')), dataFrom: index, recognised: 0 };
}

function headerAt(table: string[][], index: number, recognised: number): Header {
  const names = table[index].map((cell) => cell.trim());
  const data = table.slice(index + 1);
  const width = commonWidth(data);
  // R writes row names in front, with no header cell above them.
  const isNumbered = (cells: string[], at: number): boolean =>
    cells.length === width &&
    /^\d+$/.test(cells[0]) &&
    (at === 0 || Number(cells[0]) > Number(data[at - 1][0]));
  const hasRowNames =
    width === names.length + 1 &&
    data.filter(isNumbered).length > 0.9 * data.length &&
    data.some((cells) => !isBlank(cells[width - 1] ?? ''));
  if (hasRowNames) names.unshift('');
  while (names.length > width && width > 0 && names.at(-1) === '') names.pop();
  const legends = data.slice(0, 2).findIndex((cells) => !isLegend(cells));
  return {
    columns: named(names),
    dataFrom: index + 1 + (legends < 0 ? Math.min(2, data.length) : legends),
    recognised,
  };
}

/** A rule of dashes under the header, or a row of its units or types. */
function isLegend(cells: string[]): boolean {
  const filled = cells.map((cell) => cell.trim()).filter(Boolean);
  if (filled.length === 0) return false;
  const isUnits =
    filled.filter((cell) => UNIT.test(cell)).length > filled.length / 2 &&
    !filled.some((cell) => /^\d+(\.\d+)?$/.test(cell) || cell.length > 30);
  return isUnits || filled.every((cell) => /^[-=:_+~]+$/.test(cell));
}

function knownTable(table: string[][]): Header | undefined {
  for (const { names, marks } of KNOWN_TABLES) {
    for (const index of [[], ['']]) {
      const all = [...index, ...names.split(/\s+/)];
      const fits = (cells: string[]): boolean =>
        cells.length === all.length &&
        Object.entries(marks).every(([at, mark]) => mark.test(cells[Number(at) + index.length]));
      if (table.filter(fits).length <= table.length / 2) continue;
      // pandas numbers the columns of a table that it read without a header.
      const hasNumbers = table[0]
        .slice(index.length)
        .every((cell, at) => cell === String(at) || cell === `_c${at}`);
      return { columns: named(all), dataFrom: hasNumbers ? 1 : 0, recognised: all.length };
    }
  }
  return undefined;
}

function commonWidth(table: string[][]): number {
  const counts = new Map<number, number>();
  for (const { length } of table) counts.set(length, (counts.get(length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]).at(0)?.[0] ?? 0;
}

function named(names: string[]): Column[] {
  return names.map((name, index) => ({ name: name || `column${index + 1}`, path: [index] }));
}
