import { expect, it } from '@jest/globals';
import { categoryOf, toGlob } from '../../../../src/reviews/inputs/list.js';
import { publicUrl } from '../../../../src/reviews/inputs/public-url.js';

it.each([
  ['data\\**\\*.json', { source: 'data/**/*.json', absolute: false }],
  ['D:\\data\\*.tsv', { source: 'data/*.tsv', absolute: true, cwd: 'D:/' }],
  ['\\\\nas\\share\\a\\*.tsv', { source: 'a/*.tsv', absolute: true, cwd: '//nas/share/' }],
])('turns the Windows pattern %s into a glob', (pattern, glob) => {
  expect(toGlob(pattern, 'win32')).toEqual(glob);
});

it('keeps a backslash as an escape elsewhere', () => {
  expect(toGlob('/a\\[1\\]/*', 'linux')).toEqual({ source: '/a\\[1\\]/*', absolute: true });
});

it.each([
  ['Home%20%26%20Kitchen', 'Home & Kitchen'],
  ['B%C3%BCcher%2FComics', 'Bücher/Comics'],
  ['100%%20Café+%FF', '100% Café+%FF'],
  ['%2520', '%20'],
])('reads the partition %s as %s', (folder, category) => {
  expect(categoryOf(`out/category=${folder}/part-0.parquet`)).toBe(category);
});

it.each([
  ['postgres://u:SECRET@h/a?dbname=b&sslpassword=SECRET', 'postgres://h/a?dbname=b'],
  ['postgres://a:1,b:2/db?password=x@SECRET', 'postgres://a:1,b:2/db'],
  ['postgres://u:12/SECRET@h/db', 'postgres://h/db'],
  ['postgresql://u:x@SECRET/y@h/db', 'postgresql://h/db'],
])('shows %s as %s', (given, shown) => {
  expect(publicUrl(given)).toBe(shown);
});
