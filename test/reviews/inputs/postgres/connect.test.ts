import { chmodSync, chownSync, copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import type { Client } from 'pg';
import { connect } from '../../../../src/reviews/inputs/postgres/connect.js';
import { thisMachine } from '../../../../src/reviews/inputs/postgres/machine.js';
import { commandIn, until } from '../../../support/cli.js';
import { workspace } from '../../../support/files.js';
import { freePort, startPostgres } from '../../../support/postgres.js';
import { awsFile } from '../../../support/reviews.js';
import { makeCertificate } from '../../../support/tls.js';

const { folder, write, path } = workspace();
let server: Awaited<ReturnType<typeof startPostgres>>;
let admin: Client;

async function visit(url: string, home = folder) {
  const { client, name } = await connect(url, { ...thisMachine(), env: {}, home });
  const { rows } = await client.query('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()');
  await client.end();
  return { name, ssl: rows[0].ssl };
}

beforeAll(async () => {
  server = await startPostgres();
  admin = await server.connect();
  await admin.query('CREATE DATABASE shop');
});
afterAll(async () => {
  await admin.end();
  server.stop();
});

it('loads into the database that ?dbname= or a service names', async () => {
  const helpful = commandIn(folder);
  const file = write(awsFile([{ review_id: 'R1' }]));
  const services = write(
    `[s]\nhost=127.0.0.1\nport=${server.port}\nuser=postgres\npassword=${server.password}\ndbname=shop\n`,
  );
  const env = { PGSERVICE: 's', PGSERVICEFILE: services };
  const first = await helpful.json(['load', file, '--to', `${server.url}?dbname=shop`]);
  const second = await helpful.json(['load', file], { env });
  expect([first.tables[3].added, second.tables[3].added]).toEqual([1, 0]);
  expect((await admin.query("SELECT to_regclass('vine_table') AS t")).rows).toEqual([{ t: null }]);
});

it('goes on to the next host if one is down or of the wrong kind, but not if it says no', async () => {
  const [up, down] = [`127.0.0.1:${server.port}`, `127.0.0.1:${await freePort()}`];
  const via = (hosts: string) => server.url.replace(up, hosts);
  expect((await visit(via(`${down},${up}`))).name).toBe(`${up}/postgres`);
  await expect(visit(`${via(`${up},${down}`)}?target_session_attrs=standby`)).rejects.toThrow(
    /not standby[^]*ECONNREFUSED/,
  );
  await expect(visit(`${via(`${up},${down}`)}?password=no`)).rejects.toThrow(
    /authentication failed.*\nCheck the user/,
  );
});

it('uses a Unix socket, where sslmode does not apply', async () => {
  const { name } = await visit(`${server.url}?host=${server.socketFolder}&sslmode=require`);
  expect(name).toContain(server.socketFolder);
});

it('takes the password from a private password file', async () => {
  const file = write(`other:*:*:*:no\n127.0.0.1:${server.port}:*:postgres:${server.password}\n`);
  const url = `${server.url}?password=&passfile=${file}`;
  chmodSync(file, 0o644);
  await expect(visit(url)).rejects.toThrow('chmod 600');
  chmodSync(file, 0o600);
  await expect(visit(url)).resolves.toBeDefined();
});

describe('with TLS', () => {
  const as = (user: string, query = '') => `${server.url}?user=${user}&${query}`;
  const homeTrusting = (name: string, certificate: string) => {
    mkdirSync(path(`${name}/.postgresql`), { recursive: true });
    copyFileSync(certificate, path(`${name}/.postgresql/root.crt`));
    return path(name);
  };

  beforeAll(async () => {
    const { key } = makeCertificate(server.folder);
    chmodSync(key, 0o600);
    chownSync(key, server.owner.uid, server.owner.gid);
    for (const role of ['plain', 'secure', 'trusted', 'clear'])
      await admin.query(`CREATE ROLE ${role} LOGIN PASSWORD '${server.password}'`);
    writeFileSync(
      `${server.folder}/pg_hba.conf`,
      `hostnossl all plain all scram-sha-256
      hostssl all secure all scram-sha-256
      host all trusted all trust
      host all clear all password
      host all postgres all scram-sha-256\n`,
    );
    await admin.query('ALTER SYSTEM SET ssl = on');
    await admin.query('SELECT pg_reload_conf()');
    await until(async () => (await admin.query('SHOW ssl')).rows[0].ssl === 'on');
  });

  it.each([
    ['prefer', 'postgres', true],
    ['prefer', 'plain', false],
    ['allow', 'postgres', false],
    ['allow', 'secure', true],
  ])('with sslmode=%s, gives the user %s TLS: %s', async (mode, user, ssl) => {
    expect((await visit(as(user, `sslmode=${mode}`))).ssl).toBe(ssl);
  });

  it('never falls back from sslmode=require', async () => {
    await expect(visit(as('plain', 'sslmode=require'))).rejects.toThrow('pg_hba.conf');
  });

  it('binds the channel when that is required', async () => {
    expect((await visit(as('postgres', 'channel_binding=require'))).ssl).toBe(true);
  });

  it.each(['plain', 'trusted', 'clear'])('refuses the unbound login of %s', async (user) => {
    await expect(visit(as(user, 'channel_binding=require'))).rejects.toThrow('channel binding');
  });

  it('checks the server against ~/.postgresql/root.crt', async () => {
    const right = homeTrusting('right', `${server.folder}/server.crt`);
    const wrong = homeTrusting('wrong', makeCertificate(folder).certificate);
    expect((await visit(as('postgres', 'sslmode=verify-ca'), right)).ssl).toBe(true);
    await expect(visit(as('postgres', 'sslmode=verify-full'), right)).rejects.toThrow('match');
    await expect(visit(as('postgres', 'sslmode=require'), wrong)).rejects.toThrow('certificate');
  });
});
