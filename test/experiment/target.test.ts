import { readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { evaluate, loadModel, train } from '../../src/index.js';
import { commandIn } from '../support/cli.js';
import { jsonLines, SAMPLE, workspace } from '../support/files.js';
import { QUICK } from '../support/library.js';

const { folder, write, path } = workspace();
const helpful = commandIn(folder);
const THINGS = ['kettle', 'novel', 'guitar'];
const GRADES = ['awful', 'poor', 'fair', 'good', 'superb'];
const rows = Array.from({ length: 600 }, (_, at) => ({
  text: `This ${THINGS[at % 3]} is ${GRADES[at % 5]}${at % 4 ? '' : ' so visit my site'} said buyer${at}`,
  stars: 1 + (at % 5),
  grade: 20 * (at % 5) + (at % 7),
  spam: at % 4 ? 'no' : 'yes',
  shelf: THINGS[at % 3],
}));
const file = write(jsonLines(rows));
const trainOn = (target: string, set = {}) => train(file, { target, set: { ...QUICK, ...set } });

describe('a target', () => {
  it('that is a number is estimated in its own units, and gets correlations and buckets', async () => {
    const { report, model } = await trainOn('grade');
    const { pearson, spearman, meanAbsoluteError, confusion } = report.models[0].test;
    expect([pearson! > 0.95, spearman! > 0.9, meanAbsoluteError! < 8, confusion.length]).toEqual([
      true,
      true,
      true,
      3,
    ]);
    expect(
      model.score({ text: 'This novel is superb said nobody', stars: 5 }).value,
    ).toBeGreaterThan(65);
    expect((await evaluate(file, { model })).pearson).toBeGreaterThan(0.95);
  });

  it.each([
    ['spam', 'This kettle is fair so visit my site', 'yes'],
    ['shelf', 'This guitar is poor said nobody', 'guitar'],
  ])('that is a yes/no or a class is named: %s', async (target, text, label) => {
    const { model } = await trainOn(target);
    expect((await loadModel(model.toBytes())).score(text).label).toBe(label);
  });

  it('is never among the inputs, under any name', async () => {
    const blind = write(
      jsonLines(rows.map(({ stars }, at) => ({ text: `Same words ${at}`, overall: stars }))),
    );
    const { report } = await train(blind, { target: 'stars', set: QUICK });
    expect(report.models[0].test.accuracy).toBeLessThan(0.4);
  });

  it('can have flags beside it, which get columns of their own', async () => {
    await train(file, {
      target: 'grade',
      out: path('flags.model'),
      set: { ...QUICK, labels: { flags: ['spam'] } },
    });
    await helpful.run(['score', file, '--model', 'flags.model', '--out', 'flags.csv']);
    const [header, first] = readFileSync(path('flags.csv'), 'utf8').split('\n');
    expect(header).toMatch(/,warning,value,flags\.spam$/);
    expect(Number(first.split(',').at(-1))).toBeGreaterThan(0.8);
  });

  it('is reported and recorded like any run', async () => {
    const { stdout } = await helpful.run([
      'train',
      file,
      '--target',
      'grade',
      '--trainer',
      'logistic',
    ]);
    expect(stdout).toMatch(/Pearson +Spearman +mean absolute error[^]*actual \\ predicted/);
    expect(await helpful.json(['runs', 'rerun', 'last'])).toMatchObject({ sameNumbers: true });
  });

  it.each([
    ['grad', 'Did you mean "grade"?'],
    ['text', 'no text field'],
  ])('that cannot be learnt is refused: %s', async (target, message) => {
    await expect(trainOn(target)).rejects.toThrow(message);
  });
});

it.each([
  [{}, true],
  [{ substance: false }, false],
])('a model of the best recipe with %j carries the shipped substance: %s', async (set, carries) => {
  const { model } = await train(SAMPLE, { set: { ...QUICK, ...set } });
  const text = 'The strap frayed after two weeks.';
  expect(model.score(text).substance).toBe(
    carries ? (await loadModel()).score(text).substance : undefined,
  );
});
