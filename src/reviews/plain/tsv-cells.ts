import type { Finder } from './finder.js';

const [TAB, NEWLINE, RETURN] = Buffer.from('\t\n\r');
/** Beyond this many bytes, a native search pays for its call. */
const SHORT_CELL = 16;

/** Finds some cells in a line of raw TSV that has `width` of them. */
export class CellFinder implements Finder {
  readonly spans: Int32Array;

  constructor(
    private readonly cells: readonly number[],
    private readonly width: number,
  ) {
    this.spans = new Int32Array(2 * cells.length);
  }

  find(bytes: Buffer, start: number, lineEnd: number): boolean {
    let end = lineEnd;
    while (end > start && (bytes[end - 1] === NEWLINE || bytes[end - 1] === RETURN)) end--;
    let cell = 0;
    for (let from = start; from <= end; cell++) {
      let at = from;
      const stop = Math.min(end, from + SHORT_CELL);
      while (at < stop && bytes[at] !== TAB) at++;
      if (at === stop) at = Math.min(end, bytes.indexOf(TAB, at) >>> 0);
      const index = this.cells.indexOf(cell);
      if (index >= 0) {
        this.spans[2 * index] = from;
        this.spans[2 * index + 1] = at;
      }
      from = at + 1;
    }
    return cell === this.width;
  }
}
