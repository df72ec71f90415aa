import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { resolveSettings } from '../../../../src/reviews/inputs/postgres/settings.js';
import { workspace } from '../../../support/files.js';

const { folder: home, path } = workspace();
const [OWN, SHARED] = [path('.pg_service.conf'), path('etc/pg_service.conf')];
mkdirSync(path('etc'));
writeFileSync(OWN, '# Mine\n[shop]\nhost=s\r\ndbname=first\ndbname=second\n[bad]\nhost = x\n');
writeFileSync(SHARED, '[shop]\nuser=shared\n[team]\ndbname=team\n');

const resolve = (url: string, env = {}, present: string[] = []) =>
  resolveSettings(url, {
    env: { PGSYSCONFDIR: path('etc'), ...env },
    home,
    isWindows: false,
    userName: () => 'me',
    exists: (file) => [OWN, SHARED, ...present].includes(file),
  });

it.each([
  ['postgres://', {}, 'me'],
  ['postgres://h/path?dbname=query', { PGDATABASE: 'variable' }, 'query'],
  ['postgres://h/path', { PGSERVICE: 'shop' }, 'path'],
  ['postgres://', { PGSERVICE: 'shop', PGDATABASE: 'variable' }, 'first'],
  ['postgres://?service=team', { PGSERVICE: 'shop' }, 'team'],
  ['postgres://h/', { PGDATABASE: 'variable' }, 'variable'],
  ['postgres://you@h?dbname=', { PGDATABASE: 'variable' }, 'you'],
])('takes %s with %j to mean the database %s', async (url, env, database) => {
  expect((await resolve(url, env)).database).toBe(database);
});

it("does not mix the user's service with the system's of that name", async () => {
  expect((await resolve('postgres://?service=shop')).user).toBe('me');
});

it.each([
  ['postgres://a:1,[::1]:2,c/db', 'a 1,::1 2,c 5432'],
  ['postgres://?host=a,b&port=7', 'a 7,b 7'],
  ['postgres://%2Frun%2Fpg:7/db', '/run/pg 7'],
  ['postgres:///db', '/tmp 5432'],
  ['postgres://:7/db', 'localhost 7'],
])('finds the servers of %s', async (url, expected) => {
  const { servers } = await resolve(url, {}, ['/tmp/.s.PGSQL.5432']);
  expect(servers.map(({ host, port }) => `${host} ${port}`).join()).toBe(expected);
});

it.each([
  ['?database=x', {}, 'database in the URL is not supported'],
  ['', { PGHOSTADDR: 'x' }, 'hostaddr in PGHOSTADDR is not supported'],
  ['?sslmode=verify_full', {}, 'Choose from: disable'],
  ['?gssencmode=require', {}, 'not supported'],
  ['?connect_timeout=5s', {}, 'not a whole number'],
  ['?sslmode=verify-ca', {}, 'root.crt'],
  ['?sslrootcert=system&sslmode=require', {}, 'too weak'],
  ['?host=a,b,c&port=1,2', {}, 'one port for each host'],
  ['?service=none', {}, '"none" is not defined'],
  ['?service=bad', {}, 'Line 7 of'],
  ['u:12/secret@h/db', {}, 'URL is not valid'],
])('refuses postgres://%s with %j', async (rest, env, message) => {
  await expect(resolve(`postgres://${rest}`, env)).rejects.toThrow(message);
});
