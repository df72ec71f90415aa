import { userInfo } from 'node:os';
import { UsageError } from '../../common/errors.js';

export interface SparkAddress {
  /** host:port. It is all that is ever printed. */
  target: string;
  usesTls: boolean;
  userId: string;
  /** Sent with every call. */
  headers: Record<string, string>;
}

const DEFAULT_PORT = '15002';
const OWN_PARAMETERS = [
  'token',
  'use_ssl',
  'user_id',
  'user_agent',
  'session_id',
  'grpc_max_message_size',
];

/** A container often runs under a uid that has no name. */
function localUser(): string {
  try {
    return userInfo().username;
  } catch {
    return process.env.USER ?? 'helpful';
  }
}

/** Parses Spark Connect's sc://host:port/;name=value;… */
export function parseAddress(text: string): SparkAddress {
  const parts =
    /^sc:\/\/([\w.-]+|\[[\da-f:]+\])(?::(\d{1,5}))?\/?((?:;[\w.-]+=(?:[ -$&-:<-~]|%[0-7][\da-f])*)*);?$/i.exec(
      text,
    );
  if (!parts) {
    throw new UsageError(
      'The engine is neither duckdb nor a Spark Connect address.',
      'Write it as sc://host:15002, with any parameters after "/;".',
    );
  }
  const [, host, port = DEFAULT_PORT, rest] = parts as (string | undefined)[];
  const pairs = [...(rest ?? '').matchAll(/;([^=]+)=([^;]*)/g)].map(
    ([, name, value]) => [name, decodeURIComponent(value)] as const,
  );
  const parameters = new Map(pairs);
  const token = parameters.get('token');
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(host ?? '');
  return {
    target: `${host ?? ''}:${port}`,
    // As in PySpark, a token never leaves this machine in the clear.
    usesTls:
      parameters.get('use_ssl')?.toLowerCase() === 'true' || (token !== undefined && !isLoopback),
    userId: parameters.get('user_id') ?? localUser(),
    headers: {
      ...Object.fromEntries(pairs.filter(([name]) => !OWN_PARAMETERS.includes(name))),
      ...(token && { authorization: `Bearer ${token}` }),
    },
  };
}
