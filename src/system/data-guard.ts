import { constants } from 'node:fs';
import { open } from 'node:fs/promises';
import { UsageError } from '../common/errors.js';
import { checkWritable } from './atomic.js';

const DATA_ENDING = /\.(jsonl?|ndjson|[ct]sv|txt|parquet|xlsx|gz|zst|zip)$/i;
const OPENINGS = {
  model: /^HELPFUL\0/,
  page: /^<!doctype html>/,
  recipe: /^format: /,
  'list of rejects': /^\{"file":/,
};

type Kind = keyof typeof OPENINGS;

/** Fails now, rather than after a long job, if this output can't be written or would replace data. */
export async function checkOutput(
  path: string,
  kind: Kind,
  inputs: readonly string[] = [],
): Promise<void> {
  await checkWritable(path, inputs);
  await refuseIfData(path, kind);
}

/** Keeps a slip such as `train --out reviews.tsv` from putting a model over data. */
async function refuseIfData(path: string, kind: Kind): Promise<void> {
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
