// Preloaded into a command: dies as kill -9 would, at the last moment of its first write.
import files from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

files.rename = () => new Promise(() => process.kill(process.pid, 'SIGKILL'));
syncBuiltinESMExports();
