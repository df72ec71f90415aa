import { randomUUID } from 'node:crypto';
import { messageOf } from '../../common/errors.js';
import type { Method, Result } from './protocol.js';
import { isDropped } from './retry.js';
import type { Backoff } from './retry.js';

/** What an execution needs of its session. */
export interface Link {
  stream(method: Method, request: object): AsyncIterable<Result>;
  /** Never fails. */
  notify(method: Method, request: object): Promise<void>;
  backoff: Backoff;
}

/**
 * Runs a plan once and gives each Arrow batch once, however often the link drops. The server keeps
 * the operation going under our id, and resumes its results after the last one that we took.
 */
export async function* executeOnce(plan: object, link: Link): AsyncGenerator<Uint8Array> {
  const operationId = randomUUID();
  let lastResponseId: string | undefined;
  let isSent = false;
  try {
    for (;;) {
      const results = isSent
        ? link.stream('ReattachExecute', { operationId, lastResponseId })
        : link.stream('ExecutePlan', {
            operationId,
            plan,
            options: [{ reattach: { reattachable: true } }],
          });
      isSent = true;
      try {
        for await (const { responseId, batch, complete } of results) {
          link.backoff.reset();
          lastResponseId = responseId;
          if (batch) {
            void link.notify('ReleaseExecute', { operationId, until: { responseId } });
            yield batch.data;
          }
          if (complete) return;
        }
        // The server ends a long stream every few minutes, and expects us back.
        link.backoff.reset();
      } catch (error) {
        const says = (name: string): boolean =>
          lastResponseId === undefined && messageOf(error).includes(`[INVALID_HANDLE.${name}]`);
        // The plan never arrived. If it does arrive late, the server refuses its id a second time.
        if (says('OPERATION_NOT_FOUND')) isSent = false;
        else if (!isDropped(error) && !says('OPERATION_ALREADY_EXISTS')) throw error;
        if (!(await link.backoff.wait())) throw error;
      }
    }
  } finally {
    // Hanging up does not end a reattachable operation, but this does.
    void link.notify('ReleaseExecute', { operationId, all: {} });
  }
}
