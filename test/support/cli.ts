import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const MAIN = resolve('dist/cli/main.js');

interface Options {
  input?: string | Uint8Array;
  env?: Record<string, string>;
}

/** Runs the built command in a folder. */
export function commandIn(cwd: string) {
  const start = (args: string[], { env }: Options = {}) => {
    const child = spawn(process.execPath, [MAIN, ...args], {
      cwd,
      env: { ...process.env, SPARK_REMOTE: '', ...env },
    });
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
    child.stdin.on('error', () => undefined);
    const ended = once(child, 'close').then(([code, signal]) => ({ code, signal, ...output }));
    return { child, output, ended };
  };
  const run = (args: string[], options: Options = {}) => {
    const { child, ended } = start(args, options);
    child.stdin.end(options.input);
    return ended;
  };
  const json = async (args: string[], options?: Options) => {
    const { code, stdout, stderr } = await run([...args, '--json'], options);
    if (code !== 0) throw new Error(`helpful ${args.join(' ')} failed:\n${stderr}`);
    return JSON.parse(stdout);
  };
  return { start, run, json };
}

export async function until(condition: () => unknown, seconds = 40) {
  for (let tries = 0; !(await condition()); tries++) {
    if (tries > seconds * 50) throw new Error(`Gave up waiting for ${condition}`);
    await sleep(20);
  }
}
