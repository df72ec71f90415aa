import type { RecordLayout } from '../../kernels/reading/cells.js';
import { meaningOf, plainName } from '../../common/field-names.js';
import { BLOCK_ENTRY, blocksParser } from './blocks.js';
import { delimitedParser } from './delimited.js';
import type { TableDialect, TableShape } from './delimited.js';
import { JsonDocumentParser } from './json-document.js';
import { objectLinesParser } from './json-lines.js';
import { FASTTEXT_LINE, fastTextParser, isBlank, parseAll, plainTextParser } from './lines.js';
import type { LineParser } from './lines.js';
import { keyOfReviews, unnesting } from './nested.js';
import { recordTagsIn, XmlParser } from './xml.js';
import { cellsOf, findHeader } from './header.js';
import type { Header } from './header.js';
import type { Sample } from '../records.js';
import { columnsOfObjects, textAt } from '../records.js';
import type { Column, RawRecord, RecordParser } from '../records.js';

/** A format of lines whose usual records the cell kernel can take apart. */
export interface Scannable {
  layout: RecordLayout;
  parser(): LineParser;
}

export interface TextFormat {
  name: string;
  sample: Sample;
  parser(): RecordParser;
  scannable?: Scannable;
  table?: { delimiter: string; width: number; firstDataLine: number };
  /** Semicolons go with numbers such as 1.234,5. */
  hasDecimalCommas?: boolean;
}

export interface Head {
  text: string;
  /** Whether the text is the whole file. */
  isWhole: boolean;
  /** Columns that the user named, which help to find the header. */
  userNames: readonly string[];
}

