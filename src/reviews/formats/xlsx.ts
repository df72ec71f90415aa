import { posix } from 'node:path';
import { SaxesParser } from 'saxes';
import { HelpfulError, messageOf } from '../../common/errors.js';
import type { Archive } from '../bytes/archive.js';
import { MAX_RECORD_BYTES, RecordTooLong } from '../records.js';
import type { RawRecord } from '../records.js';
import { isBlank } from './lines.js';

export interface Sheet {
  name: string;
  /** Day numbers count from 1904, as in old Mac workbooks. */
  is1904: boolean;
  rows(): AsyncIterable<RawRecord[]>;
}

interface XmlListener {
  open?(tag: string, attributes: Record<string, string | undefined>): void;
  /** `text` is that of the element being closed. */
  close?(tag: string, text: string): void;
}

const WORKBOOK = 'xl/workbook.xml';
const SHARED_STRINGS = 'xl/sharedStrings.xml';
const MAX_COLUMNS = 16_384;

export function isWorkbook(zip: Archive): boolean {
  return findPart(zip, WORKBOOK) !== undefined;
}

/** The names of a workbook's parts match whatever their case. */
function findPart(zip: Archive, path: string): string | undefined {
  return zip.names.find((name) => name.toLowerCase() === path.toLowerCase());
}

function damagedWorkbook(zip: Archive, problem: string): HelpfulError {
  return new HelpfulError(
    `${zip.name} is a damaged workbook (${problem}).`,
    'Save it again, or save the sheet as CSV.',
  );
}

/** The visible sheets. Their rows stream; the workbook's table of strings is held in memory. */
export async function readSheets(zip: Archive): Promise<Sheet[]> {
  const targets = new Map<string | undefined, string>();
  let stringsPath = SHARED_STRINGS;
  await readXml(zip, 'xl/_rels/workbook.xml.rels', {
    open(tag, { Id, Type, Target = '' }) {
      if (tag !== 'Relationship') return;
      const path = posix.resolve('/xl', Target).slice(1);
      targets.set(Id, path);
      if (Type?.endsWith('/sharedStrings')) stringsPath = path;
    },
  });
  const strings = findPart(zip, stringsPath) ? await readStrings(zip, stringsPath) : [];
  const sheets: Sheet[] = [];
  let is1904 = false;
  await readXml(zip, WORKBOOK, {
    open(tag, { name = '', state = 'visible', date1904, ...rest }) {
      if (tag === 'workbookPr') is1904 = date1904 === '1' || date1904 === 'true';
      const path = targets.get(Object.entries(rest).find(([key]) => key.endsWith(':id'))?.[1]);
      if (tag === 'sheet' && state === 'visible' && path) {
        sheets.push({ name, is1904, rows: () => readRows(zip, path, strings) });
      }
    },
  });
  return sheets;
}

async function readStrings(zip: Archive, path: string): Promise<string[]> {
  const strings: string[] = [];
  let current = '';
  await readXml(zip, path, {
    close(tag, text) {
      if (tag === 't') current += text;
      if (tag !== 'si') return;
      strings.push(unescapeCell(current));
      current = '';
    },
  });
  return strings;
}

async function* readRows(
  zip: Archive,
  path: string,
  strings: string[],
): AsyncGenerator<RawRecord[]> {
  const records: RawRecord[] = [];
  let cells: string[] = [];
  let line = 0;
  let type: string | undefined;
  let content = '';
  const pieces = parseXml(zip, path, {
    open(tag, { r, t }) {
      if (tag === 'row') [line, cells] = [r ? Number(r) : line + 1, []];
      if (tag !== 'c') return;
      [type, content] = [t, ''];
      while (r && cells.length < columnIndex(r)) cells.push('');
    },
    close(tag, text) {
      if (tag === 'v' || tag === 't') content += text;
      else if (tag === 'c') {
        const cell = cellText(content, type, strings);
        if (cell === undefined) throw damagedWorkbook(zip, `a text of row ${line} is missing`);
        cells.push(cell);
      } else if (tag === 'row' && !cells.every(isBlank)) {
        const source = cells.join('\t');
        if (source.length > MAX_RECORD_BYTES) throw new RecordTooLong(line);
        records.push({ line, source, value: cells });
      }
    },
  });
  for await (const piece of pieces) if (piece > 0) yield records.splice(0);
}

function cellText(
  content: string,
  type: string | undefined,
  strings: string[],
): string | undefined {
  // A cell can have a type and no value.
  if (content === '') return '';
  if (type === 's') return strings[Number(content)];
  if (type === 'b') return String(content === '1');
  return unescapeCell(content);
}

/** Excel writes control characters as _x000D_. */
function unescapeCell(text: string): string {
  return text
    .replace(/_x([\dA-Fa-f]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    .replaceAll('\r\n', '\n');
}

/** "C7" gives 2. */
function columnIndex(reference: string): number {
  let index = 0;
  for (const letter of /^[A-Z]*/.exec(reference)?.[0] ?? '') {
    index = index * 26 + letter.charCodeAt(0) - 64;
  }
  return Math.min(index, MAX_COLUMNS) - 1;
}

async function readXml(zip: Archive, path: string, listener: XmlListener): Promise<void> {
  const pieces = parseXml(zip, path, listener);
  while (!(await pieces.next()).done);
}

/** Pauses after each piece of the entry, and gives that piece's size. */
async function* parseXml(
  zip: Archive,
  path: string,
  listener: XmlListener,
): AsyncGenerator<number> {
  const parser = new SaxesParser();
  const decoder = new TextDecoder();
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let text = '';
  // A phonetic guide repeats the cell's text.
  let inPhonetic = false;
  parser.on('error', (error) => {
    throw damagedWorkbook(zip, `${path}: ${messageOf(error)}`);
  });
  parser.on('text', (more) => (text += more));
  parser.on('cdata', (more) => (text += more));
  parser.on('opentag', ({ name, attributes }) => {
    text = '';
    inPhonetic ||= local(name) === 'rPh';
    listener.open?.(local(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    if (!inPhonetic) listener.close?.(local(name), text);
    inPhonetic &&= local(name) !== 'rPh';
  });
  for await (const bytes of zip.read(findPart(zip, path) ?? path)) {
    parser.write(decoder.decode(bytes, { stream: true }));
    yield bytes.length;
  }
  parser.close();
}
