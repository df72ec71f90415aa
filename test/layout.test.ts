import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from '@jest/globals';

const sources = readdirSync('src', { recursive: true })
  .map((path) => join('src', String(path)))
  .filter((path) => /(?<!\.d)\.ts$/.test(path));

function importsOf(path: string): string[] {
  const specifiers = readFileSync(path, 'utf8').matchAll(
    /(?:from |import\()'(\.[^']*?)(?:\.js)?'/g,
  );
  return Array.from(specifiers, ([, specifier]) => `${join(dirname(path), specifier)}.ts`).filter(
    (each) => sources.includes(each),
  );
}

it('has no import cycle, even of types', () => {
  const cycles: string[] = [];
  const done = new Set<string>();
  const visit = (path: string, trail: string[]) => {
    if (trail.includes(path)) cycles.push([...trail.slice(trail.indexOf(path)), path].join(' > '));
    else if (!done.has(path)) {
      for (const next of importsOf(path)) visit(next, [...trail, path]);
      done.add(path);
    }
  };
  for (const path of sources) visit(path, []);
  expect(cycles).toEqual([]);
  expect(importsOf(join('src', 'index.ts'))).toContain(join('src', 'library', 'jobs.ts'));
});

it('has only the public entries at the top, and no crowded folder', () => {
  const inFolder = (folder: string) => sources.filter((path) => dirname(path) === folder);
  expect(inFolder('src').sort()).toEqual(
    ['browser.ts', 'index.ts', 'ml.ts'].map((name) => join('src', name)),
  );
  expect(
    [...new Set(sources.map(dirname))].filter((folder) => inFolder(folder).length > 16),
  ).toEqual([]);
});
