// Apart from database.ts, so that DuckDB is loaded only when a query is run.
import { DuckDBInstance } from '@duckdb/node-api';
import type { DuckDBConnection } from '@duckdb/node-api';
import { CellTable } from './cell-table.js';

export interface Connected {
  instance: DuckDBInstance;
  connection: DuckDBConnection;
  cells: CellTable;
}

export async function connect(settings: Record<string, string>): Promise<Connected> {
  const instance = await DuckDBInstance.create(':memory:', settings);
  const connection = await instance.connect();
  const cells = new CellTable();
  connection.registerTableFunction(cells.function);
  return { instance, connection, cells };
}
