/**
 * Hot loops are written as kernels: factories that take their arrays and return a closure.
 *
 * V8 treats a closure's typed arrays as constants, which makes tight loops two to three times as
 * fast, but only while that closure is the only one made from its source. So each use of a kernel
 * gets a copy of the source. That asks two things of a kernel: it uses nothing from its module,
 * only its arguments; and its closure is called many times, since a loop that is compiled while
 * it runs gets no constants.
 */
type Kernel<Args extends unknown[], Run> = (...args: Args) => Run;

/** Below this many steps, compiling a copy costs more than it saves. */
const WORTHWHILE_STEPS = 2e6;
const CALLS_BEFORE_COPYING = 8;

let copies = 0;

/** The kernel, or a fresh copy of it if there are enough `steps` of work to pay for one. */
export function specialized<Args extends unknown[], Run>(
  kernel: Kernel<Args, Run>,
  steps: number,
): Kernel<Args, Run> {
  if (steps < WORTHWHILE_STEPS) return kernel;
  try {
    // Only our own source is compiled. Profiles show the name, and the number defeats V8's cache.
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    const compile = new Function(
      `'use strict'; return ${kernel.toString()} \n//# sourceURL=${kernel.name}-${copies++}`,
    );
    return (compile as () => Kernel<Args, Run>)();
  } catch {
    // A page's content security policy may forbid it. The result is the same, only slower.
    return kernel;
  }
}

/** For a kernel whose arrays seldom change: keeps its closure, and specializes it once it is hot. */
export function memoized<Args extends unknown[], Run>(
  kernel: Kernel<Args, Run>,
): Kernel<Args, Run> {
  let last: { args: Args; run: Run; calls: number } | undefined;
  return (...args) => {
    for (let at = 0; last && at < args.length; at++)
      if (args[at] !== last.args[at]) last = undefined;
    last ??= { args, run: kernel(...args), calls: 0 };
    if (++last.calls === CALLS_BEFORE_COPYING) last.run = specialized(kernel, Infinity)(...args);
    return last.run;
  };
}
