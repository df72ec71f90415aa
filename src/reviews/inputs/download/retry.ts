export const ATTEMPTS = 4;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 60_000;

/** A failure that may pass, so it is worth another attempt. */
export class Interrupted extends Error {
  constructor(
    message: string,
    readonly retryAfter?: string,
  ) {
    super(message);
  }
}

/** Milliseconds to wait after some failures in a row. Retry-After is in seconds, or is a date. */
export function pauseAfter(failures: number, retryAfter = ''): number {
  const usual = failures === 0 ? 0 : FIRST_PAUSE_MS * 2 ** (failures - 1);
  const asked = /^\d+$/.test(retryAfter)
    ? Number(retryAfter) * 1000
    : Date.parse(retryAfter) - Date.now();
  return Math.min(LONGEST_PAUSE_MS, Math.max(usual, asked || 0));
}
