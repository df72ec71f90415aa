/** Paths, folders, globs, URLs, or "-" for standard input. */
export type Files = string | readonly string[];

export function listOf(files: Files = []): readonly string[] {
  return typeof files === 'string' ? [files] : files;
}
