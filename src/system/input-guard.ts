import { statSync } from 'node:fs';
import { UsageError } from '../common/errors.js';

/** The files read so far. Unset in a library, where a later job may well replace one. */
let inputs: Set<string> | undefined;

function identityOf(path: string): string | undefined {
  try {
    const found = statSync(path, { bigint: true });
    return found.isFile() ? `${found.dev}:${found.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** From now on, no file that this process reads can be replaced by its output. */
export function guardInputs(): void {
  inputs = new Set();
}

export function noteInput(path: string): void {
  const identity = inputs && identityOf(path);
  if (identity) inputs?.add(identity);
}

/** Refuses an output that has been read, or is among the files `toBeRead`, under any name. */
export function refuseIfInput(path: string, toBeRead: readonly string[] = []): void {
  const identity = identityOf(path);
  if (
    identity &&
    (inputs?.has(identity) || toBeRead.some((input) => identityOf(input) === identity))
  ) {
    throw new UsageError(`${path} is both an input and an output.`, 'Write to another place.');
  }
}
