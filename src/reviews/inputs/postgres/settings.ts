import { UsageError } from '../../../common/errors.js';
import { gatherKeywords } from './keywords.js';
import { userFile } from './machine.js';
import type { Machine } from './machine.js';
import type { Keywords } from './url.js';

export interface Server {
  /** A name, an address, or the folder of a Unix socket. */
  host: string;
  port: number;
}

export interface Settings {
  /** In the order to try them. */
  servers: Server[];
  database: string;
  user: string;
  sslmode: string;
  /** Those that were named, and the default ones that exist. */
  tlsFiles: { ca?: string; crl?: string; cert?: string; key?: string };
  passwordFile: string;
  keywords: Keywords;
}

const DEFAULT_PORT = 5432;
/** libpq has its folder compiled in: the first in Linux packages, and the second elsewhere. */
export const SOCKET_FOLDERS = ['/var/run/postgresql', '/tmp'];

export function isSocket({ host }: Server): boolean {
  return host.startsWith('/');
}

/** Works out where and how to connect, without connecting. */
export async function resolveSettings(url: string, machine: Machine): Promise<Settings> {
  const keywords = await gatherKeywords(url, machine);
  const user = keywords.user ?? machine.userName();
  const ifPresent = (name: string): string | undefined => {
    const path = userFile(machine, `.postgresql/${name}`, name);
    return machine.exists(path) ? path : undefined;
  };
  const { sslrootcert, sslcrl, sslcert, sslkey } = keywords;
  const ca = sslrootcert === 'system' ? undefined : (sslrootcert ?? ifPresent('root.crt'));
  const cert = sslcert ?? ifPresent('postgresql.crt');
  return {
    servers: serversOf(keywords, machine),
    database: keywords.dbname ?? user,
    user,
    sslmode: sslModeOf(keywords, ca !== undefined),
    tlsFiles: {
      ca,
      crl: ca && (sslcrl ?? ifPresent('root.crl')),
      cert,
      key: cert && (sslkey ?? ifPresent('postgresql.key')),
    },
    passwordFile: keywords.passfile ?? userFile(machine, '.pgpass', 'pgpass.conf'),
    keywords,
  };
}

function serversOf({ host = '', port = '' }: Keywords, machine: Machine): Server[] {
  const [hosts, ports] = [host.split(','), port.split(',').map(portOf)];
  if (ports.length > 1 && ports.length !== hosts.length) {
    throw new UsageError(
      `There are ${ports.length} PostgreSQL ports, which is not the number of hosts.`,
      'Give one port for each host, or one for all.',
    );
  }
  return hosts.map((name, index) => {
    const itsPort = ports.at(index) ?? ports[0];
    return { host: name || defaultHost(itsPort, machine), port: itsPort };
  });
}

function portOf(text: string): number {
  if (text === '') return DEFAULT_PORT;
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 65_535) return Number(text);
  throw new UsageError('The PostgreSQL port is not valid.', 'Give a number from 1 to 65535.');
}

/** A server in a container has a port but no socket, so localhost stands in. */
function defaultHost(port: number, machine: Machine): string {
  const folders = machine.isWindows ? [] : SOCKET_FOLDERS;
  return folders.find((folder) => machine.exists(`${folder}/.s.PGSQL.${port}`)) ?? 'localhost';
}

function sslModeOf(keywords: Keywords, hasAuthority: boolean): string {
  const trustsSystem = keywords.sslrootcert === 'system';
  const mode = keywords.sslmode ?? (trustsSystem ? 'verify-full' : 'prefer');
  if (trustsSystem && mode !== 'verify-full') {
    throw new UsageError(
      `sslmode=${mode} is too weak for sslrootcert=system.`,
      'Give sslmode=verify-full.',
    );
  }
  if (mode === 'verify-ca' && !hasAuthority) {
    throw new UsageError(
      'sslmode=verify-ca needs the certificate of an authority.',
      'Give it with sslrootcert=FILE, or save it as ~/.postgresql/root.crt.',
    );
  }
  if (keywords.sslcrl && !hasAuthority) {
    throw new UsageError('sslcrl needs the authority that issued it.', 'Give sslrootcert=FILE.');
  }
  if (keywords.sslnegotiation === 'direct' && ['disable', 'allow', 'prefer'].includes(mode)) {
    throw new UsageError(
      `sslmode=${mode} is too weak for sslnegotiation=direct.`,
      'Give sslmode=require or sslmode=verify-full.',
    );
  }
  return mode;
}
