import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { HelpfulError } from '../../common/errors.js';
import { makeFolder, writeAtomically } from '../../system/atomic.js';
import { packageVersion } from '../../system/package.js';
import { isObject } from '../../common/objects.js';
import type { Observer } from '../../common/observer.js';
import { publicUrl } from '../../reviews/inputs/public-url.js';
import { flatten } from '../../recipes/grid.js';
import { hashInputs, sha256 } from './hashes.js';
import type { FileHash } from './hashes.js';
import { settingsOf } from '../../recipes/recipe.js';
import type { RecipeSettings } from '../../recipes/recipe.js';
import { isSyntheticSample } from '../options.js';
import type { Run, TrainReport } from '../train.js';

export interface RunRecord {
  format: number;
  id: string;
  /** What the user called it. */
  name?: string;
  /** ISO 8601, UTC. */
  time: string;
  packageVersion: string;
  /** Complete, with the seed and the files. */
  recipe: RecipeSettings;
  files: FileHash[];
  modelHash: string;
  seconds: Run['seconds'];
  report: TrainReport;
}

const RECORD_FORMAT = 1;

export function runsFolder(): string {
  return process.env.HELPFUL_RUNS ?? join('.helpful', 'runs');
}

/** Writes a run's record, and with `keepsModel` its model, and returns their paths. */
export async function recordRun(
  run: Run,
  keepsModel: boolean,
  name?: string,
): Promise<{ id: string; modelPath?: string }> {
  const time = new Date().toISOString();
  const id = `${time.slice(0, 19).replace(/[-:]/g, '').replace('T', '-')}-${sha256(time + String(process.pid)).slice(0, 4)}`;
  const model = run.model.toBytes();
  const stored = (files: string[]): string[] =>
    files.map((file) => (/^-$|:\/\//.test(file) ? publicUrl(file) : resolve(file)));
  const { data } = run.recipe;
  // The sample is named by leaving the files out, so that the record runs on any install.
  const files = data.files.every(isSyntheticSample) ? [] : stored(data.files);
  const record: RunRecord = {
    format: RECORD_FORMAT,
    id,
    name,
    time,
    packageVersion: packageVersion(),
    recipe: settingsOf({
      ...run.recipe,
      data: { ...data, files, test: stored(data.test) },
    }),
    files: await hashInputs(run),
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

/** By its name (the latest to have it), its id, a part of that, "last", or its record's path. */
export async function findRun(name: string): Promise<RunRecord> {
  const latest = (await listRuns({})).findLast((record) => name === 'last' || record.name === name);
  if (latest) return latest;
  if (name.endsWith('.json')) return readRecord(name);
  const ids = (await listIds()).filter((id) => id.includes(name));
  if (ids.length === 1) return readRecord(join(runsFolder(), `${ids[0]}.json`));
  const problem =
    ids.length === 0
      ? `There is no run "${name}" in ${runsFolder()}.`
      : `${ids.length} runs have "${name}" in their id.`;
  throw new HelpfulError(problem, '"helpful runs" lists their ids and names.');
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
    Array.isArray(record.files) &&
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
    ({ recipe, files, packageVersion }) =>
      new Map(
        flatten({
          ...recipe,
          packageVersion,
          fileHashes: files.map(({ hash }) => hash?.slice(-8)).join(' '),
        }),
      ),
  );
  return [...new Set(flat.flatMap((settings) => [...settings.keys()]))]
    .map((setting) => ({ setting, values: flat.map((settings) => settings.get(setting) ?? null) }))
    .filter(({ values }) => new Set(values).size > 1);
}
