import { createHash } from 'node:crypto';
import { open, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { HelpfulError } from '../errors.js';
import { makeFolder, writeAtomically } from '../files/atomic.js';
import { packageVersion } from '../files/package.js';
import type { Observer } from '../observer.js';
import { readBytes } from '../reviews/bytes/stream.js';
import { publicUrl } from '../reviews/public-url.js';
import { isObject } from '../reviews/records.js';
import { flatten } from './grid.js';
import { settingsOf } from './recipe.js';
import type { RecipeSettings } from './recipe.js';
import { SYNTHETIC_SAMPLE } from './setup.js';
import { runExperiment } from './train.js';
import type { Run, TrainOptions, TrainReport } from './train.js';

export interface FileHash {
  file: string;
  bytes: number | null;
  /** `sha256:` of the file, or for a large one `sampled-sha256:` of 64 blocks; null for a pipe. */
  hash: string | null;
}

export interface RunRecord {
  format: number;
  id: string;
  /** ISO 8601, UTC. */
  time: string;
  version: string;
  /** Complete, with the seed and the files. */
  recipe: RecipeSettings;
  data: FileHash[];
  modelHash: string;
  seconds: Run['seconds'];
  report: TrainReport;
}

const RECORD_FORMAT = 1;
const HASHED_WHOLE_BYTES = 256 * 1024 * 1024;
const SAMPLED = { blocks: 64, bytes: 256 * 1024 };

export function runsFolder(): string {
  return process.env.HELPFUL_RUNS ?? join('.helpful', 'runs');
}

const sha256 = (bytes: Uint8Array | string): string =>
  createHash('sha256').update(bytes).digest('hex');

/** Writes a run's record, and with `keepsModel` its model, and returns their paths. */
export async function recordRun(
  run: Run,
  keepsModel: boolean,
): Promise<{ id: string; modelPath?: string }> {
  const time = new Date().toISOString();
  const id = `${time.slice(0, 19).replace(/[-:]/g, '').replace('T', '-')}-${sha256(time + String(process.pid)).slice(0, 4)}`;
  const model = run.model.toBytes();
  // The sample is named by leaving the files out, so that the record runs on any install.
  const stored = (files: string[]): string[] =>
    files
      .filter((file) => file !== SYNTHETIC_SAMPLE)
      .map((file) => (/^-$|:\/\//.test(file) ? publicUrl(file) : resolve(file)));
  const { data } = run.recipe;
  const record: RunRecord = {
    format: RECORD_FORMAT,
    id,
    time,
    version: packageVersion(),
    recipe: settingsOf({
      ...run.recipe,
      data: { ...data, files: stored(data.files), test: stored(data.test) },
    }),
    data: await hashInputs(run),
    modelHash: `sha256:${sha256(model)}`,
    seconds: run.seconds,
    report: run.report,
  };
  const folder = runsFolder();
  await makeFolder(folder);
  if (process.env.HELPFUL_RUNS === undefined) await writeFile(join(folder, '.gitignore'), '*\n');
  const modelPath = keepsModel ? join(folder, `${id}.model`) : undefined;
  if (modelPath) await writeAtomically(modelPath, model);
  await writeAtomically(join(folder, `${id}.json`), `${JSON.stringify(record, null, 1)}\n`);
  return { id, modelPath };
}

async function hashInputs({ inputs }: Run): Promise<FileHash[]> {
  const hashes: FileHash[] = [];
  for (const { name, path } of inputs) {
    const file = path === SYNTHETIC_SAMPLE ? 'the generated sample' : name;
    const size = path === undefined ? undefined : (await stat(path).catch(() => undefined))?.size;
    hashes.push(
      path === undefined || size === undefined
        ? { file, bytes: null, hash: null }
        : { file, bytes: size, hash: await hashFile(path, size) },
    );
  }
  return hashes;
}

/** Hashing all of a large file would take as long as training on it. */
async function hashFile(path: string, size: number): Promise<string> {
  const hash = createHash('sha256');
  if (size <= HASHED_WHOLE_BYTES) {
    for await (const chunk of readBytes(path)) hash.update(chunk);
    return `sha256:${hash.digest('hex')}`;
  }
  const file = await open(path);
  const block = Buffer.alloc(SAMPLED.bytes);
  try {
    for (let index = 0; index < SAMPLED.blocks; index++) {
      await file.read(
        block,
        0,
        block.length,
        Math.floor((index * (size - block.length)) / (SAMPLED.blocks - 1)),
      );
      hash.update(block);
    }
  } finally {
    await file.close();
  }
  return `sampled-sha256:${hash.digest('hex')}`;
}

async function listIds(): Promise<string[]> {
  const names = await readdir(runsFolder()).catch(() => []);
  return names
    .filter((name) => name.endsWith('.json'))
    .map((name) => name.slice(0, -'.json'.length));
}

/** Oldest first. A record that can't be read is skipped with a warning. */
export async function listRuns({ onWarning }: Observer): Promise<RunRecord[]> {
  const records: RunRecord[] = [];
  for (const id of await listIds()) {
    await readRecord(join(runsFolder(), `${id}.json`)).then(
      (record) => records.push(record),
      (error: unknown) => onWarning?.((error as Error).message.split('\n')[0]),
    );
  }
  return records.sort((a, b) => (a.time < b.time ? -1 : 1));
}

/** By its id, a part of that, "last", or the path of its record. */
export async function findRun(name: string): Promise<RunRecord> {
  if (name.endsWith('.json')) return readRecord(name);
  const ids =
    name === 'last'
      ? (await listRuns({})).slice(-1).map(({ id }) => id)
      : (await listIds()).filter((id) => id.includes(name));
  if (ids.length === 1) return readRecord(join(runsFolder(), `${ids[0]}.json`));
  const problem =
    ids.length === 0
      ? `There is no run "${name}" in ${runsFolder()}.`
      : `${ids.length} runs have "${name}" in their id.`;
  throw new HelpfulError(problem, '"helpful runs" lists their ids.');
}

async function readRecord(path: string): Promise<RunRecord> {
  const record = await readFile(path, 'utf8')
    .then((text): unknown => JSON.parse(text))
    .catch(() => undefined);
  if (isObject(record) && Number(record.format) > RECORD_FORMAT) {
    throw new HelpfulError(
      `${path} was written by a newer release.`,
      'Upgrade review-helpfulness.',
    );
  }
  const isWhole =
    isObject(record) &&
    isObject(record.recipe) &&
    Array.isArray(record.data) &&
    isObject(record.report) &&
    Array.isArray(record.report.models);
  if (!isWhole)
    throw new HelpfulError(
      `${path} is missing, or is not a whole run record.`,
      '"helpful runs" lists the records.',
    );
  return record as unknown as RunRecord;
}

/** The settings, data and version in which runs differ, with each run's value. */
export function differences(
  records: readonly RunRecord[],
): { setting: string; values: (string | null)[] }[] {
  const flat = records.map(
    ({ recipe, data, version }) =>
      new Map(
        flatten({
          ...recipe,
          version,
          dataHashes: data.map(({ hash }) => hash?.slice(-8)).join(' '),
        }),
      ),
  );
  return [...new Set(flat.flatMap((settings) => [...settings.keys()]))]
    .map((setting) => ({ setting, values: flat.map((settings) => settings.get(setting) ?? null) }))
    .filter(({ values }) => new Set(values).size > 1);
}

export interface Rerun {
  id: string;
  sameData: boolean;
  /** Whether every figure of the report came out the same. */
  sameNumbers: boolean;
  report: TrainReport;
}

/** Runs a record again. `files` stand in for its own, where those have moved. */
export async function rerun(
  record: RunRecord,
  files: readonly string[],
  options: TrainOptions,
): Promise<Rerun> {
  if (files.length === 0 && record.data.some(({ hash }) => hash === null)) {
    throw new HelpfulError(
      `The run ${record.id} read from a pipe.`,
      `Give the data again: helpful runs rerun ${record.id} FILE`,
    );
  }
  const run = await runExperiment(files, { ...options, recipe: record.recipe });
  const hashesOf = (data: FileHash[]): string => data.map(({ hash }) => hash).join();
  const numbersOf = ({ models }: TrainReport): string =>
    JSON.stringify(
      models.map(({ train, test }) => [train.confusion, test.confusion, test.logLoss.toFixed(6)]),
    );
  return {
    id: record.id,
    sameData: hashesOf(await hashInputs(run)) === hashesOf(record.data),
    sameNumbers: numbersOf(run.report) === numbersOf(record.report),
    report: run.report,
  };
}
