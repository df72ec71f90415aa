import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { HelpfulError } from '../../common/errors.js';
import { emptyFile } from '../../reviews/formats/content.js';
import { detectFormat } from '../../reviews/formats/detect.js';
import type { TextFormat } from '../../reviews/formats/detect.js';
import { objectRecord } from '../../reviews/formats/json-lines.js';
import { categoryOf, isData } from '../../reviews/inputs/list.js';
import { Interpreter } from '../../reviews/fields/interpreter.js';
import type { Needs } from '../../reviews/fields/interpreter.js';
import { mappedColumns } from '../../reviews/fields/mapping.js';
import type { Sample } from '../../reviews/records.js';
import { publicUrl } from '../../reviews/inputs/public-url.js';
import { columnsOfObjects } from '../../reviews/records.js';
import type { KnownSource, ReadOptions } from '../../reviews/source.js';
import { rowsOf } from '../engine.js';
import { sparkDialect } from './dialect.js';
import { addKeys, extensionOf, keysOf, partitionedFolder } from './partitions.js';
import type { PartitionKey } from './partitions.js';
import { SparkError } from './session.js';
import type { SparkSession } from './session.js';

/** A file on the cluster, or a folder of part files that are alike. */
export interface ClusterSource extends KnownSource {
  /** A view of its rows, or of its lines as `value`. */
  view: string;
  /** The columns that only its folders' names hold. */
  keys: PartitionKey[];
  isPartitioned: boolean;
  layout:
    | { kind: 'parquet' | 'json' }
    | { kind: 'table'; delimiter: string; width: number; header?: string };
}

interface FileSet {
  name: string;
  path: string;
  /** The first is sampled. */
  files: string[];
  keys: PartitionKey[];
  /** The folder that its key=value folders are in, if they make one table. */
  root?: string;
}

const SAMPLE_ROWS = 1000;
const SAMPLE_LINE_CHARS = 100_000;
const FREE_TEXT = ['text', 'title', 'productTitle', 'reviewerName', 'category'] as const;
const COMPRESSIONS: Record<string, string | undefined> = { gz: 'gzip', zst: 'zstd', bz2: 'bzip2' };

/** A path that exists here is taken to be shared with the cluster. */
export function clusterPath(path: string, isOutput = false): string {
  if (/^[a-z][a-z\d]+:/i.test(path)) return path;
  return isOutput || !path.startsWith('/') || existsSync(path) ? `file:${resolve(path)}` : path;
}

const unglobbed = (path: string): string => path.replace(/[\\{}[\]*?]/g, '\\$&');

/** Recognises each file from a few of its rows, with the same code as for local files. */
export class SourceFinder {
  private views = 0;

  constructor(
    private readonly session: SparkSession,
    private readonly options: ReadOptions,
  ) {}

  async find(files: readonly string[], needs: Needs): Promise<ClusterSource[]> {
    const interpreter = new Interpreter(needs, this.options, files.length > 1);
    const sources: ClusterSource[] = [];
    for (const given of new Set(files))
      for (const set of await this.list(given))
        sources.push(await this.recognise(set, interpreter));
    interpreter.finish();
    return sources;
  }

