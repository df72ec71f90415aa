import { shapes as binary } from '../binaries.js';
import { startKernel } from '../kernel.js';

/** Patterns of bytes. Those from C3 to DF open the accented, Greek and Cyrillic letters. */
const PATTERNS = {
  letters: /[A-Za-z\xc3-\xdf]/g,
  capitals: /[A-Z]/g,
  longWords: /[A-Za-z\xc3-\xdf]{7,}/g,
  capitalWords: /(?<![A-Za-z\xc3-\xdf])[A-Z]{2}/g,
  lowerCaseStarts: /(?<=^|[.!?][ \t\r])[a-z\xc3-\xdf]/g,
  syllables: /[aeiouyAEIOUY]+/g,
  endings: /[^ \t\r\n.!?,([:;-][.!?]/g,
  decimalPoints: /[.!?]\d/g,
  repeatedEndings: /(?<=[.!?])[.!?]/g,
  paragraphs: /\n+/g,
  digits: /\d/g,
  exclamations: /!/g,
  questions: /\?/g,
  commas: /,/g,
  quotes: /"/g,
  brackets: /[([]/g,
  colons: /[:;-]/g,
};

/** Where each shape is in `counts`. */
export const SHAPES = Object.fromEntries(
  Object.keys(PATTERNS).map((name, at) => [name, at]),
) as Record<keyof typeof PATTERNS, number>;

export interface ShapeKernel {
  text: Uint8Array;
  counts: Int32Array;
  countShapes(length: number): void;
}

/** Counts the letters, marks and runs that tell how a text is written. */
export function shapeKernel(bytes: number): ShapeKernel {
  const patterns = Object.values(PATTERNS);
  const layout = { text: ['u8', bytes], counts: ['i32', patterns.length] } as const;
  return startKernel(binary, layout, ({ text, counts }) => ({
    countShapes(length: number): void {
      let chars = '';
      for (const byte of text.subarray(0, length)) chars += String.fromCharCode(byte);
      counts.set(patterns.map((pattern) => chars.match(pattern)?.length ?? 0));
    },
  }));
}
