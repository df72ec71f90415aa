import { packageVersion } from '../system/package.js';
import type { Provenance } from '../report/document.js';
import { publicUrl } from '../reviews/inputs/public-url.js';

/** A page gets passed around, so it has no password, signature or token. */
function withoutSecrets(argument: string): string {
  return argument.replace(/[a-z][a-z\d]*:\/\/[^]*/i, (url) =>
    publicUrl(url).replace(/^(sc:[^;]*);[^]*/, '$1'),
  );
}

function quoted(argument: string): string {
  return /^[\w@%+=:,./-]+$/.test(argument) ? argument : `'${argument.replaceAll("'", `'\\''`)}'`;
}

export function provenanceOf(inputs: readonly string[]): Provenance {
  return {
    inputs: inputs.map((name) => (name === '-' ? 'standard input' : withoutSecrets(name))),
    command: ['helpful', ...process.argv.slice(2).map(withoutSecrets).map(quoted)].join(' '),
    version: packageVersion(),
  };
}
