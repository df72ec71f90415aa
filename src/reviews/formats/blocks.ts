import { MALFORMED, MAX_RECORD_BYTES, RecordTooLong } from '../records.js';
import type { RawRecord, RecordParser } from '../records.js';
import { isBlank, lineParser } from './lines.js';

export const BLOCK_ENTRY = /^(\w+\/\w+):[ \t]?/;

/**
 * SNAP's blocks of `review/key: value` lines. A blank line or a repeated key ends a block, and
 * a line with no key continues the value above it. A block without `lastKey` is incomplete.
 */
export function blocksParser(lastKey?: string): RecordParser {
  let block: { line: number; source: string; entries: Map<string, string> } | undefined;
  let key = '';
  const finish = (out: RawRecord[], isLast = false): void => {
    if (!block) return;
    const { line, source, entries } = block;
    block = undefined;
    if (entries.size === 0) out.push({ line, source, problem: MALFORMED.notReview });
    else if (lastKey === undefined || entries.has(lastKey)) {
      out.push({ line, source, value: Object.fromEntries(entries) });
    } else out.push({ line, source, problem: isLast ? MALFORMED.cutOff : MALFORMED.fieldCount });
  };
  return lineParser({
    line(text, line, out) {
      const entry = BLOCK_ENTRY.exec(text);
      if (isBlank(text) || (entry && block?.entries.has(entry[1]))) finish(out);
      if (isBlank(text)) return;
      if (block) block.source += `\n${text}`;
      else block = { line, source: text, entries: new Map() };
      if (block.source.length > MAX_RECORD_BYTES) throw new RecordTooLong(block.line);
      if (entry) block.entries.set((key = entry[1]), text.slice(entry[0].length));
      else if (block.entries.has(key))
        block.entries.set(key, `${block.entries.get(key) ?? ''}\n${text}`);
    },
    end: (out) => finish(out, true),
  });
}
