import type { LoadReport } from '../../warehouse/load.js';
import { table } from '../document.js';
import type { Document } from '../document.js';
import { count } from '../format.js';
import { readingBlocks } from './reading.js';

export function loadDocument({ target, kind, data, tables }: LoadReport): Document {
  if (kind === 'folder') {
    const written = table(
      'lr',
      ['table', 'rows'],
      tables.map((each) => [each.table, count(each.rows)]),
    );
    return {
      title: `Wrote a file for each table in ${target}`,
      blocks: [...readingBlocks(data), written],
    };
  }
  const rows = tables.map((each) => [
    each.table,
    count(each.rows),
    count(each.added),
    count(each.rows - each.added),
  ]);
  return {
    title: `Loaded into ${target}`,
    blocks: [
      ...readingBlocks(data),
      table('lr', ['table', 'rows', 'added', 'there already'], rows),
    ],
  };
}
