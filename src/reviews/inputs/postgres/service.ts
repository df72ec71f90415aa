import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { UsageError } from '../../../common/errors.js';
import { accessing } from '../../../system/file-error.js';
import { userFile } from './machine.js';
import type { Machine } from './machine.js';
import type { Keywords } from './url.js';

/** libpq has its folder compiled in. These are Debian's, Red Hat's and the plain one. */
const SYSTEM_FOLDERS = ['/etc/postgresql-common', '/etc/sysconfig/pgsql', '/etc'];

/** A service's parameters, from the user's file or else the system's. */
export async function readService(name: string, machine: Machine): Promise<Keywords> {
  const { PGSERVICEFILE: named, PGSYSCONFDIR: systemFolder } = machine.env;
  const own = named || userFile(machine, '.pg_service.conf', '.pg_service.conf');
  const shared = (systemFolder ? [systemFolder] : SYSTEM_FOLDERS).map((folder) =>
    join(folder, 'pg_service.conf'),
  );
  for (const path of [own, ...shared]) {
    if (path !== named && !machine.exists(path)) continue;
    const text = await accessing('read', path, () => readFile(path, 'utf8'));
    const keywords = sectionOf(text, name, path);
    if (keywords) return keywords;
  }
  throw new UsageError(
    `The PostgreSQL service "${name}" is not defined.`,
    `Add [${name}] to ${own}, or name its file in PGSERVICEFILE.`,
  );
}

function sectionOf(text: string, name: string, path: string): Keywords | undefined {
  const lines = text.split('\n').map((line) => line.trim());
  const header = lines.findIndex((line) => line.startsWith(`[${name}]`));
  if (header < 0) return undefined;
  const keywords: Keywords = {};
  for (let at = header + 1; at < lines.length && !lines[at].startsWith('['); at++) {
    if (lines[at] === '' || lines[at].startsWith('#')) continue;
    const pair = /^(\w+)=(.*)$/.exec(lines[at]);
    if (!pair || pair[1] === 'service') {
      throw new UsageError(
        `Line ${at + 1} of ${path} is not a connection parameter.`,
        'Write it as name=value, with no spaces around the =. A service cannot name another.',
      );
    }
    keywords[pair[1]] ??= pair[2];
  }
  return keywords;
}
