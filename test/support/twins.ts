import { deepStrictEqual } from 'node:assert';
import { expect, jest } from '@jest/globals';

/** Kernels that start meanwhile are the plain twins. */
export async function withoutWebAssembly<T>(work: () => T | Promise<T>): Promise<T> {
  const refusal = jest.spyOn(WebAssembly, 'Memory').mockImplementation(() => {
    throw new RangeError('No memory for WebAssembly.');
  });
  try {
    const result = await work();
    expect(refusal).toHaveBeenCalled();
    return result;
  } finally {
    refusal.mockRestore();
  }
}

/** Checks that the compiled kernels and their twins agree to the last bit, and returns the result. */
export async function expectSameAsTwin<T>(work: () => T | Promise<T>): Promise<T> {
  const compiled = await work();
  // Jest takes minutes to show how large values differ.
  deepStrictEqual(compiled, await withoutWebAssembly(work));
  return compiled;
}
