import { readFile, stat } from 'node:fs/promises';
import { SOCKET_FOLDERS } from './settings.js';
import type { Server, Settings } from './settings.js';

const FIELD = /((?:\\.|[^:])*)(?::|$)/g;
const OTHERS_ACCESS = 0o077;

/** The password that was given, or else the first that fits in the password file. */
export async function passwordFor(server: Server, settings: Settings): Promise<string> {
  const password = settings.keywords.password ?? (await lookUp(server, settings));
  if (password) return password;
  throw new Error('the server asks for a password, and none was given');
}

async function lookUp({ host, port }: Server, settings: Settings): Promise<string | undefined> {
  const { passwordFile, database, user } = settings;
  const found = await stat(passwordFile).catch(() => undefined);
  if (!found?.isFile()) return undefined;
  if (process.platform !== 'win32' && found.mode & OTHERS_ACCESS) {
    throw new Error(
      `the password file ${passwordFile} is not used until it is private (chmod 600)`,
    );
  }
  const wanted = [SOCKET_FOLDERS.includes(host) ? 'localhost' : host, String(port), database, user];
  for (const line of (await readFile(passwordFile, 'utf8')).split(/\r?\n/)) {
    const fields = [...line.matchAll(FIELD)].map(([, field]) => field);
    const values = fields.map((field) => field.replace(/\\(.)/g, '$1'));
    const fits = wanted.every((value, at) => fields[at] === '*' || values[at] === value);
    if (fits) return values.at(wanted.length);
  }
  return undefined;
}
