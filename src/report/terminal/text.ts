import stringWidth from 'string-width';

export const COLUMNS = 80;

/** Whether each character takes one column. Measuring the others is slow. */
const isNarrow = (text: string): boolean => /^[ -~À-ſ–—‘’“”…]*$/.test(text);

/** Users' text on one line, with nothing left that a terminal would act on. */
export function inert(text: string): string {
  return text
    .replace(/[\t\n\r\u2028\u2029]+/g, ' ')
    .replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\uFFFD');
}

/** JSON escapes the first 32 control characters, but terminals act on a few more. */
export function inertJson(json: string): string {
  return json.replace(
    /[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function widthOf(text: string): number {
  return isNarrow(text) ? text.length : stringWidth(text);
}

export function pad(text: string, width: number, side: 'left' | 'right' = 'left'): string {
  const space = ' '.repeat(Math.max(0, width - widthOf(text)));
  return side === 'left' ? text + space : space + text;
}

export function clip(text: string, width: number): string {
  if (text.length <= 4 * width && widthOf(text) <= width) return text;
  if (isNarrow(text)) return `${text.slice(0, Math.max(0, width - 1))}…`;
  let kept = '';
  for (const char of text.slice(0, 4 * width)) {
    if (widthOf(kept + char) >= width) break;
    kept += char;
  }
  return `${kept}…`;
}

export function clipMiddle(text: string, width: number): string {
  if (clip(text, width) === text) return text;
  const end = Array.from(text.slice(-4 * width)).slice(-(width >> 1));
  while (widthOf(end.join('')) > width >> 1) end.shift();
  return clip(`${text}…`, width - widthOf(end.join(''))) + end.join('');
}

/** Breaks at spaces. A word that is too long, such as a path, stays whole. */
export function wrap(text: string, width = COLUMNS): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && widthOf(last) + 1 + widthOf(word) <= width)
      lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}
