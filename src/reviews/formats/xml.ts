// Files of tagged reviews are seldom well-formed XML, so a strict parser would refuse most of them.
// No entity is ever declared or fetched here.
import { decodeXML } from 'entities/decode';
import { meaningOf } from '../../common/field-names.js';
import { MALFORMED, MAX_NESTING, MAX_RECORD_BYTES, RecordTooLong } from '../records.js';
import type { RawRecord, RecordParser } from '../records.js';

const TOKEN =
  /<!\[CDATA\[([^]*?)(?:\]\]>|$)|<!--[^]*?(?:-->|$)|<(\/?)([\w:.-]+)((?:\s+[\w:.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*)\s*(\/?)>/g;
const ATTRIBUTE = /([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const INLINE = /^(br|p|b|i|u|a|em|strong|span|div|ul|ol|li|img)$/i;
const PRODUCT = /<(product|item|business|place|hotel|book)[\s>]/gi;
const LONGEST_GAP = 4096;

interface Element {
  name: string;
  text: string;
  members: Map<string, unknown>;
}

class TooDeep extends Error {}

function valueOf({ text, members }: Element): unknown {
  const value = text.trim();
  return members.size === 0 ? value : { ...Object.fromEntries(members), ...(value && { value }) };
}

/** The first element of a text as an object. A tag that is never closed is taken for text. */
function parseElement(source: string, isWhole = true): unknown {
  const closed = new Set(Array.from(source.matchAll(/<\/([\w:.-]+)/g), ([, name]) => name));
  const open: Element[] = [];
  const close = (): Element => {
    const element = open.pop() as Element;
    const members = open.at(-1)?.members;
    if (members && !members.has(element.name)) members.set(element.name, valueOf(element));
    return element;
  };
  let copied = 0;
  for (const token of source.matchAll(TOKEN)) {
    const [whole, literal, slash, name, attributes, selfClosing] = token as (string | undefined)[];
    const top = open.at(-1);
    if (top) top.text += decodeXML(source.slice(copied, token.index)) + (literal ?? '');
    copied = token.index + token[0].length;
    if (name === undefined) continue;
    const isText = slash
      ? !open.some((each) => each.name === name)
      : top && (INLINE.test(name) || !(selfClosing || closed.has(name)));
    if (isText) {
      if (top && isWhole) top.text += whole ?? '';
    } else if (slash) {
      while (open.length > 1 && close().name !== name);
    } else {
      const pairs = Array.from(
        (attributes ?? '').matchAll(ATTRIBUTE),
        ([, key, double, single]) => [key, decodeXML(double || single || '')] as const,
      );
      if (open.push({ name, text: '', members: new Map(pairs) }) > MAX_NESTING) throw new TooDeep();
      if (selfClosing && top) close();
    }
  }
  while (open.length > 1) close();
  return open.length > 0 ? valueOf(open[0]) : undefined;
}

/** Cuts a text into its `tag` elements. One inside a product also gets that product's values. */
export class XmlParser implements RecordParser {
  private pending = '';
  private line = 1;
  private product: unknown;
  private readonly opening: RegExp;

  constructor(private readonly tag: string) {
    this.opening = new RegExp(`<${tag.replaceAll('.', '\\.')}(?:\\s[^<>]*)?>`, 'g');
  }

  push(text: string): RawRecord[] {
    this.pending += text;
    return this.cut(false);
  }

  end(): RawRecord[] {
    return this.cut(true);
  }

  private cut(isLast: boolean): RawRecord[] {
    const records: RawRecord[] = [];
    const closing = `</${this.tag}>`;
    const openings = [...this.pending.matchAll(this.opening)];
    let used = 0;
    for (const [at, { 0: opening, index: start }] of openings.entries()) {
      const next = openings.at(at + 1)?.index;
      const rest = this.pending.slice(start, next);
      const length = opening.endsWith('/>')
        ? opening.length
        : rest.indexOf(closing) + closing.length;
      const isClosed = opening.endsWith('/>') || length >= closing.length;
      if ((isClosed ? length : rest.length) > MAX_RECORD_BYTES) throw new RecordTooLong(this.line);
      if (!isClosed && next === undefined && !isLast) break;
      records.push(...this.pass(this.pending.slice(used, start)));
      const source = isClosed ? rest.slice(0, length) : rest;
      records.push({
        line: this.line,
        source,
        ...(isClosed
          ? this.read(source)
          : { problem: next === undefined ? MALFORMED.cutOff : MALFORMED.tag }),
      });
      this.line += source.split('\n').length - 1;
      used = start + source.length;
    }
    this.pending = this.pending.slice(used);
    if (isLast) records.push(...this.pass(this.pending));
    if (this.pending.length > 2 * MAX_RECORD_BYTES) throw new RecordTooLong(this.line);
    return records;
  }

  private read(source: string): Pick<RawRecord, 'value' | 'problem'> {
    try {
      const own = parseElement(source);
      const review = typeof own === 'object' ? own : { value: own };
      const { value: text, ...rest } = review as { value?: unknown };
      return {
        value: {
          ...(this.product !== undefined && { product: this.product }),
          ...(text !== undefined && { text }),
          ...rest,
        },
      };
    } catch (error) {
      if (error instanceof TooDeep) return { problem: MALFORMED.nesting };
      throw error;
    }
  }

  /** Between two reviews, a product may open, or a review may lie that has lost its opening tag. */
  private pass(gap: string): RawRecord[] {
    const start = [...gap.matchAll(PRODUCT)].at(-1)?.index;
    if (start !== undefined) this.product = productAt(gap.slice(start, start + LONGEST_GAP));
    const pieces = gap.split(`</${this.tag}>`);
    return pieces.flatMap((source, at) => {
      const { line } = this;
      this.line += source.split('\n').length - 1;
      const isLost = at < pieces.length - 1 || (start === undefined && hasText(source));
      return isLost ? [{ line, source, problem: MALFORMED.tag }] : [];
    });
  }
}

function hasText(source: string): boolean {
  const closings = [...source.matchAll(/<\/([\w:.-]+)>/g)];
  return closings.some(([, name]) => meaningOf(name)?.field === 'text');
}

function productAt(source: string): unknown {
  try {
    return parseElement(source, false);
  } catch (error) {
    if (error instanceof TooDeep) return undefined;
    throw error;
  }
}

/** The names of the first elements that may each hold a review, as opposed to one of its fields. */
export function recordTagsIn(text: string): string[] {
  const tags = new Set<string>();
  for (const [, name, attributes] of text
    .slice(0, 20_000)
    .matchAll(/<([\w:.-]+)(\s[^<>]*)?>/g) as Iterable<(string | undefined)[]>) {
    if (
      name &&
      !INLINE.test(name) &&
      (attributes ?? (!meaningOf(name) || /review|item|comment/i.test(name)))
    )
      tags.add(name);
  }
  return [...tags].slice(0, 12);
}
