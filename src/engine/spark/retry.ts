import { setTimeout as sleep } from 'node:timers/promises';
import { status } from '@grpc/grpc-js';
import { codeOf, messageOf } from '../../common/errors.js';

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 5000;
/** As long as PySpark waits. */
const PATIENCE_MS = 10 * 60_000;

/** Whether the link failed, as opposed to the query. A cut stream has several codes. */
export function isDropped(error: unknown): boolean {
  const code = Number(codeOf(error));
  return (
    code === status.UNAVAILABLE.valueOf() ||
    /^1 CANCELLED: Call cancelled|^13 INTERNAL: (Received RST_STREAM|\[INVALID_CURSOR\.DISCONNECTED)/.test(
      messageOf(error),
    )
  );
}

/** Paces the attempts to get through one outage. */
export class Backoff {
  private pause = FIRST_PAUSE_MS;
  private giveUpAt?: number;

  constructor(
    private readonly stop: AbortSignal,
    private readonly onOutage: () => void,
  ) {}

  /** Waits before the next attempt, and says whether to make it. */
  async wait(): Promise<boolean> {
    if (this.stop.aborted) return false;
    if (this.giveUpAt === undefined) this.onOutage();
    this.giveUpAt ??= Date.now() + PATIENCE_MS;
    if (Date.now() > this.giveUpAt) return false;
    // Jitter keeps the clients of one server from all coming back at once.
    const pause = this.pause * (1 + Math.random() / 4);
    this.pause = Math.min(this.pause * 4, LONGEST_PAUSE_MS);
    return sleep(pause, true, { signal: this.stop }).catch(() => false);
  }

  reset(): void {
    this.pause = FIRST_PAUSE_MS;
    this.giveUpAt = undefined;
  }
}
