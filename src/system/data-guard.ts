import { constants } from 'node:fs';
import { open } from 'node:fs/promises';
import { UsageError } from '../common/errors.js';

const DATA_ENDING = /\.(jsonl?|ndjson|[ct]sv|txt|parquet|xlsx|gz|zst|zip)$/i;
const OPENINGS = { model: /^HELPFUL\0/, page: /^<!doctype html>/, recipe: /^format: / };

/** Keeps a slip such as `train --out reviews.tsv` from putting a model over data. */
export async function refuseIfData(path: string, kind: keyof typeof OPENINGS): Promise<void> {
  const file =
    DATA_ENDING.test(path) &&
    (await open(path, constants.O_RDONLY | constants.O_NONBLOCK).catch(() => undefined));
  if (!file) return;
  try {
    const found = await file.stat();
    if (
      !found.isFile() ||
      found.size === 0 ||
      OPENINGS[kind].test((await file.read()).buffer.toString('latin1', 0, 20))
    )
      return;
  } finally {
    await file.close();
  }
  throw new UsageError(
    `${path} looks like data, and a ${kind} would replace it.`,
    'Name another file, or remove that one first.',
  );
}
