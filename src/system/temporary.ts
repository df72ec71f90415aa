import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { explainFileError } from './file-error.js';

const temporaryPaths = new Set<string>();

/** Marks a path for removal, should the process end before `removeTemporary` is called. */
export function markTemporary(path: string): void {
  if (temporaryPaths.size === 0) process.on('exit', removeAllTemporary);
  temporaryPaths.add(path);
}

export function removeTemporary(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  temporaryPaths.delete(path);
  if (temporaryPaths.size === 0) process.off('exit', removeAllTemporary);
}

/** Synchronous, so that a signal handler can call it. */
export function removeAllTemporary(): void {
  for (const path of temporaryPaths) removeTemporary(path);
}

/** A private folder for one job's working files. */
export class WorkingFolder {
  private readonly folder: string;
  private count = 0;

  constructor() {
    try {
      this.folder = mkdtempSync(join(tmpdir(), 'helpful-'));
    } catch (error) {
      throw explainFileError(error, 'write', `to the temporary folder ${tmpdir()} (TMPDIR)`);
    }
    markTemporary(this.folder);
  }

  newPath(): string {
    return join(this.folder, String(this.count++));
  }

  remove(): void {
    removeTemporary(this.folder);
  }
}
