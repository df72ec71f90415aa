/** Rows as JSON Lines: the cheapest way to pass many between threads and processes. */

export function parseLines<Row>(lines: Uint8Array | string): Row[] {
  const text =
    typeof lines === 'string'
      ? lines
      : Buffer.from(lines.buffer, lines.byteOffset, lines.length).toString();
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line) as Row);
}

export function toLines(rows: readonly unknown[]): string {
  return rows.map((row) => `${JSON.stringify(row)}\n`).join('');
}
