import { UsageError } from '../../../common/errors.js';
import type { Machine } from './machine.js';
import { readService } from './service.js';
import { parseUrl } from './url.js';
import type { Keywords } from './url.js';

interface Rule {
  variable?: string;
  /** The values that we honour, if not all. None, for a feature that we lack. */
  values?: readonly string[];
  isNumber?: boolean;
}

/** What we lack is listed too, so that its variable is refused and not ignored. */
const RULES = new Map<string, Rule>(
  Object.entries({
    host: { variable: 'PGHOST' },
    port: { variable: 'PGPORT' },
    dbname: { variable: 'PGDATABASE' },
    user: { variable: 'PGUSER' },
    password: { variable: 'PGPASSWORD' },
    passfile: { variable: 'PGPASSFILE' },
    service: { variable: 'PGSERVICE' },
    options: { variable: 'PGOPTIONS' },
    application_name: { variable: 'PGAPPNAME' },
    fallback_application_name: {},
    client_encoding: { values: ['UTF8', 'utf8', 'UTF-8', 'utf-8', 'auto'] },
    connect_timeout: { variable: 'PGCONNECT_TIMEOUT', isNumber: true },
    keepalives: { values: ['0', '1'] },
    keepalives_idle: { isNumber: true },
    statement_timeout: { isNumber: true },
    lock_timeout: { isNumber: true },
    idle_in_transaction_session_timeout: { isNumber: true },
    target_session_attrs: {
      variable: 'PGTARGETSESSIONATTRS',
      values: ['any', 'read-write', 'read-only', 'primary', 'standby'],
    },
    channel_binding: { variable: 'PGCHANNELBINDING', values: ['disable', 'prefer', 'require'] },
    sslmode: {
      variable: 'PGSSLMODE',
      values: ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'],
    },
    sslnegotiation: { variable: 'PGSSLNEGOTIATION', values: ['postgres', 'direct'] },
    sslrootcert: { variable: 'PGSSLROOTCERT' },
    sslcrl: { variable: 'PGSSLCRL' },
    sslcert: { variable: 'PGSSLCERT' },
    sslkey: { variable: 'PGSSLKEY' },
    sslpassword: {},
    sslsni: { variable: 'PGSSLSNI', values: ['1'] },
    sslcertmode: { variable: 'PGSSLCERTMODE', values: ['allow'] },
    sslcompression: { variable: 'PGSSLCOMPRESSION', values: ['0'] },
    ssl_min_protocol_version: { variable: 'PGSSLMINPROTOCOLVERSION', values: ['TLSv1.2'] },
    gssencmode: { variable: 'PGGSSENCMODE', values: ['disable', 'prefer'] },
    load_balance_hosts: { variable: 'PGLOADBALANCEHOSTS', values: ['disable'] },
    hostaddr: { variable: 'PGHOSTADDR', values: [] },
    require_auth: { variable: 'PGREQUIREAUTH', values: [] },
    requirepeer: { variable: 'PGREQUIREPEER', values: [] },
    requiressl: { variable: 'PGREQUIRESSL', values: ['0'] },
    sslcrldir: { variable: 'PGSSLCRLDIR', values: [] },
    ssl_max_protocol_version: { variable: 'PGSSLMAXPROTOCOLVERSION', values: [] },
  }),
);

/** As in libpq, the URL comes first, then the service, then the PG* variables. */
export async function gatherKeywords(url: string, machine: Machine): Promise<Keywords> {
  const keywords: Keywords = {};
  const add = (given: Keywords, origin: string): void => {
    for (const [name, value = ''] of Object.entries(given)) {
      if (Object.hasOwn(keywords, name)) continue;
      check(name, value, origin);
      // An empty value asks for the default, whatever a later source says.
      keywords[name] = value || undefined;
    }
  };
  add(parseUrl(url), 'the URL');
  const service = keywords.service ?? machine.env.PGSERVICE;
  if (service) add(await readService(service, machine), `the service "${service}"`);
  for (const [name, { variable }] of RULES) {
    if (variable && machine.env[variable]) add({ [name]: machine.env[variable] }, variable);
  }
  return keywords;
}

function check(name: string, value: string, origin: string): void {
  const rule = RULES.get(name);
  const subject = `The PostgreSQL parameter ${name} in ${origin}`;
  if (!rule || rule.values?.length === 0) {
    throw new UsageError(`${subject} is not supported.`, 'Check its spelling, or leave it out.');
  }
  if (value === '') return;
  if (rule.values && !rule.values.includes(value)) {
    throw new UsageError(
      `${subject} has a value that is not supported.`,
      `Choose from: ${rule.values.join(', ')}.`,
    );
  }
  if (rule.isNumber && !/^\d+$/.test(value)) {
    throw new UsageError(`${subject} is not a whole number.`, 'Give digits, with no unit.');
  }
}
