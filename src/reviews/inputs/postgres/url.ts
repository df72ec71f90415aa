import { UsageError } from '../../../common/errors.js';
import { percentDecode } from '../percent-decode.js';

/** Connection parameters, by libpq's names. */
export type Keywords = Partial<Record<string, string>>;

const URL_PARTS = /^\w+:\/\/(?:([^/?]*)@)?([^/?]*)(?:\/([^?@]*))?(?:\?(.*))?$/s;
const HOST_AND_PORT = /^(?:\[([^\]]+)\]|([^:[\]]*))(?::(\d*))?$/;

export function isPostgresUrl(text: string): boolean {
  return /^postgres(ql)?:\/\//i.test(text);
}

/** Reads libpq's form of URL, which `URL` can't: it may have several hosts, or none. */
export function parseUrl(url: string): Keywords {
  const parts = URL_PARTS.exec(url);
  if (!parts) throw invalidUrl();
  const [credentials = '', addresses = '', dbname = '', query = ''] = groupsOf(parts);
  const [user, ...password] = credentials.split(':');
  const servers = addresses.split(',').map(splitAddress);
  const beforeQuery = Object.entries({
    user,
    password: password.join(':'),
    host: servers.map(({ host }) => host).join(),
    port: servers.map(({ port }) => port).join(),
    dbname,
  })
    .filter(([, value]) => value !== '')
    .map(([name, value]): [string, string] => [name, percentDecode(value)]);
  return Object.fromEntries([...beforeQuery, ...query.split('&').filter(Boolean).map(splitPair)]);
}

function groupsOf(match: RegExpExecArray): (string | undefined)[] {
  return match.slice(1);
}

function splitAddress(address: string): { host: string; port: string } {
  const parts = HOST_AND_PORT.exec(address);
  if (!parts) throw invalidUrl();
  const [ipv6, name = '', port = ''] = groupsOf(parts);
  return { host: ipv6 ?? name, port };
}

function splitPair(pair: string): [string, string] {
  const parts = /^(\w+)=(.*)$/s.exec(pair);
  if (!parts) throw invalidUrl();
  const [, name, value] = parts;
  // JDBC's spelling, which libpq takes too.
  if (name === 'ssl' && /^(true|1)$/.test(value)) return ['sslmode', 'require'];
  // Form encoders write the spaces between options as +.
  return [name, percentDecode(name === 'options' ? value.replaceAll('+', ' ') : value)];
}

/** No part is quoted, since in a broken URL any part may be the password. */
function invalidUrl(): UsageError {
  return new UsageError(
    'The PostgreSQL URL is not valid.',
    'Write it as postgres://user:password@host:5432/database, with any of @ / # ? in the password percent-encoded.',
  );
}
