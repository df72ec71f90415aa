import { codeOf, messageOf } from '../common/errors.js';
import { cancelRemoteWork } from '../system/interruption.js';
import { removeAllTemporary } from '../system/temporary.js';
import { clearProgress, tell } from './console.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const CANCEL_LIMIT_MS = 5000;

let isDying = false;

/** Once a signal has come, the failures that it causes are not worth reporting. */
export function wasInterrupted(): boolean {
  return isDying;
}

/** Ends by the signal itself: `process.exit` would wait for a running query. */
function die(signal: NodeJS.Signals): void {
  const end = (): void => {
    removeAllTemporary();
    process.kill(process.pid, signal);
  };
  isDying = true;
  clearProgress();
  process.removeAllListeners(signal);
  const cancelling = cancelRemoteWork();
  if (cancelling.length === 0) return end();
  setTimeout(end, CANCEL_LIMIT_MS);
  void Promise.allSettled(cancelling).then(end);
}

/** Makes Ctrl-C and a closed pipe end the process cleanly, with no working file left. */
export function handleEndings(): void {
  for (const signal of SIGNALS) process.on(signal, die);
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error) => {
    // The reader has all that it wants, as with `| head`.
    if (codeOf(error) === 'EPIPE') process.exit(0);
    tell(`error: Cannot write to standard output: ${messageOf(error)}`);
    process.exit(1);
  });
}

/** Lets the first signal call `finish` instead. A second one still ends the process. */
export function finishOnSignal(finish: () => Promise<void>): void {
  const begin = (): void => {
    for (const signal of SIGNALS) process.off(signal, begin).on(signal, die);
    void finish();
  };
  for (const signal of SIGNALS) process.on(signal, begin).off(signal, die);
}
