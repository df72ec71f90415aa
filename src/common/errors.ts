/** A failure that the user can mend. Its message gives the cause, then the fix. */
export class HelpfulError extends Error {
  override name = 'HelpfulError';

  constructor(problem: string, fix: string, options?: { cause?: unknown }) {
    super(`${problem}\n${fix}`, options);
  }
}

/** A wrong flag, option or setting, as opposed to wrong data. */
export class UsageError extends HelpfulError {}

export function messageOf(error: unknown): string {
  const hasMessage = typeof error === 'object' && error !== null && 'message' in error;
  return String(hasMessage ? error.message : error);
}

export function codeOf(error: unknown): string | undefined {
  const hasCode = typeof error === 'object' && error !== null && 'code' in error;
  return hasCode ? String(error.code) : undefined;
}
