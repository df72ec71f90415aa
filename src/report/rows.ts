import { parseLines } from '../json-lines.js';
import type { ModelInfo, Score } from '../model/model.js';
import type { Prediction } from '../scoring/chunk-tasks.js';
import { scoreDocument } from './documents/score.js';
import { fixed, NONE, percent } from './format.js';
import { renderText } from './terminal/render.js';
import { clip, COLUMNS, inert, inertJson, pad, widthOf } from './terminal/text.js';

export type RowFormat = 'table' | 'jsonl' | 'csv' | 'parquet';
type Row = Score & Partial<Prediction> & { excerpt?: string };

export interface RowLayout {
  model: ModelInfo;
  /** The rows are predictions, with the true bucket and votes beside. */
  hasVotes: boolean;
}

const ID_WIDTH = 14;

/** Redraws chunks of JSON Lines in a text format. */
export async function* formatRows(
  chunks: AsyncIterable<string> | Iterable<string>,
  format: Exclude<RowFormat, 'parquet'>,
  layout: RowLayout,
): AsyncGenerator<string> {
  const writer =
    format === 'jsonl' ? undefined : format === 'csv' ? csvWriter(layout) : tableWriter(layout);
  // The header waits for the first rows, so that an error in the input comes alone.
  let header = writer?.header ?? '';
  for await (const chunk of chunks) {
    const rows = writer && parseLines<Row>(chunk);
    if (format === 'table' && rows?.at(0)?.explanation) header = '';
    yield header + (rows?.map(writer?.line ?? String).join('') ?? inertJson(chunk));
    header = '';
  }
  yield header;
}

interface Writer {
  header: string;
  line: (row: Row) => string;
}

/** A leading apostrophe stops a spreadsheet from taking the text for a formula. */
function csvCell(value: string | number | null | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = inert(value).replace(/^\s*[=+\-@＝＋－＠]/, "'$&");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csvWriter({ model, hasVotes }: RowLayout): Writer {
  const names = [
    'id',
    'productId',
    'bucket',
    'label',
    'score',
    ...(hasVotes ? (['actual', 'actualLabel', 'helpfulVotes', 'totalVotes'] as const) : []),
  ] as const;
  return {
    header: `${[...names, ...model.buckets.map(({ bucket }) => `p${bucket}`), 'warning'].join()}\n`,
    line: (row) =>
      `${[...names.map((name) => row[name]), ...row.probabilities, row.warning].map(csvCell).join()}\n`,
  };
}

/** Its columns have fixed widths, since the rows stream. */
function tableWriter({ model, hasVotes }: RowLayout): Writer {
  const labels = model.buckets.map(({ label }) => label);
  const labelWidth = Math.max('predicted'.length, ...labels.map(widthOf));
  const draw = (id: string, names: string[], numbers: string[], last: string): string => {
    const widths = [5, ...labels.map((label) => Math.max(5, widthOf(label)))];
    const start = [
      pad(id, ID_WIDTH),
      ...names.map((name) => pad(name, labelWidth)),
      ...numbers.map((number, at) => pad(number, widths[at], 'right')),
    ].join(' ');
    return `${`${start}  ${clip(last, Math.max(9, COLUMNS - widthOf(start) - 2))}`.trimEnd()}\n`;
  };
  return {
    header: draw(
      'id',
      hasVotes ? ['actual', 'predicted'] : ['label'],
      ['score', ...labels],
      hasVotes ? 'votes' : 'text',
    ),
    line(row) {
      if (row.explanation) return `${renderText(scoreDocument(row, model, `${row.id}: `))}\n`;
      const names = [...(hasVotes ? [row.actualLabel ?? NONE] : []), row.label].map(inert);
      const votes = `${row.helpfulVotes ?? 0}${row.totalVotes ? `/${row.totalVotes}` : ''}`;
      const last = hasVotes
        ? votes
        : `${row.warning ? '(unknown words) ' : ''}${inert(row.excerpt ?? '')}`;
      return draw(
        inert(row.id),
        names,
        [fixed(row.score, 2), ...row.probabilities.map((probability) => percent(probability, 0))],
        last,
      );
    },
  };
}
