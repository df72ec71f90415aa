import { csv, read } from './reviews.js';

export const textOf = (row: number) => `The kettle boils in ${row + 2} minutes.`;

/** A table of reviews with these columns beside the text. */
export function tableWith(columns: Record<string, (string | number)[]>) {
  const rows = Object.values(columns)[0].map((_, row) => [
    textOf(row),
    ...Object.values(columns).map((cells) => String(cells[row])),
  ]);
  return csv([['text', ...Object.keys(columns)], ...rows]);
}

export async function fieldOf(field: string, file: string, options = {}) {
  const { reviews } = await read(file, options);
  return reviews.map((review) => review[field as keyof typeof review]);
}
