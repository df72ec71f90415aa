#!/usr/bin/env node
import { CommanderError } from 'commander';
import { HelpfulError, messageOf, UsageError } from '../common/errors.js';
import { guardInputs } from '../system/input-guard.js';
import { clearProgress, tell } from './console.js';
import { handleEndings, wasInterrupted } from './endings.js';
import { buildProgram } from './program.js';

const [FAILURE, USAGE] = [1, 2];

/** Says what went wrong, and returns the exit code. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : USAGE;
  if (process.env.HELPFUL_DEBUG) console.error(error);
  const advice =
    error instanceof HelpfulError
      ? ''
      : '\nThis is unexpected. Set HELPFUL_DEBUG=1 for details to report.';
  tell(`error: ${messageOf(error)}${advice}`);
  return error instanceof UsageError ? USAGE : FAILURE;
}

handleEndings();
guardInputs();
try {
  const named = process.argv.slice(2, 4);
  const program = await buildProgram((command) => named.includes(command));
  await program.parseAsync();
  clearProgress();
} catch (error) {
  process.exitCode = wasInterrupted() ? FAILURE : report(error);
  // A pipe that is still open would keep the process waiting.
  if (!process.stdin.isTTY) process.stdin.destroy();
}
