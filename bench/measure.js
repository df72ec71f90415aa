// Times whole commands, and finds their peak memory. Linux only: it reads /proc.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { RUNS } from './options.js';

const POLL_MS = 40;
/** Polling this seldom does not slow a long command. */
const SLOW_POLL_MS = 1000;

/** These pin OpenBLAS to an old kernel on some machines, which would slow the peers. */
const ENVIRONMENT = {
  ...process.env,
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
  HELPFUL_RUNS: '.cache/bench/runs',
};

export function start([program, ...args], stdout = 'ignore') {
  return spawn(program, args, { env: ENVIRONMENT, stdio: ['ignore', stdout, 'pipe'] });
}

async function finish(child) {
  let errors = '';
  child.stderr.on('data', (text) => (errors += text));
  const [code] = await once(child, 'close');
  if (code !== 0) throw new Error(`${child.spawnargs.join(' ')} failed:\n${errors}`);
}

async function seconds(command) {
  const started = performance.now();
  await finish(start(command));
  return (performance.now() - started) / 1000;
}

/** The proportional set size of a process and its children: shared pages count once. */
function kilobytesOf(pid) {
  try {
    const own = Number(/^Pss:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))[1]);
    const children = readdirSync(`/proc/${pid}/task`).flatMap(
      (task) => readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').match(/\d+/g) ?? [],
    );
    return children.reduce((total, child) => total + kilobytesOf(child), own);
  } catch {
    return 0; // It has just ended.
  }
}

async function peakMegabytes(command, interval) {
  const child = start(command);
  let peak = 0;
  const poll = setInterval(() => (peak = Math.max(peak, kilobytesOf(child.pid))), interval);
  await finish(child).finally(() => clearInterval(poll));
  return peak / 1024;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * Runs the commands in turn, several times over, and prints each one's median time beside the
 * first's. Polling slows a command, so memory is taken in a run of its own, which also warms
 * the file cache. A command that `isLong` is run once, for both.
 */
export async function compare(
  title,
  commands,
  { isLong = false, runs = isLong ? 0 : RUNS, before = async () => {}, hasMemory = true } = {},
) {
  const rows = Object.entries(commands).map(([name, command]) => ({ name, command, times: [] }));
  for (const row of hasMemory ? rows : []) {
    await before();
    const started = performance.now();
    row.memory = await peakMegabytes(row.command, isLong ? SLOW_POLL_MS : POLL_MS);
    if (isLong) row.times.push((performance.now() - started) / 1000);
  }
  for (let run = 0; run < runs; run++) {
    for (const row of rows) {
      await before();
      row.times.push(await seconds(row.command));
    }
  }
  console.log(`\n${title}`);
  for (const { name, times, memory } of rows) {
    const time = `${median(times).toFixed(3).padStart(8)} s ${(median(times) / median(rows[0].times)).toFixed(2).padStart(6)}×`;
    const size = hasMemory
      ? `${memory.toFixed(0).padStart(7)} MB ${(memory / rows[0].memory).toFixed(2).padStart(5)}×`
      : '';
    console.log(
      `  ${name.padEnd(28)}${time}${size}   (${Math.min(...times).toFixed(2)} to ${Math.max(...times).toFixed(2)} s)`,
    );
  }
}
