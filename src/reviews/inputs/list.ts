import type { Input } from './input.js';
import { realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, win32 } from 'node:path';
import { HelpfulError } from '../../common/errors.js';
import { accessing } from '../../system/file-error.js';
import { noteInput } from '../../system/input-guard.js';
import type { Observer } from '../../common/observer.js';
import { readBytes } from '../bytes/stream.js';
import type { Bytes } from '../bytes/stream.js';
import { partitionValue } from '../fields/partitions.js';
import { IN_MEMORY, memoryInput } from './memory.js';
import type { InMemory } from './memory.js';
import { isPostgresUrl } from './postgres/url.js';
import { publicUrl } from './public-url.js';
import type { ReadOptions } from '../source.js';

type ListOptions = Observer & InMemory & Pick<ReadOptions, 'table'>;

/** Expands paths, folders, globs, URLs and "-". A file named twice is read once. */
export async function listInputs(names: readonly string[], options: ListOptions): Promise<Input[]> {
  if (options.table !== undefined && !names.some(isPostgresUrl))
    options.onWarning?.('--table is for a PostgreSQL database. The files given are read whole.');
  const inputs = new Map<string, Input>();
  for (const name of names) {
    for (const input of await expand(name, options)) {
      const identity = input.path ? await realpath(input.path) : input.name;
      if (inputs.has(identity)) options.onWarning?.(`${input.name} is given twice and read once.`);
      else inputs.set(identity, input);
    }
  }
  return [...inputs.values()];
}

async function expand(name: string, options: ListOptions): Promise<Input[]> {
  const objects = options[IN_MEMORY]?.get(name);
  if (objects) return [memoryInput(name, objects, options)];
  if (name === '-') {
    const open = (): Bytes => process.stdin;
    return [{ name: 'standard input', category: null, isRepeatable: false, open }];
  }
  if (/^https?:\/\//i.test(name)) {
    const { download } = await import('./download/download.js');
    return [fileInput(await download(name, options), publicUrl(name))];
  }
  if (isPostgresUrl(name)) {
    const { tableInput } = await import('./postgres/table-input.js');
    return [await tableInput(name, options.table)];
  }
  const scheme = /^([a-z][a-z\d]+):\/\//i.exec(name)?.[1];
  if (scheme) {
    throw new HelpfulError(
      `${scheme}:// addresses cannot be read from this machine.`,
      'Give an https:// URL, public or presigned, or a local copy.',
    );
  }
  const isPattern = /[*?[{]/.test(name) && !(await stat(name).catch(() => undefined));
  if (isPattern) return expandPattern(name, options);
  const found = await accessing('read', name, () => stat(name));
  if (found.isDirectory()) return expandFolder(name);
  if (found.isFile()) return [fileInput(name)];
  return [{ name, category: null, isRepeatable: false, open: () => readBytes(name) }];
}

async function expandPattern(pattern: string, observer: Observer): Promise<Input[]> {
  const { glob } = await import('tinyglobby');
  const { source, ...place } = toGlob(pattern, process.platform);
  const paths = await glob(source, { onlyFiles: false, expandDirectories: false, ...place });
  const inputs: Input[] = [];
  for (const path of paths.filter((match) => isData(basename(match))).sort()) {
    inputs.push(...(await expand(path, observer)));
  }
  if (inputs.length > 0) return inputs;
  throw new HelpfulError(`No file matches ${pattern}.`, 'Check the pattern and the folder.');
}

/** A glob takes a backslash for an escape, and knows nothing of drives and shares. */
export function toGlob(
  pattern: string,
  platform: NodeJS.Platform,
): { source: string; absolute: boolean; cwd?: string } {
  if (platform !== 'win32') return { source: pattern, absolute: pattern.startsWith('/') };
  const slashed = pattern.replaceAll('\\', '/');
  const { root } = win32.parse(slashed);
  if (root === '') return { source: slashed, absolute: false };
  return { source: slashed.slice(root.length), absolute: true, cwd: root };
}

async function expandFolder(folder: string): Promise<Input[]> {
  const { glob } = await import('tinyglobby');
  const paths = (await glob('**', { cwd: folder })).filter(isData).sort();
  if (paths.length === 0) {
    throw new HelpfulError(`The folder ${folder} has no data files.`, 'Check the path.');
  }
  return paths.map((path) => ({ ...fileInput(join(folder, path)), isMember: true }));
}

/** Leaves out what sits beside data: hidden files, Spark's _SUCCESS and .crc, read-me files. */
export function isData(relativePath: string): boolean {
  const isMarker = relativePath.split('/').some((part) => /^[._]/.test(part));
  return !isMarker && !/^(readme|licen[cs]e)\b|\.(md|crc)$/i.test(basename(relativePath));
}

function fileInput(path: string, name = path): Input {
  noteInput(path);
  const open = (): Bytes => readBytes(path, name);
  return { name, category: categoryOf(name), path, isRepeatable: true, open };
}

/** reviews_Electronics_5.json.gz and amazon_reviews_us_Electronics_v1_00.tsv give Electronics. */
export function categoryOf(path: string): string | null {
  const partition = /(?:^|[\\/])((?:product_)?category=[^\\/]+)/.exec(path)?.[1];
  if (partition) return partitionValue(partition);
  const file = /^part-\d/.test(basename(path)) ? basename(dirname(path)) : basename(path);
  const stem = file.replace(/(\.[a-z][a-z\d]{1,6})+$/i, '');
  return stem.replace(/^(amazon_reviews_[a-z]+|reviews)_|_(5|v\d_\d+)$/g, '') || file;
}
