// A real PostgreSQL server on a free loopback port, for the tests and the benchmark.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import pg from 'pg';

const PASSWORD = 'open-sesame';
const NOBODY = { uid: 65_534, gid: 65_534 };
/** Debian keeps the server's programs off PATH, in a folder for each version. */
const DEBIAN = '/usr/lib/postgresql';

function findPrograms() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).reverse() : [];
  const folder = [
    ...(process.env.PATH ?? '').split(delimiter),
    ...versions.map((version) => join(DEBIAN, version, 'bin')),
  ].find((candidate) => existsSync(join(candidate, 'initdb')));
  if (folder) return folder;
  throw new Error('This needs a PostgreSQL server. Install one, and put its initdb on PATH.');
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export async function startPostgres() {
  const programs = findPrograms();
  const home = mkdtempSync(join(tmpdir(), 'postgres-'));
  const [folder, port] = [join(home, 'data'), await freePort()];
  // PostgreSQL refuses to run as root.
  const owner = userInfo().uid === 0 ? NOBODY : { uid: userInfo().uid, gid: userInfo().gid };
  writeFileSync(join(home, 'password'), PASSWORD);
  chownSync(home, owner.uid, owner.gid);
  const run = (program, ...args) =>
    execFileSync(join(programs, program), ['-D', folder, ...args], {
      ...owner,
      cwd: home,
      stdio: 'pipe',
    });
  run(
    'initdb',
    '-U',
    'postgres',
    '--pwfile',
    'password',
    '--auth',
    'scram-sha-256',
    '--encoding',
    'UTF8',
    '--locale',
    'C',
  );
  run('pg_ctl', 'start', '--wait', '--log', 'log', '-o', `-h 127.0.0.1 -p ${port} -k ${home}`);

  const url = `postgres://postgres:${PASSWORD}@127.0.0.1:${port}/postgres`;
  return {
    url,
    port,
    password: PASSWORD,
    socketFolder: home,
    folder,
    owner,
    async connect() {
      const client = new pg.Client(url);
      await client.connect();
      return client;
    },
    stop() {
      run('pg_ctl', 'stop', '--mode', 'immediate');
      rmSync(home, { recursive: true });
    },
  };
}
