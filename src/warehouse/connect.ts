import pg from 'pg';
import { parse, toClientConfig } from 'pg-connection-string';
import { codeOf, HelpfulError, messageOf, UsageError } from '../errors.js';

const CONNECT_LIMIT_MS = 10_000;
const TLS_VARIABLES = {
  sslmode: 'PGSSLMODE',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
};

export interface Connection {
  client: pg.Client;
  /** The server and database, with no password. */
  name: string;
}

/** Connects as psql would: what the URL leaves out comes from the PG* variables. */
export async function connect(url = 'postgres://'): Promise<Connection> {
  const [address, query = ''] = url.split(/\?(.*)/s);
  const parameters = new URLSearchParams(query);
  for (const [name, variable] of Object.entries(TLS_VARIABLES)) {
    const value = process.env[variable];
    if (value && !parameters.has(name)) parameters.set(name, value);
  }
  const mode = parameters.get('sslmode') ?? (parameters.has('ssl') ? 'require' : 'prefer');
  const attempt = (sslmode: string): Promise<Connection> => {
    parameters.set('sslmode', sslmode);
    return connectWith(configOf(`${address}?${parameters.toString()}`));
  };
  if (mode !== 'prefer' && mode !== 'allow') return attempt(mode);
  return attempt('prefer').catch((error: unknown) => {
    if (messageOf(error).includes('does not support SSL')) return attempt('disable');
    throw error;
  });
}

function configOf(url: string): pg.ClientConfig {
  try {
    return {
      ...toClientConfig(parse(url, { useLibpqCompat: true })),
      connectionTimeoutMillis: CONNECT_LIMIT_MS,
      application_name: 'helpful',
    };
  } catch (error) {
    // The parser's own message may quote the URL.
    const problem =
      codeOf(error) === 'ENOENT' || messageOf(error).includes('sslrootcert')
        ? 'needs a certificate file that cannot be read'
        : 'is not valid';
    throw new UsageError(
      `The PostgreSQL URL ${problem}.`,
      'Write it as postgres://user:password@host:5432/database, with any of @ / # ? in the password percent-encoded.',
    );
  }
}

async function connectWith(config: pg.ClientConfig): Promise<Connection> {
  const client = new pg.Client(config);
  const name = `${client.host}:${client.port}/${client.database ?? ''}`;
  // A lost connection also fails the query that is running, which reports it.
  client.on('error', () => undefined);
  try {
    await client.connect();
    return { client, name };
  } catch (error) {
    await client.end().catch(() => undefined);
    const reason = messageOf(error) || (codeOf(error) ?? 'no answer');
    throw new HelpfulError(
      `Cannot connect to PostgreSQL at ${name}: ${reason}.`,
      fixFor(`${codeOf(error) ?? ''} ${reason}`),
    );
  }
}

function fixFor(reason: string): string {
  if (/^28|password|user name/i.test(reason))
    return 'Check the user and the password, in the URL or in PGUSER and PGPASSWORD.';
  if (reason.startsWith('3D000')) return 'Create that database first, or name another.';
  if (/cert|SSL/i.test(reason))
    return "Check sslmode, and give the server's authority with sslrootcert=FILE.";
  return 'Check the host and the port, and that the server is running.';
}
