// A matrix is shared between threads, and a kernel reaches only its own memory. So rows are copied
// to it in blocks that fit the processor's cache, which costs far less than the work done on them.
import type { SparseMatrix } from '../math/matrix.js';
import type { State } from './kernel.js';

export const BLOCK_ROWS = 128;
const BLOCK_ENTRIES = 8192;
/** Shared memory is copied a byte at a time, unless both sides are aligned alike. */
const ALIGNMENT = 4;

/** The arrays of a block, with room for a row that has every column. */
export function rowLayout(width: number): {
  starts: ['u32', number];
  ends: ['u32', number];
  columns: ['u32', number];
  values: ['f32', number];
  narrow: ['u16', number];
} {
  const entries = Math.max(BLOCK_ENTRIES, width) + ALIGNMENT;
  return {
    starts: ['u32', BLOCK_ROWS],
    ends: ['u32', BLOCK_ROWS],
    columns: ['u32', entries],
    values: ['f32', entries],
    narrow: ['u16', entries],
  };
}

export interface RowBlock extends State<ReturnType<typeof rowLayout>> {
  /** Copies `narrow` to `columns`. A twin does without. */
  widen?(count: number): void;
}

/** Calls `visit` with each block in the kernel. Its entry 0 is the matrix's entry `offset`. */
export function eachBlock(
  matrix: SparseMatrix,
  block: RowBlock,
  visit: (first: number, rows: number, offset: number) => void,
  mostRows = BLOCK_ROWS,
): void {
  const { starts, ends, columns, values } = matrix;
  for (let first = 0; first < starts.length;) {
    const offset = starts[first] - (starts[first] % ALIGNMENT);
    let end = offset;
    let rows = 0;
    for (; rows < mostRows && first + rows < starts.length; rows++) {
      const row = first + rows;
      if (rows > 0 && (starts[row] < end || ends[row] - offset > BLOCK_ENTRIES)) break;
      end = ends[row];
      block.starts[rows] = starts[row] - offset;
      block.ends[rows] = end - offset;
    }
    block.values.set(values.subarray(offset, end));
    if (block.widen && columns instanceof Uint16Array) {
      block.narrow.set(columns.subarray(offset, end));
      block.widen(end - offset);
    } else block.columns.set(columns.subarray(offset, end));
    visit(first, rows, offset);
    first += rows;
  }
}
