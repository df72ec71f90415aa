import { readFile } from 'node:fs/promises';
import type { ConnectionOptions } from 'node:tls';
import { accessing } from '../../../system/file-error.js';
import { isSocket } from './settings.js';
import type { Server, Settings } from './settings.js';

/** TLS with these options, or none. */
export type Transport = ConnectionOptions | false;

/** What sslmode says to try, in order. */
export async function transportsTo(server: Server, settings: Settings): Promise<Transport[]> {
  const { sslmode } = settings;
  if (sslmode === 'disable' || isSocket(server)) return [false];
  const tls = await tlsOptions(settings);
  if (sslmode === 'allow') return [false, tls];
  return sslmode === 'prefer' ? [tls, false] : [tls];
}

async function tlsOptions({ sslmode, tlsFiles, keywords }: Settings): Promise<ConnectionOptions> {
  const options: ConnectionOptions = { passphrase: keywords.sslpassword };
  for (const kind of ['ca', 'crl', 'cert', 'key'] as const) {
    const path = tlsFiles[kind];
    if (path) options[kind] = await accessing('read', path, () => readFile(path));
  }
  if (sslmode === 'verify-full') return { ...options, rejectUnauthorized: true };
  // In the weaker modes libpq checks the chain if it has an authority, but never the name.
  const rejectUnauthorized = options.ca !== undefined;
  return { ...options, rejectUnauthorized, checkServerIdentity: () => undefined };
}
