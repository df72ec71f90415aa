import { DOUBLE, DuckDBTableFunction, INTEGER, VARCHAR } from '@duckdb/node-api';
import type { DuckDBType } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { VIEW } from '../../kernels/reading/cells.js';
import type { CellBatch, CellColumn } from '../../reviews/cells/batch.js';
import { rejectCode } from '../review-sql.js';

const NO_PROBLEM = -1;

/**
 * The table function `cells()`, which hands batches to a query as DuckDB's own vectors. A batch's
 * buffers are copied as blobs. A duckdb_string_t is a VIEW, but for an address in its last two words.
 */
export class CellTable {
  readonly function: DuckDBTableFunction;
  private columns: readonly CellColumn[] = [];
  private waiting: CellBatch[] = [];
  private readonly blobs = duckdb.create_data_chunk([duckdb.create_logical_type(duckdb.Type.BLOB)]);
  private readonly strings = new Int32Array(VIEW.words * duckdb.vector_size());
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
    const addresses = this.store(batch.buffers);
    batch.views.forEach((views, column) => {
      this.fillStrings(next(), views, addresses);
      for (const numbers of batch.numbers[column]) copy(numbers, next());
    });
  }

  /** Returns each blob's duckdb_string_t. The rows before these have been through the whole query. */
  private store(buffers: Uint8Array[]): Uint32Array {
    duckdb.data_chunk_reset(this.blobs);
    const vector = duckdb.data_chunk_get_vector(this.blobs, 0);
    buffers.forEach((bytes, at) => duckdb.vector_assign_string_element_len(vector, at, bytes));
    return new Uint32Array(
      new Uint8Array(duckdb.vector_get_data(vector, 4 * VIEW.words * buffers.length)).buffer,
    );
  }

  private fillStrings(vector: duckdb.Vector, views: Int32Array, addresses: Uint32Array): void {
    const { strings, validity } = this;
    strings.set(views);
    validity.fill(-1);
    for (let row = 0, at = 0; at < views.length; row++, at += VIEW.words) {
      if (strings[at] < 0) {
        validity[row >> 5] &= ~(1 << row);
        strings[at] = 0;
      } else if (strings[at] > VIEW.inlineBytes) {
        const address = VIEW.words * strings[at + 2] + 2;
        const low = addresses[address] + strings[at + 3];
        strings[at + 2] = low;
        strings[at + 3] = addresses[address + 1] + +(low > 0xffffffff);
      }
    }
    copy(strings.subarray(0, views.length), vector);
    duckdb.vector_ensure_validity_writable(vector);
    duckdb.copy_data_to_vector_validity(vector, 0, validity.buffer, 0, validity.byteLength);
  }
}

function copy({ buffer, byteOffset, byteLength }: ArrayBufferView, vector: duckdb.Vector): void {
  duckdb.copy_data_to_vector(vector, 0, buffer as ArrayBuffer, byteOffset, byteLength);
}
