import { sum } from '../../math/sum.js';
import type { Cell, Document, List, Paragraph, Table } from '../document.js';
import { clip, COLUMNS, inert, pad, widthOf, wrap } from './text.js';

const INDENT = '  ';
const GAP = '  ';
const BAR_WIDTH = 24;
const NARROWEST_TEXT = 12;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];

/** Draws a report in 80 columns. */
export function renderText({ title, blocks }: Document): string {
  const lines = wrap(inert(title));
  let isUnderHeading = false;
  for (const block of blocks) {
    if (block.kind === 'figure' || block.kind === 'quotation' || block.only === 'page') continue;
    if (!isUnderHeading || block.kind === 'heading') lines.push('');
    isUnderHeading = block.kind === 'heading';
    if (block.kind === 'heading') lines.push(...wrap(inert(block.text)));
    else for (const line of linesOf(block)) lines.push((INDENT + line).trimEnd());
  }
  return `${lines.join('\n')}\n`;
}

function linesOf(block: Paragraph | List | Table): string[] {
  const room = COLUMNS - INDENT.length;
  if (block.kind === 'table') return tableLines(block);
  if (block.kind === 'paragraph') return wrap(inert(block.text), room);
  return block.items.flatMap((item) =>
    wrap(inert(item), room - 2).map((line, at) => `${at === 0 ? '-' : ' '} ${line}`),
  );
}

function cellText(cell: Cell): string {
  if (typeof cell === 'string') return inert(cell);
  if ('text' in cell) return inert(cell.text);
  const eighths = Math.round((cell.bar || 0) * BAR_WIDTH * 8);
  return '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}

function tableLines({ header, rows, align }: Table): string[] {
  const cells = [...(header ? [header] : []), ...rows].map((row) => row.map(cellText));
  const columns = cells.reduce((most, row) => Math.max(most, row.length), 0);
  const kinds = Array.from(
    { length: columns },
    (_, column) => align[Math.min(column, align.length - 1)],
  );
  const widths = kinds.map((_, column) =>
    cells.reduce(
      (most, row) => Math.max(most, widthOf(row.at(column)?.slice(0, 4 * COLUMNS) ?? '')),
      0,
    ),
  );
  const excess = (shown: number[]): number =>
    INDENT.length + sum(shown.map((column) => widths[column] + GAP.length)) - GAP.length - COLUMNS;
  const all = [...kinds.keys()].filter((column) => widths[column] > 0);
  while (excess(all) > 0) {
    const widest = all
      .filter((column) => kinds[column] === 't' && widths[column] > NARROWEST_TEXT)
      .sort((a, b) => widths[b] - widths[a])
      .at(0);
    if (widest === undefined) break;
    widths[widest]--;
  }
  // A table that is still too wide goes on below, with its first column again.
  const parts: number[][] = [all.slice(0, 2)];
  for (const column of all.slice(2)) {
    const last = parts[parts.length - 1];
    if (excess([...last, column]) <= 0) last.push(column);
    else parts.push([all[0], column]);
  }
  const draw = (row: string[], column: number): string =>
    pad(
      clip(row.at(column) ?? '', widths[column]),
      widths[column],
      kinds[column] === 'r' ? 'right' : 'left',
    );
  return parts.flatMap((shown, part) => [
    ...(part > 0 ? [''] : []),
    ...cells.map((row) => shown.map((column) => draw(row, column)).join(GAP)),
  ]);
}
