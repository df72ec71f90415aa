import { basename } from 'node:path';
import type { DataCounts } from '../../sampling/labels.js';
import type { ReadCounts, RejectSummary } from '../../reviews/rejects.js';
import { paragraph, table } from '../document.js';
import type { Block } from '../document.js';
import { count, plural } from '../format.js';

export function rejectSentence({ reason, rows, first }: RejectSummary): string {
  const files = [...new Set(first.map(({ file }) => file))];
  const places = files.map((file) => {
    const lines = first.filter((place) => place.file === file).map(({ line }) => line);
    return `${basename(file)}, ${lines.length === 1 ? 'line' : 'lines'} ${lines.join(', ')}`;
  });
  const where =
    places.length === 0 ? '' : ` (${places.join('; ')}${rows > first.length ? ', …' : ''})`;
  return `${reason.startsWith('it has no') ? 'Dropped' : 'Rejected'} ${plural(rows, 'row')}: ${reason}${where}.`;
}

export function rejectBlocks({ rejects }: Pick<ReadCounts, 'rejects'>): Block[] {
  return rejects.map((reject) => paragraph(rejectSentence(reject), 'warning'));
}

/** One line on the rows read, and one for each reason to reject some. */
export function readingBlocks(data: ReadCounts & { repeated?: number | null }): Block[] {
  const repeats =
    typeof data.repeated === 'number' ? ` Left out ${plural(data.repeated, 'repeat')}.` : '';
  return [
    paragraph(
      `Read ${plural(data.read, 'row')}: ${count(data.accepted)} accepted, ${count(data.rejected)} rejected.${repeats}`,
      'note',
    ),
    ...rejectBlocks(data),
  ];
}

/** How the rows read came down to those with a label. Each set is a row. */
export function funnelBlocks(sets: [name: string, counts: DataCounts][], target?: string): Block[] {
  const rows = sets.map(([name, { read, rejected, unvoted, repeated, labelled }]) => [
    name,
    ...[read, rejected, unvoted, repeated, labelled].map(count),
  ]);
  return [
    table(
      'lr',
      [
        '',
        'read',
        'rejected',
        target === undefined ? 'unvoted' : 'no value',
        'repeated',
        'labelled',
      ],
      rows,
    ),
    ...sets.flatMap(([, counts]) => rejectBlocks(counts)),
  ];
}
