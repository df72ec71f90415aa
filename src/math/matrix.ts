/**
 * Row r has the entries from starts[r] up to ends[r], in no particular order. Unlike in CSR,
 * rows need not follow one another, so threads can fill one buffer and a subset costs no copy.
 */
export interface SparseMatrix {
  width: number;
  starts: Uint32Array;
  ends: Uint32Array;
  columns: Uint16Array | Uint32Array;
  values: Float32Array;
}

/** Row by row. NaN is a missing value. */
export interface DenseMatrix {
  width: number;
  values: Float32Array;
}

interface ArrayType<T> {
  new (buffer: ArrayBufferLike): T;
  BYTES_PER_ELEMENT: number;
}

export function allocate<T>(type: ArrayType<T>, length: number, isShared: boolean): T {
  const bytes = length * type.BYTES_PER_ELEMENT;
  return new type(isShared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes));
}

/** What is computed from shared memory is put in shared memory, so threads pass it for free. */
export function isShared(array: ArrayBufferView): boolean {
  return (array.buffer[Symbol.toStringTag] as string) === 'SharedArrayBuffer';
}

export function emptySparse(
  rows: number,
  width: number,
  capacity: number,
  shared: boolean,
): SparseMatrix {
  return {
    width,
    starts: allocate(Uint32Array, rows, shared),
    ends: allocate(Uint32Array, rows, shared),
    columns:
      width <= 1 << 16
        ? allocate(Uint16Array, capacity, shared)
        : allocate(Uint32Array, capacity, shared),
    values: allocate(Float32Array, capacity, shared),
  };
}

export function emptyDense(rows: number, width: number, shared: boolean): DenseMatrix {
  return { width, values: allocate(Float32Array, rows * width, shared) };
}

export function countEntries({ starts, ends }: SparseMatrix): number {
  let entries = 0;
  for (let row = 0; row < starts.length; row++) entries += ends[row] - starts[row];
  return entries;
}

export function rowsWhere(count: number, test: (row: number) => boolean = () => true): Uint32Array {
  const rows = new Uint32Array(count);
  let kept = 0;
  for (let row = 0; row < count; row++) if (test(row)) rows[kept++] = row;
  return rows.slice(0, kept);
}

type NumberArray = Uint8Array | Uint32Array | Int32Array | Float32Array | Float64Array;

/** The given rows of an array that has `width` numbers in a row. */
export function pick<T extends NumberArray>(array: T, rows: Uint32Array, width = 1): T {
  const picked = allocate(
    array.constructor as unknown as ArrayType<T>,
    rows.length * width,
    isShared(array),
  );
  for (let index = 0; index < rows.length; index++) {
    for (let at = 0; at < width; at++) picked[index * width + at] = array[rows[index] * width + at];
  }
  return picked;
}

export function pickSparse(matrix: SparseMatrix, rows: Uint32Array): SparseMatrix {
  return { ...matrix, starts: pick(matrix.starts, rows), ends: pick(matrix.ends, rows) };
}

export function pickDense({ width, values }: DenseMatrix, rows: Uint32Array): DenseMatrix {
  return { width, values: pick(values, rows, width) };
}

/** The parts end to end. */
export function joined(parts: readonly ArrayLike<number>[]): Float64Array {
  const all = new Float64Array(parts.reduce((total, { length }) => total + length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

/** The blocks side by side. */
export function joinDense(rows: number, blocks: readonly DenseMatrix[]): DenseMatrix {
  const width = blocks.reduce((sum, block) => sum + block.width, 0);
  const whole = emptyDense(
    rows,
    width,
    blocks.some(({ values }) => isShared(values)),
  );
  let offset = 0;
  for (const block of blocks) {
    for (let row = 0; row < rows; row++) {
      for (let at = 0; at < block.width; at++)
        whole.values[row * width + offset + at] = block.values[row * block.width + at];
    }
    offset += block.width;
  }
  return whole;
}

/** Writes a row's entries into a dense array. */
export function scatter(
  { starts, ends, columns, values }: SparseMatrix,
  row: number,
  dense: Float32Array,
): void {
  for (let at = starts[row], end = ends[row]; at < end; at++) dense[columns[at]] = values[at];
}

/** Copies a matrix whose rows are packed in order, over the entries of `into` if they suffice. */
export function copyPacked(matrix: SparseMatrix, into: SparseMatrix): SparseMatrix {
  const entries = matrix.ends.at(-1) ?? 0;
  const { columns, values } =
    entries > into.values.length ? emptySparse(0, matrix.width, 2 * entries, false) : into;
  columns.set(matrix.columns.subarray(0, entries));
  values.set(matrix.values.subarray(0, entries));
  return { ...matrix, ends: matrix.ends.slice(), columns, values };
}