  private async list(given: string): Promise<FileSet[]> {
    const name = publicUrl(given);
    if (given === '-' || /^(https?|postgres(ql)?):/i.test(given) || this.options.lines)
      throw unsupported(name, 'not a data file that the cluster can open');
    const path = existsSync(given) ? unglobbed(clusterPath(given)) : clusterPath(given);
    const listed = await this.view('binaryFile', path)
      .then((view) =>
        rowsOf<{ path: string }>(
          this.session,
          `SELECT path FROM ${view} WHERE length > 0 ORDER BY path`,
        ),
      )
      .catch((error: unknown) => {
        if (!(error instanceof SparkError) || !error.detail.includes('PATH_NOT_FOUND')) throw error;
        throw new HelpfulError(
          `The cluster finds no ${name}.`,
          'Give a path that every executor can read: s3a://, hdfs:// or a shared disk.',
        );
      });
    const paths = listed
      .map((file) => file.path)
      .filter((file) => isData(file.replace(/.*\//, '')));
    if (paths.length === 0) throw emptyFile(name);
    // A path such as "." names folders too, and they are no keys.
    const named = clusterPath(given);
    const root = partitionedFolder(paths, named);
    const keys = keysOf(paths[0], named);
    const isAlike = (file: { path: string }): boolean => file.path.endsWith(extensionOf(paths[0]));
    if (root !== undefined && listed.filter(isAlike).length === paths.length)
      return [{ name, path, files: paths, keys, root }];
    const areParts =
      paths.length === listed.length &&
      paths.every((file) => keysOf(file, named).length === 0) &&
      new Set(paths.map(categoryOf)).size === 1 &&
      paths.every((file) => /\/part-\d[^/]*$/.test(file));
    if (paths.length === 1 || areParts)
      return [{ name, path: areParts ? path : unglobbed(paths[0]), files: paths, keys }];
    return paths.map((file) => ({
      name: publicUrl(file.replace(/^file:/, '')),
      path: unglobbed(file),
      files: [file],
      keys: keysOf(file, named),
    }));
  }

  private async recognise(
    { name, path, files, keys: found, root }: FileSet,
    interpreter: Interpreter,
  ): Promise<ClusterSource> {
    const [first] = files;
    const isPartitioned = root !== undefined;
    const filter = isPartitioned ? `*${extensionOf(first)}` : undefined;
    const lines = await rowsOf<{ line: string }>(
      this.session,
      `SELECT substr(value, 1, ${SAMPLE_LINE_CHARS}) AS line FROM ${await this.view('text', unglobbed(first))} LIMIT ${SAMPLE_ROWS}`,
    );
    const text = lines.map(({ line }) => `${line}\n`).join('');
    const compression = COMPRESSIONS[first.replace(/.*\./, '')];
    const place = {
      category: categoryOf(root ?? first),
      compression: compression ? [compression] : [],
      origin: { name },
    };
    if (text.startsWith('PAR1')) {
      const view = await this.view('parquet', path, filter);
      const { sample, keys } = addKeys(await this.sampleOf(view), found, files);
      const content = { name, format: 'Parquet', encoding: null, sample };
      return {
        ...(await interpreter.interpret(content, place)),
        view,
        keys,
        isPartitioned,
        layout: { kind: 'parquet' },
      };
    }
    if (
      (text.match(/[\0\uFFFD]/g)?.length ?? 0) > text.length / 100 ||
      (this.options.encoding ?? 'utf-8') !== 'utf-8'
    ) {
      throw unsupported(
        name,
        'not UTF-8 text, or is compressed in a way that its name does not show',
      );
    }
    const format = detectFormat({
      text,
      isWhole: true,
      userNames: Object.values(this.options.map ?? {}),
    });
    const layout = layoutOf(format, text);
    if (!layout) throw unsupported(name, format.name);
    const { sample, keys } = addKeys(format.sample, found, files);
    const source = await interpreter.interpret(
      { name, format: format.name, encoding: 'utf-8', sample },
      place,
    );
    // Spark cuts files at line ends, so a CSV is safe only if no cell can hold one.
    const isInFile = (column?: { name: string }): boolean =>
      column !== undefined && !keys.some((key) => key.name === column.name);
    const isSplittable =
      hasRecordEachLine(format) || !FREE_TEXT.some((field) => isInFile(source.mapping[field]));
    if (!isSplittable) throw unsupported(name, format.name);
    if (mappedColumns(source.mapping).some(([, column]) => column.path.length > 1))
      throw unsupported(name, 'JSON with nested fields');
    return { ...source, view: await this.view('text', path, filter), layout, keys, isPartitioned };
  }

  private async sampleOf(view: string): Promise<Sample> {
    const rows = await rowsOf<{ json: string }>(
      this.session,
      `SELECT to_json(struct(*), map('ignoreNullFields', 'false')) AS json FROM ${view} LIMIT ${SAMPLE_ROWS}`,
    );
    const values = rows.map(({ json }) => objectRecord(json, 0).value);
    return { columns: columnsOfObjects(values), values };
  }

  private async view(format: string, path: string, filter?: string): Promise<string> {
    const name = `input${this.views++}`;
    const options = `path ${sparkDialect.literal(path)}, recursiveFileLookup 'true'${format === 'text' ? ", lineSep '\\n'" : ''}`;
    const only = filter === undefined ? '' : `, pathGlobFilter ${sparkDialect.literal(filter)}`;
    await this.session.run(`CREATE TEMP VIEW ${name} USING ${format} OPTIONS (${options}${only})`);
    return name;
  }
}

function hasRecordEachLine({ scannable }: TextFormat): boolean {
  return scannable?.layout.escapes === 'json' || scannable?.layout.escapes === 'none';
}

function layoutOf(format: TextFormat, text: string): ClusterSource['layout'] | undefined {
  const { scannable, table } = format;
  if (scannable?.layout.escapes === 'json') return { kind: 'json' };
  if (!table || table.firstDataLine > 2 || !(hasRecordEachLine(format) || table.delimiter === ','))
    return undefined;
  const header =
    table.firstDataLine === 2 ? text.slice(0, text.indexOf('\n')).replace(/\r$/, '') : undefined;
  return { kind: 'table', delimiter: table.delimiter, width: table.width, header };
}

function unsupported(name: string, what: string): HelpfulError {
  return new HelpfulError(
    `${name} is ${what}. On Spark, files must be JSON Lines, raw AWS TSV, Vine tables or Parquet.`,
    'Convert it first, with "helpful load FILE --to FOLDER --engine duckdb", and use FOLDER/reviews.parquet.',
  );
}