const DELIMITERS = { '\t': 'TSV', ',': 'CSV', ';': 'CSV (semicolons)', '|': 'CSV (pipes)' };
/** A comment or a Markdown fence may come first. */
const OPENS_LIST = /^\s*(?:(?:\/\/|#|```)[^[{\n]*\n\s*){0,5}\[\s*(\{|\]\s*$)/;
const KEY_DEPTHS = [1, 2, 3];
const HEADER_SEARCH_CHARS = 128 * 1024;

/** Recognises a format from the start of a file's text. The first that claims it wins. */
export function detectFormat(head: Head): TextFormat {
  return (
    detectXml(head) ??
    detectJson(head) ??
    detectBlocks(head) ??
    detectFastText(head) ??
    detectTable(head) ??
    plainText(head)
  );
}

/** How many of its values are fields that we know. */
function worthOf({ sample }: TextFormat, userNames: readonly string[]): number {
  const given = userNames.map(plainName);
  const fields = sample.columns.flatMap(
    ({ name }) => meaningOf(name)?.field ?? (given.includes(plainName(name)) ? name : []),
  );
  return (new Set(fields).size + 0.01) * sample.values.length;
}

function bestOf(formats: TextFormat[], { userNames }: Head): TextFormat {
  return formats.reduce((best, format) =>
    worthOf(format, userNames) > worthOf(best, userNames) ? format : best,
  );
}

function hasText({ sample }: TextFormat, { userNames }: Head): boolean {
  return sample.columns.some(
    ({ name }) => meaningOf(name)?.field === 'text' || userNames.includes(name),
  );
}

function detectXml(head: Head): TextFormat | undefined {
  if (!/^\s*<(?!!doctype html|html|head|body|error)[?!\w]/i.test(head.text)) return undefined;
  const formats = recordTagsIn(head.text)
    .map((tag) => objectFormat('XML', () => new XmlParser(tag), head))
    .filter((format) => hasText(format, head) && format.sample.columns.length > 1);
  return formats.length > 0 ? bestOf(formats, head) : undefined;
}

function detectFastText(head: Head): TextFormat | undefined {
  if (!FASTTEXT_LINE.test(head.text.trimStart().slice(0, 1000))) return undefined;
  const columns = ['label', 'text'].map((name, at) => ({ name, path: [at] }));
  return {
    name: 'fastText lines',
    parser: fastTextParser,
    sample: { columns, values: valuesOf(sampled(fastTextParser(), head)) },
  };
}

export function plainText(head: Head): TextFormat {
  const columns = [{ name: 'text', path: [0] }];
  return {
    name: 'plain text',
    parser: plainTextParser,
    sample: { columns, values: valuesOf(sampled(plainTextParser(), head)) },
  };
}

function sampled(parser: RecordParser, { text, isWhole }: Head): RawRecord[] {
  return isWhole ? parseAll(parser, text) : parser.push(text);
}

export function valuesOf(records: RawRecord[]): unknown[] {
  return records.filter(({ problem }) => !problem).map(({ value }) => value);
}

function objectFormat(name: string, parser: TextFormat['parser'], head: Head): TextFormat {
  const values = valuesOf(sampled(parser(), head));
  return { name, parser, sample: { values, columns: withRareKeys(columnsOfObjects(values)) } };
}

/** The reviews themselves, where the records are products that hold them. */
function unnested(format: TextFormat, head: Head): TextFormat {
  const key = keyOfReviews(format.sample.values);
  if (key === undefined) return format;
  return objectFormat(
    `${format.name}, with reviews under "${key}"`,
    () => unnesting(format.parser(), key),
    head,
  );
}

/** The 2018 files have `vote` only on reviews with two or more, which the sample may miss. */
function withRareKeys(columns: Column[]): Column[] {
  const has = (name: string): boolean => columns.some((column) => column.name === name);
  const is2018 = ['reviewerID', 'overall', 'verified'].every(has) && !has('helpful');
  return is2018 && !has('vote') ? [...columns, { name: 'vote', path: ['vote'] }] : columns;
}

function detectJson(head: Head): TextFormat | undefined {
  const inLists = (): TextFormat =>
    unnested(
      objectFormat('JSON array', () => new JsonDocumentParser('list'), head),
      head,
    );
  if (OPENS_LIST.test(head.text)) return inLists();
  const lines = head.text.split('\n', 50).filter((line) => !isBlank(line));
  const objectLines = lines.filter((line) => /^\s*\{\s*u?["']/.test(line));
  const isLines = objectLines.length > 0 && objectLines.length >= lines.length / 2;
  if (!isLines && !/^\s*\{\s*["}]/.test(head.text)) return undefined;

  const isPython = isLines && objectLines.every((line) => /^\s*\{\s*u?'/.test(line));
  const byLine = objectFormat(
    isPython ? 'Python dict lines' : 'JSON Lines',
    objectLinesParser,
    head,
  );
  if (!isPython) byLine.scannable = { layout: { escapes: 'json' }, parser: objectLinesParser };
  const hasManyLines = isLines && byLine.sample.values.length > 1;
  if (hasManyLines && /^\s*\{.*\}\s*$/s.test(lines[0])) return unnested(byLine, head);
  // Otherwise it may be indented objects one after another, or a wrapper like {"reviews": [...]}.
  const atTop = objectFormat('JSON', () => new JsonDocumentParser('top'), head);
  const keyed = KEY_DEPTHS.map((keyedAt) =>
    unnested(
      objectFormat('JSON keyed by id', () => new JsonDocumentParser({ keyedAt }), head),
      head,
    ),
  ).filter((format) => areKeyedByIds(format.sample.values) && hasText(format, head));
  const many = atTop.sample.values.length > 1 ? unnested(atTop, head) : atTop;
  return bestOf([...(isLines ? [byLine] : []), many, inLists(), ...keyed], head);
}

/** A word that comes again and again, such as "owner_response", names a part of each review. */
function areKeyedByIds(records: unknown[]): boolean {
  const words = records
    .map((record) => textAt(record, { name: 'key', path: ['review_key'] }) ?? '')
    .filter((key) => /^\D+$/.test(key));
  return records.length > 1 && words.length - new Set(words).size < records.length / 4;
}

function detectBlocks(head: Head): TextFormat | undefined {
  const lines = head.text.split('\n', 30).filter((line) => !isBlank(line));
  const entries = lines.filter((line) => BLOCK_ENTRY.test(line));
  if (entries.length < 2 || entries.length < lines.length / 2) return undefined;
  const lastKey = /^review\/text:/m.test(head.text) ? 'review/text' : undefined;
  return objectFormat('SNAP blocks', () => blocksParser(lastKey), head);
}

function detectTable(head: Head): TextFormat | undefined {
  const start = head.text.slice(0, HEADER_SEARCH_CHARS);
  const top = { ...head, text: start, isWhole: head.isWhole && start === head.text };
  let best: { delimiter: string; name: string; header: Header; rows: RawRecord[] } | undefined;
  for (const [delimiter, name] of Object.entries(DELIMITERS)) {
    if (!start.includes(delimiter)) continue;
    for (const quoting of ['doubled', 'none'] as const) {
      const rows = sampled(delimitedParser({ delimiter, quoting }), top);
      const header = findHeader(rows, head.userNames);
      if (header && header.recognised > (best?.header.recognised ?? -1)) {
        best = { delimiter, name, header, rows };
      }
    }
  }
  if (!best) return singleColumn(head);
  const { delimiter, name, header, rows } = best;
  const headerRow = header.dataFrom > 0 ? rows[header.dataFrom - 1] : undefined;
  const firstDataLine = headerRow ? headerRow.line + headerRow.source.split('\n').length : 1;
  const shape = { delimiter, width: header.columns.length, firstDataLine };
  const quoting = detectQuoting(shape, head, headerRow?.source.includes('"') ?? false);
  const isRaw = delimiter === '\t' && quoting === 'none';
  return {
    ...tableFormat(
      delimiter === '\t' && !isRaw ? 'TSV (quoted)' : name,
      header.columns,
      { ...shape, quoting },
      head,
    ),
    scannable: {
      layout: { ...shape, escapes: quoting },
      parser: () => delimitedParser({ ...shape, quoting }),
    },
    table: shape,
    hasDecimalCommas: delimiter === ';',
  };
}

function tableFormat(name: string, columns: Column[], shape: TableShape, head: Head): TextFormat {
  const parser = (): RecordParser => delimitedParser(shape);
  return { name, parser, sample: { columns, values: valuesOf(sampled(parser(), head)) } };
}

/** A lone column headed "review" or the like. Its commas are text, quoted or not. */
function singleColumn(head: Head): TextFormat | undefined {
  const name = /^"?(\w[\w ]{0,39})"?\r?\n/.exec(head.text)?.[1];
  if (!name || (meaningOf(name)?.field !== 'text' && !head.userNames.includes(name)))
    return undefined;
  const shape = { delimiter: '\n', quoting: 'doubled', width: 1, firstDataLine: 2 } as const;
  return tableFormat('CSV', [{ name, path: [0] }], shape, head);
}

type Quoting = TableDialect['quoting'];

/** The quoting that breaks the fewest rows; in a tie, the one that the cells bear out. */
function detectQuoting(
  shape: Omit<TableShape, 'quoting'>,
  head: Head,
  isHeaderQuoted: boolean,
): Quoting {
  const isTabs = shape.delimiter === '\t';
  if (!head.text.includes('"')) return isTabs ? 'none' : 'doubled';
  const read = (quoting: Quoting): RawRecord[] =>
    sampled(delimitedParser({ ...shape, quoting }), head);
  const faults = (records: RawRecord[]): number => records.length - valuesOf(records).length;
  const count = (pattern: RegExp): number => head.text.match(pattern)?.length ?? 0;
  const doubledFaults = faults(read('doubled'));
  const backslashFaults = head.text.includes('\\"') ? faults(read('backslash')) : Infinity;
  const isBackslash =
    backslashFaults < doubledFaults ||
    (backslashFaults === doubledFaults &&
      count(/[^\\]\\"[^"]/g) > count(/[^\\,;\t]""|""[^,;\t\r\n]/g));
  const quoted = isBackslash ? 'backslash' : 'doubled';
  if (!isTabs || isHeaderQuoted) return quoted;

  const raw = read('none');
  // A writer of CSV wraps each cell that has a quote, and wraps others only for a reason.
  const withQuotes = raw.flatMap(cellsOf).filter((cell) => cell.includes('"'));
  const isWrapped = (cell: string): boolean =>
    /^"[^]*"$/.test(cell) &&
    !cell
      .slice(1, -1)
      .replace(/""|(?<!\\)\\"/g, '')
      .includes('"');
  const stray = withQuotes.filter((cell) => !isWrapped(cell)).length;
  const needed = withQuotes.filter(
    (cell) => isWrapped(cell) && /[",]/.test(cell.slice(1, -1)),
  ).length;
  const mended = faults(raw) - Math.min(doubledFaults, backslashFaults);
  return needed + mended > stray ? quoted : 'none';
}
