import { UsageError } from '../common/errors.js';
import { checkWritable, writeAtomically } from '../system/atomic.js';
import { checkOutput } from '../system/data-guard.js';
import type { Document } from '../report/document.js';
import { rejectSentence } from '../report/documents/reading.js';
import { formatRows } from '../report/rows.js';
import type { RowFormat, RowLayout } from '../report/rows.js';
import { renderText } from '../report/terminal/render.js';
import { inertJson } from '../report/terminal/text.js';
import type { ReadCounts } from '../reviews/rejects.js';
import { sqlColumns } from '../scoring/columns.js';
import { observer, print } from './console.js';
import type { OutputFlags } from './flags.js';

interface OutputPaths {
  out?: string;
  html?: string;
  rejects?: string;
  model?: string;
  test?: string[];
}

/** Fails before the work, not after it, if an output can't be written or would replace an input. */
export async function checkOutputs(
  files: readonly string[],
  { out, html, rejects, model, test = [] }: OutputPaths,
): Promise<void> {
  const outputs = [out, html, rejects].filter((path) => path !== undefined);
  const twice = outputs.find((path, at) => outputs.indexOf(path) < at && !path.startsWith('/dev/'));
  if (twice) throw new UsageError(`${twice} is given for two outputs.`, 'Give each its own file.');
  if (outputs.includes('-'))
    throw new UsageError(
      'An output cannot be "-".',
      'Name a file, or leave out the flag to print the result.',
    );
  const inputs = [...files, ...test, ...(model ? [model] : [])];
  if (out !== undefined) await checkWritable(out, inputs);
  if (html !== undefined) await checkOutput(html, 'page', inputs);
  if (rejects !== undefined) await checkOutput(rejects, 'list of rejects', inputs);
}

/** Prints a result as JSON or as text, and with --html also writes its page, which names the `inputs`. */
export async function show(
  result: unknown,
  document: Document,
  { json, html }: OutputFlags,
  inputs: readonly string[] = [],
): Promise<void> {
  if (html !== undefined) {
    const { renderPage } = await import('../report/html/page.js');
    await writeAtomically(
      html,
      renderPage(document, (await import('./provenance.js')).provenanceOf(inputs)),
    );
  }
  await print(json ? `${inertJson(JSON.stringify(result, null, 2))}\n` : renderText(document));
}

export function warnOfRejects({ rejects }: Pick<ReadCounts, 'rejects'>): void {
  for (const reject of rejects) observer.onWarning(rejectSentence(reject));
}

export interface RowFlags {
  out?: string;
  format?: RowFormat;
  json?: boolean;
}

/** By --format, else by the ending of --out, else by --json. */
export function rowFormatOf({ out, format, json }: RowFlags): RowFormat {
  const byEnding = (['csv', 'parquet'] as const).find((ending) =>
    out?.toLowerCase().endsWith(`.${ending}`),
  );
  const foreign = /\.(tsv|xlsx?|html?|gz|zst|zip)$/i.exec(out ?? '')?.[0];
  if (foreign && !format)
    throw new UsageError(
      `Rows cannot be saved as ${foreign}.`,
      'End the name in .jsonl, .csv or .parquet.',
    );
  const chosen = format ?? byEnding ?? (json || out !== undefined ? 'jsonl' : 'table');
  if (chosen === 'parquet' && out === undefined)
    throw new UsageError('Parquet cannot be printed.', 'Add --out FILE.');
  return chosen;
}

/** Streams chunks of JSON Lines to a file or to standard output, in the given format. */
export async function writeRows(
  chunks: AsyncIterable<string> | Iterable<string>,
  format: RowFormat,
  out: string | undefined,
  layout: RowLayout,
): Promise<void> {
  if (format === 'parquet') {
    const { LIST_TYPE, saveAsParquet, structType } = await import('../engine/duckdb/save-lines.js');
    await saveAsParquet(chunks, out ?? '', sqlColumns(layout, LIST_TYPE, structType));
  } else if (out !== undefined) await writeAtomically(out, formatRows(chunks, format, layout));
  else for await (const text of formatRows(chunks, format, layout)) await print(text);
}
