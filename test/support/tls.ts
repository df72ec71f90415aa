import { execFileSync } from 'node:child_process';

/** A self-signed certificate for localhost, as server.key and server.crt in the folder. */
export function makeCertificate(folder: string) {
  const [key, certificate] = [`${folder}/server.key`, `${folder}/server.crt`];
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost'];
  execFileSync(
    'openssl',
    [
      'req',
      '-x509',
      '-newkey',
      'rsa:2048',
      '-nodes',
      ...subject,
      '-keyout',
      key,
      '-out',
      certificate,
    ],
    { stdio: 'ignore' },
  );
  return { key, certificate };
}
