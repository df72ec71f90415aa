import { existsSync } from 'node:fs';
import { homedir, userInfo } from 'node:os';
import { join } from 'node:path';

/** What a connection's defaults depend on. */
export interface Machine {
  env: NodeJS.ProcessEnv;
  isWindows: boolean;
  home: string;
  userName(): string;
  exists(path: string): boolean;
}

export function thisMachine(): Machine {
  return {
    env: process.env,
    isWindows: process.platform === 'win32',
    home: homedir(),
    userName: () => userInfo().username,
    exists: existsSync,
  };
}

/** Where libpq looks for one of the user's own files. */
export function userFile(machine: Machine, onUnix: string, onWindows: string): string {
  const { env, home, isWindows } = machine;
  return isWindows ? join(env.APPDATA ?? home, 'postgresql', onWindows) : join(home, onUnix);
}
