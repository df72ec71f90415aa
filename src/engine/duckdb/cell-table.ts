import { DOUBLE, DuckDBTableFunction, INTEGER, VARCHAR } from '@duckdb/node-api';
import type { DuckDBType } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import type { CellBatch, CellColumn } from '../../reviews/cells/batch.js';
import { rejectCode } from '../review-sql.js';

/** The layout of duckdb_string_t: a length, then the bytes themselves or their start and address. */
const STRING = { words: 4, inlineBytes: 12 };
const NO_PROBLEM = -1;

/**
 * The table function `cells()`, which hands batches to a query as DuckDB's own vectors. A batch's
 * bytes are copied once, as a blob, and its values point into that.
 */
export class CellTable {
  readonly function: DuckDBTableFunction;
  private columns: readonly CellColumn[] = [];
  private waiting: CellBatch[] = [];
  private readonly blobs = duckdb.create_data_chunk([duckdb.create_logical_type(duckdb.Type.BLOB)]);
  private readonly strings = new Int32Array(STRING.words * duckdb.vector_size());
  private readonly validity = new Int32Array(duckdb.vector_size() / 32);

  constructor() {
    this.function = DuckDBTableFunction.create({
      name: 'cells',
      bindFunction: (info) => {
        for (const [name, type] of this.schema()) info.addResultColumn(name, type);
      },
      initFunction: () => undefined,
      mainFunction: (_, { chunk }) => this.fill(chunk),
    });
  }

  /** For the next statement to read. */
  offer(columns: readonly CellColumn[], batches: readonly CellBatch[]): void {
    this.columns = columns;
    this.waiting = [...batches];
  }

  private schema(): [string, DuckDBType][] {
    return [
      ['problem', INTEGER],
      ...this.columns.flatMap(({ numbers }, column): [string, DuckDBType][] => [
        [`text${column}`, VARCHAR],
        ...Array.from({ length: numbers }, (_, at): [string, DuckDBType] => [
          `number${column}_${at}`,
          DOUBLE,
        ]),
      ]),
    ];
  }

  private fill(chunk: duckdb.DataChunk): void {
    const batch = this.waiting.shift();
    duckdb.data_chunk_set_size(chunk, batch?.rows ?? 0);
    if (!batch) return;
    let filled = 0;
    const next = (): duckdb.Vector => duckdb.data_chunk_get_vector(chunk, filled++);
    const problems = new Int32Array(batch.rows).fill(NO_PROBLEM);
    batch.problems?.forEach(
      (problem, row) => (problems[row] = problem ? rejectCode(problem) : NO_PROBLEM),
    );
    copy(problems, next());
    // The rows before these have been through the whole query, so their blobs can go.
    duckdb.data_chunk_reset(this.blobs);
    const addresses = this.store(batch);
    batch.spans.forEach((spans, column) => {
      this.fillStrings(next(), batch, spans, addresses);
      for (const numbers of batch.numbers[column]) copy(numbers, next());
    });
  }

  /** Returns the two blobs' duckdb_string_t, of which the last two words are an address. */
  private store({ bytes, rewritten }: CellBatch): Uint32Array {
    const vector = duckdb.data_chunk_get_vector(this.blobs, 0);
    duckdb.vector_assign_string_element_len(vector, 0, bytes);
    duckdb.vector_assign_string_element_len(vector, 1, rewritten);
    return new Uint32Array(new Uint8Array(duckdb.vector_get_data(vector, 8 * STRING.words)).buffer);
  }

  private fillStrings(
    vector: duckdb.Vector,
    batch: CellBatch,
    spans: Int32Array,
    addresses: Uint32Array,
  ): void {
    const { strings, validity } = this;
    const { rows, bytes, rewritten } = batch;
    const views = [bytes, rewritten].map(
      (each) => new DataView(each.buffer, each.byteOffset, each.length),
    );
    validity.fill(-1);
    for (let row = 0, at = 0; row < rows; row++, at += STRING.words) {
      const length = Math.max(0, spans[2 * row + 1]);
      const blob = +(spans[2 * row] >= bytes.length);
      const start = spans[2 * row] - blob * bytes.length;
      if (spans[2 * row + 1] < 0) validity[row >> 5] &= ~(1 << row);
      strings[at] = length;
      strings[at + 1] = wordAt(views[blob], start, length);
      if (length <= STRING.inlineBytes) {
        strings[at + 2] = wordAt(views[blob], start + 4, length - 4);
        strings[at + 3] = wordAt(views[blob], start + 8, length - 8);
      } else {
        const low = addresses[blob * STRING.words + 2] + start;
        strings[at + 2] = low;
        strings[at + 3] = addresses[blob * STRING.words + 3] + +(low > 0xffffffff);
      }
    }
    copy(strings.subarray(0, rows * STRING.words), vector);
    duckdb.vector_ensure_validity_writable(vector);
    duckdb.copy_data_to_vector_validity(vector, 0, validity.buffer, 0, validity.byteLength);
  }
}

/** Up to four bytes, with zeros after them. */
function wordAt(view: DataView, start: number, length: number): number {
  if (length >= 4) return view.getInt32(start, true);
  let word = 0;
  for (let byte = 0; byte < length; byte++) word |= view.getUint8(start + byte) << (8 * byte);
  return word;
}

function copy({ buffer, byteOffset, byteLength }: ArrayBufferView, vector: duckdb.Vector): void {
  duckdb.copy_data_to_vector(vector, 0, buffer as ArrayBuffer, byteOffset, byteLength);
}
