import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { commandIn, until } from '../support/cli.js';
import { jsonLines, SAMPLE, workspace } from '../support/files.js';

const { folder, write, path } = workspace();
const helpful = commandIn(folder);
write('', 'empty.json');
write(jsonLines([{ text: 'a', helpful: [0, 0] }]), 'unvoted.json');
write(jsonLines([1, 2, 3].map((n) => ({ text: `a${n}`, helpful: [n, n] }))), 'lopsided.json');
write('extends: baseline\n', 'r.yaml');
write('One review\nAnother one\n', 'plain.txt');

it('trains on the synthetic sample when given no file, and says so in 80 columns', async () => {
  const { code, stdout } = await helpful.run(['train', '--recipe', 'baseline']);
  expect(code).toBe(0);
  expect(stdout).toMatch(/synthetic sample[^]*helpful train\s+reviews_/);
  expect(stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
  expect(stdout).toMatchSnapshot();
});

it('knows the synthetic sample by a relative path too', async () => {
  const { synthetic } = await helpful.json([
    'train',
    relative(folder, SAMPLE),
    '--recipe',
    'baseline',
  ]);
  expect(synthetic).toBe(true);
});

it.each(['evaluate', 'rank', 'keywords', 'profile', 'words', 'books'])(
  '%s fits in 80 columns, and prints the same JSON each time',
  async (command) => {
    const { stdout } = await helpful.run([command, SAMPLE]);
    expect(stdout.split('\n').length).toBeGreaterThan(20);
    expect(
      stdout.split('\n').filter((line) => line.length > 80 || /NaN|undefined|null/.test(line)),
    ).toEqual([]);
    expect(await helpful.json([command, SAMPLE, '--threads', '1'])).toEqual(
      await helpful.json([command, SAMPLE]),
    );
  },
);

it.each([
  ['score', 'own', '--out', 'own/reviews.csv'],
  ['profile', 'own/*.csv', '--rejects', 'own/reviews.csv'],
  ['load', 'own/reviews.csv', '--to', 'own', '--format', 'csv'],
  ['words', SAMPLE, '--stop-words', 'own/reviews.csv', '--rejects', 'own/../own/reviews.csv'],
])('%s never writes over a file that it has read', async (...args) => {
  mkdirSync(path('own'), { recursive: true });
  write('text,stars\nFine,5\n', 'own/reviews.csv');
  expect(await helpful.run(args)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/both an input and an output|looks like data/),
  });
  expect([readdirSync(path('own')), readFileSync(path('own/reviews.csv'), 'utf8')]).toEqual([
    ['reviews.csv'],
    'text,stars\nFine,5\n',
  ]);
});

it.each([
  [
    ['train', 'absent.json'],
    1,
    /Cannot read absent.json: there is no such file or folder.\nCheck the path/,
  ],
  [['train', 'empty.json'], 1, /empty.json is empty/],
  [['train', 'unvoted.json'], 1, /No review in the input has a vote/],
  [['train', 'lopsided.json'], 1, /The bucket "unhelpful" \[0, 0.33\) is empty.*\n.*--splits/],
  [['train', 'plain.txt'], 1, /reads as plain text/],
  [['train', SAMPLE, '--out', 'nowhere/m.model'], 1, /Cannot write nowhere\/m.model/],
  [['train', 'lopsided.json', '--out', 'lopsided.json'], 2, /both an input and an output/],
  [['train', '--recipie', 'best'], 2, /unknown option '--recipie'\n\(Did you mean --recipe\?\)/],
  [['train', '--seed', 'x'], 2, /Give a whole number/],
  [['train', '--trainer', 'logistc'], 2, /Did you mean "logistic"/],
  [['train', '--out', 'lopsided.json'], 2, /looks like data, and a model would replace it/],
  [
    ['profile', SAMPLE, '--html', 'lopsided.json'],
    2,
    /looks like data, and a page would replace it/,
  ],
  [['tune', '--out', 'lopsided.json'], 2, /looks like data, and a recipe would replace it/],
  [['train', SAMPLE, 'r.yaml'], 1, /with --recipe/],
  [['train', '--set', 'features.terms.size=100,200'], 2, /in brackets: \[100,200\]/],
  [['score', 'It broke in May.'], 2, /put --text before it/],
  [['score', 'plain.txt', '--out', 's.xlsx'], 2, /cannot be saved as .xlsx/],
  [['score', 'plain.txt', '--out', '-'], 2, /leave out the flag/],
  [['runs', 'shwo', 'last'], 2, /Did you mean "show"/],
  [['evaluate', 'unvoted.json'], 1, /has a vote/],
  [['evaluate', SAMPLE, '--model', SAMPLE], 1, /is not a helpful model/],
  [['evaluate'], 2, /missing required argument/],
  [['score', 'plain.txt', '--text', 'a'], 2, /Both --text and a file/],
  [['score', 'plain.txt', '--format', 'parquet'], 2, /Add --out/],
  [['profile', '*.none'], 1, /No file matches/],
  [['profile', SAMPLE, '--memory', 'lots'], 2, /500MB or 4GB/],
  [['vine', SAMPLE], 1, /has no vine field/],
  [
    ['load', SAMPLE, '--too=postgres://me:SECRET@127.0.0.1/db'],
    2,
    /unknown option '--too=postgres:\/\/127.0.0.1\/db'/,
  ],
  [['trian'], 2, /Did you mean train/],
])('helpful %j fails with its cause and fix, and no stack trace', async (args, code, message) => {
  const result = await helpful.run(args);
  expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/^\s+at |unexpected/m);
});

describe('when it is interrupted', () => {
  const flood = 'A review that goes on and on about a lamp.\n'.repeat(450_000);

  function scoring(flags: string[]) {
    const [temporary, outputs] = [path(), path()];
    for (const each of [temporary, outputs]) mkdirSync(each);
    const earlier = write('earlier', `${outputs.slice(folder.length)}/scores.jsonl`);
    const running = helpful.start(['score', ...flags.map((flag) => flag.replace('OUT', earlier))], {
      env: { TMPDIR: temporary },
    });
    // The input never ends, so results can come only from streaming.
    running.child.stdin.write(flood);
    return { ...running, temporary, outputs, earlier };
  }

  it.each(['SIGINT', 'SIGTERM', 'SIGKILL'] as const)(
    '%s during a write leaves the earlier file whole',
    async (signal) => {
      const { child, ended, temporary, outputs, earlier } = scoring(['--out', 'OUT']);
      await until(() =>
        readdirSync(outputs).some((name) => readFileSync(`${outputs}/${name}`).length > 1000),
      );
      child.kill(signal);
      expect(await ended).toMatchObject({ signal, stderr: '' });
      expect(readFileSync(earlier, 'utf8')).toBe('earlier');
      if (signal !== 'SIGKILL')
        expect([readdirSync(outputs), readdirSync(temporary)]).toEqual([['scores.jsonl'], []]);
    },
  );

  it('a closed pipe ends it quietly, with no working file left', async () => {
    const { child, ended, output, temporary } = scoring(['--json']);
    await until(() => output.stdout.length > 0);
    child.stdout.destroy();
    expect(await ended).toMatchObject({ code: 0, stderr: '' });
    expect(readdirSync(temporary)).toEqual([]);
  });
});
