import { UsageError } from './errors.js';

/** Paths, folders, globs, URLs, or "-" for standard input. */
export type Files = string | readonly string[];

export function listOf(files: Files = []): readonly string[] {
  return typeof files === 'string' ? [files] : files;
}

export function atLeastOne(files: Files): readonly string[] {
  if (listOf(files).length > 0) return listOf(files);
  throw new UsageError('No file was given.', 'Name at least one file of reviews.');
}
