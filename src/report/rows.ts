import { parseLines } from '../common/json-lines.js';
import type { Score } from '../model/model.js';
import { isRated, verdictOf } from '../model/substance/wording.js';
import type { Prediction } from '../scoring/chunk-tasks.js';
import { scoreColumns } from '../scoring/columns.js';
import type { RowShape } from '../scoring/columns.js';
import { caveatOf, scoreDocument } from './documents/score.js';
import type { ScoreContext } from './documents/score.js';
import { fixed, NONE, percent, significant } from './format.js';
import { renderText } from './terminal/render.js';
import { clip, clipMiddle, COLUMNS, inert, inertJson, pad, widthOf } from './terminal/text.js';

export type RowFormat = 'table' | 'jsonl' | 'csv' | 'parquet';
type Row = Score & Partial<Prediction> & { excerpt?: string };

export interface RowLayout extends RowShape, ScoreContext {}

/** A longer id is cut in the middle, since ids often differ only at one end. */
const ID_WIDTH = 15;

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
export function csvCell(value: string | number | null | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = inert(value).replace(/^\s*[=+\-@＝＋－＠]/, "'$&");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

type Value = Parameters<typeof csvCell>[0];

function csvWriter(layout: RowLayout): Writer {
  const { truth, later } = scoreColumns(layout);
  const plain = (name: string): [string, (row: Row) => Value] => [
    name,
    (row) => row[name as keyof Row] as Value,
  ];
  const columns = [
    ...['id', 'productId', 'bucket', 'label', 'score', ...Object.keys(truth)].map(plain),
    ...layout.model.buckets.map(
      ({ bucket }) => [`p${bucket}`, (row: Row) => row.probabilities[bucket]] as const,
    ),
    plain('warning'),
    ...Object.entries(later).flatMap(([name, type]) =>
      typeof type === 'string'
        ? [plain(name)]
        : type.numbers.map((key): ReturnType<typeof plain> => [
            `${name}.${key}`,
            (row) => (row[name as keyof Row] as Record<string, number> | undefined)?.[key],
          ]),
    ),
  ];
  return {
    header: `${columns.map(([name]) => csvCell(name)).join()}\n`,
    line: (row) => `${columns.map(([, valueOf]) => csvCell(valueOf(row))).join()}\n`,
  };
}

interface TableColumn {
  name: string;
  /** Set for text, which is aligned left. A number is as wide as its name. */
  width?: number;
  cell: (row: Row) => string;
}

const NUMBER_WIDTH = 5;
const MOST_PROBABILITIES = 5;

function tableColumns({ model, hasTruth, voteShare }: RowLayout): TableColumn[] {
  const labels = model.buckets.map(({ label }) => inert(label));
  const width = Math.max('predicted'.length, ...labels.map(widthOf));
  if (model.ratesSubstance && !hasTruth) {
    return [
      { name: 'usefulness', cell: (row) => fixed(row.usefulness ?? null, 2) },
      {
        name: '',
        width: verdictOf(0).length,
        cell: (row) => (isRated(row) ? verdictOf(row.usefulness) : 'not rated'),
      },
      { name: 'substance', cell: (row) => (isRated(row) ? fixed(row.substance, 2) : NONE) },
      model.labelKind === 'ratio'
        ? { name: 'voters', cell: (row) => percent(voteShare?.(row) ?? null, 0) }
        : { name: 'upvotes', width, cell: (row) => row.label },
    ];
  }
  return [
    ...(hasTruth ? [{ name: 'actual', width, cell: (row: Row) => row.actualLabel ?? NONE }] : []),
    { name: hasTruth ? 'predicted' : 'label', width, cell: (row) => row.label },
    model.labelKind === 'number'
      ? { name: 'estimate', cell: (row) => significant(row.value ?? NaN) }
      : { name: 'score', cell: (row) => fixed(row.score, 2) },
    ...(labels.length > MOST_PROBABILITIES ? [] : labels).map((name, at) => ({
      name,
      cell: (row: Row) => percent(row.probabilities[at], 0),
    })),
  ];
}

function truthOf(
  { actualValue, helpfulVotes = 0, totalVotes }: Row,
  { target }: RowLayout['model'],
): string {
  if (target !== undefined) return String(actualValue ?? '');
  return `${helpfulVotes}${totalVotes ? `/${totalVotes}` : ''}`;
}

/** Its columns have fixed widths, since the rows stream. */
function tableWriter(layout: RowLayout): Writer {
  const { model, hasTruth } = layout;
  const columns: TableColumn[] = [
    { name: 'id', width: ID_WIDTH, cell: (row) => clipMiddle(inert(row.id), ID_WIDTH) },
    ...tableColumns(layout),
  ];
  const draw = (textOf: (column: TableColumn) => string, last: string): string => {
    const start = columns
      .map((column) =>
        column.width
          ? pad(inert(textOf(column)), column.width)
          : pad(textOf(column), Math.max(NUMBER_WIDTH, widthOf(column.name)), 'right'),
      )
      .join(' ');
    return `${`${start}  ${clip(inert(last), Math.max(9, COLUMNS - widthOf(start) - 2))}`.trimEnd()}\n`;
  };
  const truthName = model.labelKind === 'class' ? '' : (model.target ?? 'votes');
  return {
    header: draw(({ name }) => name, hasTruth ? truthName : 'text'),
    line: (row) =>
      row.explanation
        ? `${renderText(scoreDocument(row, layout, `${row.id}: `))}\n`
        : draw(
            ({ cell }) => cell(row),
            hasTruth ? truthOf(row, model) : `${caveatOf(row)}${row.excerpt ?? ''}`,
          ),
  };
}
