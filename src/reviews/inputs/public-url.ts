import { isPostgresUrl, parseUrl } from './postgres/url.js';

/** Without these, a recorded URL would name another database, or reach it less safely. */
const PUBLIC_PARAMETER = /^(host|port|dbname|service|sslmode|sslrootcert|channel_binding)=/;

/** A URL without its user name, password and any parameter that can be a secret. */
export function publicUrl(url: string): string {
  if (isPostgresUrl(url)) return publicPostgresUrl(url);
  return url
    .replace(/\/\/([^/?#]*|[^/?#@]*:(?!\d+\/)[^@]*)@/, '//')
    .replace(/([?#]|;\w+=)[^]*/, '');
}

function publicPostgresUrl(url: string): string {
  try {
    parseUrl(url);
  } catch {
    // In a broken URL, the password may run to the last @, or be a parameter that has one.
    return url
      .replace(/password=[^]*/i, '')
      .replace(/\/\/[^]*@/, '//')
      .replace(/[?#][^]*/, '');
  }
  const [address, query = ''] = url.replace(/\/\/[^/?]*@/, '//').split(/\?(.*)/s);
  const kept = query.split('&').filter((pair) => PUBLIC_PARAMETER.test(pair));
  return kept.length > 0 ? `${address}?${kept.join('&')}` : address;
}
