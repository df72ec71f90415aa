import type pg from 'pg';
import { HelpfulError } from '../../../common/errors.js';
import { attempt } from './attempt.js';
import type { Failure } from './attempt.js';
import { thisMachine } from './machine.js';
import { resolveSettings } from './settings.js';
import type { Server, Settings } from './settings.js';
import { transportsTo } from './tls.js';

export interface Connection {
  client: pg.Client;
  /** The server and database, with no password. */
  name: string;
}

/** Connects as psql would. It goes on to the next host only if one is unavailable. */
export async function connect(url = 'postgres://', machine = thisMachine()): Promise<Connection> {
  const settings = await resolveSettings(url, machine);
  const problems: string[] = [];
  let fix = '';
  for (const server of settings.servers) {
    const host = server.host.includes(':') ? `[${server.host}]` : server.host;
    const name = `${host}:${server.port}/${settings.database}`;
    const outcome = await connectTo(server, settings);
    if ('client' in outcome) return { client: outcome.client, name };
    problems.push(`Cannot connect to PostgreSQL at ${name}: ${outcome.reason}.`);
    fix = fixFor(outcome);
    if (!outcome.isUnavailable) break;
  }
  throw new HelpfulError(problems.join('\n'), fix);
}

async function connectTo(server: Server, settings: Settings): ReturnType<typeof attempt> {
  const failures: Failure[] = [];
  for (const transport of await transportsTo(server, settings)) {
    const outcome = await attempt(server, transport, settings);
    if ('client' in outcome || outcome.isUnavailable) return outcome;
    failures.push(outcome);
  }
  // Where TLS was optional, its absence is not what went wrong.
  const telling = failures.filter(({ reason }) => !reason.includes('does not support SSL'));
  if (telling.length === 0) return failures[0];
  return { ...telling[0], reason: [...new Set(telling.map(({ reason }) => reason))].join('; ') };
}

function fixFor({ code = '', reason }: Failure): string {
  if (reason.includes('channel binding'))
    return 'The server needs TLS and a SCRAM password for that. Or leave out channel_binding=require.';
  if (code === '3D000') return 'Create that database first, or name another.';
  if (code.startsWith('28') || /password|user name/i.test(reason))
    return 'Check the user and the password, in the URL or in PGUSER and PGPASSWORD.';
  if (/cert|SSL/i.test(reason))
    return "Check sslmode, and give the server's authority with sslrootcert=FILE.";
  return 'Check the host and the port, and that the server is running.';
}
