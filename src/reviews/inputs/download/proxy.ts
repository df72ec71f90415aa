import { BlockList, isIP } from 'node:net';
import { HelpfulError } from '../../../common/errors.js';

const THIS_MACHINE = 'localhost,127.0.0.0/8,::1';

/** The proxy that the environment names for a URL, if any. */
export function proxyFor(url: URL, env = process.env): URL | undefined {
  const setting = (name: string): string | undefined => env[name.toLowerCase()] || env[name];
  const variable = url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const proxy = setting(variable);
  const exceptions = (setting('NO_PROXY') || THIS_MACHINE).toLowerCase().split(/[\s,]+/);
  if (!proxy || exceptions.some((exception) => covers(exception, url))) return undefined;
  const address = proxy.includes('://') ? proxy : `http://${proxy}`;
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address);
  // The value is not shown, as it may hold a password.
  throw new HelpfulError(
    `${variable} is not the address of an HTTP proxy.`,
    'Set it to one such as http://proxy.example.com:3128, or unset it.',
  );
}

/** An exception is "*", a range of addresses, or a host with its subdomains and perhaps a port. */
function covers(exception: string, url: URL): boolean {
  if (exception === '*') return true;
  const host = withoutBrackets(url.hostname);
  if (exception.includes('/')) return isInRange(host, exception);
  const withPort = isIP(exception) ? null : /^(.+):(\d+)$/.exec(exception);
  const port = url.port || (url.protocol === 'https:' ? '443' : '80');
  if (withPort && withPort[2] !== port) return false;
  const domain = withoutBrackets(withPort?.[1] ?? exception).replace(/^\*?\./, '');
  return domain !== '' && (host === domain || host.endsWith(`.${domain}`));
}

function isInRange(host: string, range: string): boolean {
  const [network, bits] = range.split('/');
  const family = isIP(host) === 6 ? 'ipv6' : 'ipv4';
  const ranges = new BlockList();
  try {
    ranges.addSubnet(network, parseInt(bits), family);
    return ranges.check(host, family);
  } catch {
    return false;
  }
}

function withoutBrackets(host: string): string {
  return host.replace(/^\[|\]$/g, '');
}
