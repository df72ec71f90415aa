// Runs the examples of the docs as a reader would, in a folder with small files of the names that
// they use. A comment after an expression, such as `// [1, 2]`, is its expected value.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { transformSync } from 'esbuild';
import { jsonLines, real, workspace } from './support/files.js';
import { sampleAsAws, sampleReviews, SHIPPED_MODEL } from './support/library.js';
import { startPostgres } from './support/postgres.js';
import { csv } from './support/reviews.js';
import { startServer } from './support/server.js';

const { folder, path, write } = workspace();
const read = (file: string) => readFileSync(file, 'utf8');
const filesIn = (top: string, ending: string) =>
  readdirSync(top, { recursive: true })
    .map((name) => join(top, String(name)))
    .filter((name) => name.endsWith(ending));
const PAGES = ['README.md', 'models/README.md', ...filesIn('docs', '.md')];

/** `.ci/run` runs npm's commands itself. The others take minutes on the research data. */
const RUN_ELSEWHERE = /^npm |\bmodels\/|\.\.\/shared/;
const VOTED = real('benchmark/test.jsonl.gz');
let postgres: Awaited<ReturnType<typeof startPostgres>>;
let server: Awaited<ReturnType<typeof startServer>>;

const asTested = (command: string) =>
  command
    .replace(/(https|s3a|hdfs):\/\/\S*reviews\S*/, 'data/sample.jsonl.gz')
    .replace('hdfs:///scores', 'scores.parquet')
    .replace(/ --engine sc:\S+/, '')
    .replace(/postgres:\S+/, postgres.url)
    .replace('localhost:8080', `--fail --noproxy '*' ${server.url}`)
    .replace('--time 10m', '--trials 2');

beforeAll(async () => {
  const reviews = sampleReviews();
  const asCsv = (first: number, columns: string[]) =>
    csv([
      ['product', 'rating', ...columns],
      ...reviews
        .slice(first, first + 400)
        .map(({ asin, overall, reviewText, helpful }) =>
          [asin, overall, reviewText, helpful.join('/')].map(String),
        ),
    ]);
  for (const name of ['data', 'node_modules']) mkdirSync(path(name));
  write(gzipSync(jsonLines(reviews.slice(0, 400))), 'data/sample.jsonl.gz');
  write(asCsv(0, ['text', 'helpful']), 'reviews.csv');
  write(asCsv(400, ['text', 'helpful']), 'more-reviews.csv');
  write(asCsv(0, ['content', 'thumbs_up']), 'export.csv');
  write(
    sampleAsAws(() => ({})),
    'reviews.tsv',
  );
  symlinkSync(VOTED, path('voted-reviews.jsonl.gz'));
  symlinkSync(resolve('.'), path('node_modules/review-helpfulness'));
  symlinkSync(resolve('dist/cli/main.js'), path('helpful'));
  [postgres, server] = [await startPostgres(), await startServer(folder)];
  await shell('helpful load reviews.tsv --to postgres://user@host/database');
});
afterAll(() => Promise.all([postgres.stop(), server.stop()]));

async function shell(command: string) {
  const env = { ...process.env, PATH: `${folder}:${process.env.PATH}`, SPARK_REMOTE: '' };
  return (await promisify(execFile)('sh', ['-c', asTested(command)], { cwd: folder, env })).stdout;
}

async function runProgram(source: string) {
  const checked = source.replace(/^(.+); \/\/ (\[.*\])$/gm, 'assert.deepEqual($1, $2);');
  const program = `import assert from 'node:assert/strict';
    import { readFileSync as bytesOf } from 'node:fs';
    globalThis.fetch = async () => new Response(bytesOf(${JSON.stringify(SHIPPED_MODEL)}));
    ${checked}`;
  write(transformSync(program, { loader: 'ts' }).code, 'example.mjs');
  await shell('node example.mjs');
}

/** An ellipsis on a line of its own stands for lines that are left out. */
async function runTranscript(transcript: string) {
  for (const step of transcript.split(/^\$ /m).slice(1)) {
    const [command, ...lines] = step.split('\n');
    if (command.includes('voted-reviews') && !existsSync(VOTED)) continue;
    const printed = await shell(command);
    for (const part of lines.join('\n').split(/^…$/m)) expect(printed).toContain(part.trim());
  }
}

/** The server is the one command that is left running, and it has been started above. */
function stepsOf(page: string): (() => unknown)[] {
  const blocks = read(page).matchAll(/(?:this\sas\s`(\S+)`[^`]*)?^```(\w*)\n(.*?)^```$/gms);
  return [...blocks].flatMap(([, saveAs, kind, text]): (() => unknown)[] => {
    if (saveAs) return [() => write(text, saveAs)];
    if (kind === 'ts') return [() => runProgram(text)];
    if (kind === 'console') return [() => runTranscript(text)];
    return (kind === 'sh' ? text.trim().split('\n') : [])
      .filter((line) => !RUN_ELSEWHERE.test(line) && !line.endsWith('&'))
      .map((line) => () => shell(line));
  });
}

it.each(PAGES.filter((page) => stepsOf(page).length > 0))(
  'the examples of %s run',
  async (page) => {
    for (const step of stepsOf(page)) await step();
  },
  240_000,
);

it('the examples in the source’s comments run', async () => {
  const blocks = filesIn('src', '.ts').flatMap((file) =>
    Array.from(read(file).matchAll(/@example\n(.*?) \*\//gs), ([, example]) => {
      const entry = /\/ml\//.test(file) ? '/ml' : /browser|in-memory/.test(file) ? '/score' : '';
      return { entry: `review-helpfulness${entry}`, example: example.replace(/^ \* ?/gm, '') };
    }),
  );
  expect(blocks.length).toBeGreaterThan(10);
  await runProgram(`globalThis.model = await (await import('review-helpfulness')).loadModel();
    ${blocks.map(({ entry, example }) => `{ Object.assign(globalThis, await import('${entry}'));\n${example}}`).join('\n')}`);
});

it('every link between pages leads to a file, and to a heading in it', () => {
  const anchorsOf = (page: string) =>
    Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g))
      .filter(([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
