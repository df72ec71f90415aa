import pg from 'pg';
import { codeOf, messageOf } from '../../../common/errors.js';
import { requireChannelBinding } from './channel-binding.js';
import { passwordFor } from './password.js';
import type { Server, Settings } from './settings.js';
import type { Transport } from './tls.js';

export interface Failure {
  reason: string;
  code?: string;
  /** The server is down or of the wrong kind, as opposed to having turned us away. */
  isUnavailable: boolean;
}

const DEFAULT_TIMEOUT_SECONDS = 10;
const CANNOT_CONNECT_NOW = '57P03';

/** Tries one server in one way. */
export async function attempt(
  server: Server,
  transport: Transport,
  settings: Settings,
): Promise<{ client: pg.Client } | Failure> {
  const { channel_binding: binding, target_session_attrs: kind = 'any' } = settings.keywords;
  const client = new pg.Client(configOf(server, transport, settings));
  // A lost connection also fails the query that is running, which reports it.
  client.on('error', () => undefined);
  if (binding === 'require') requireChannelBinding(client);
  const socket = { wasOpened: false };
  client.connection.once('connect', () => (socket.wasOpened = true));
  try {
    await client.connect();
    if (kind === 'any' || (await kindsOf(client)).includes(kind)) return { client };
    await client.end();
    return { reason: `the server is not ${kind} (target_session_attrs)`, isUnavailable: true };
  } catch (error) {
    client.connection.stream.destroy();
    const code = codeOf(error);
    const reason = messageOf(error) || (code ?? 'no answer');
    const isUnavailable =
      !socket.wasOpened || code === CANNOT_CONNECT_NOW || reason === 'timeout expired';
    return { reason, code, isUnavailable };
  }
}

function configOf(server: Server, ssl: Transport, settings: Settings): pg.ClientConfig {
  const { database, user, keywords } = settings;
  return {
    ...server,
    database,
    user,
    password: () => passwordFor(server, settings),
    ssl,
    sslnegotiation: ssl && keywords.sslnegotiation === 'direct' ? 'direct' : 'postgres',
    enableChannelBinding: ssl !== false && keywords.channel_binding !== 'disable',
    options: keywords.options,
    application_name: keywords.application_name ?? keywords.fallback_application_name ?? 'helpful',
    connectionTimeoutMillis: 1000 * Number(keywords.connect_timeout ?? DEFAULT_TIMEOUT_SECONDS),
    keepAlive: keywords.keepalives !== '0',
    keepAliveInitialDelayMillis: 1000 * Number(keywords.keepalives_idle ?? 0),
    statement_timeout: Number(keywords.statement_timeout ?? 0),
    lock_timeout: Number(keywords.lock_timeout ?? 0),
    idle_in_transaction_session_timeout: Number(keywords.idle_in_transaction_session_timeout ?? 0),
  };
}

/** The values of target_session_attrs that this server meets. */
async function kindsOf(client: pg.Client): Promise<string[]> {
  const { rows } = await client.query<{ standby: boolean; readonly: boolean }>(
    "SELECT pg_is_in_recovery() AS standby, current_setting('transaction_read_only') = 'on' AS readonly",
  );
  return [rows[0].standby ? 'standby' : 'primary', rows[0].readonly ? 'read-only' : 'read-write'];
}
