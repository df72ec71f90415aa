import { mkdirSync, readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import * as browser from '../../src/browser.js';
import * as library from '../../src/index.js';
import { SAMPLE, workspace } from '../support/files.js';

const { write, path: pathOf } = workspace();
const folderNamed = (name: string) => mkdirSync(pathOf(name), { recursive: true });
const model = await library.loadModel();
// As from plain JavaScript, with no compiler in the way.
type Untyped = Record<string, (...args: unknown[]) => AsyncGenerator & Promise<unknown>>;
const [call, inBrowser, scorer] = [library, browser, model] as unknown as Untyped[];

it.each<[() => unknown, RegExp]>([
  [() => call.train({ files: [SAMPLE] }), /train: the first argument is not a path/],
  [() => call.train([]), /There are no reviews in memory/],
  [
    () => call.train(SAMPLE, { trainer: 'bayes' }),
    /"trainer" is not an option.\nDid you mean "trainers"/,
  ],
  [() => call.train(SAMPLE, { trainers: 'bayes' }), /trainers cannot be 'bayes'.\nExpected array/],
  [() => call.train(SAMPLE, { set: { 'labels.minVotes': 5 } }), /Nest it/],
  [() => call.evaluate(SAMPLE, 'm.model'), /the options are not an object/],
  [() => call.evaluate(SAMPLE, { modle: 'm.model' }), /Did you mean "model"/],
  [() => call.evaluate(SAMPLE, { model: Promise.resolve(model) }), /a model that has been awaited/],
  [
    () => call.score([{ text: 'Fine' }, 'Bad']).next(),
    /Item 2 of the reviews in memory is not an object/,
  ],
  [
    () => call.profile([{ text: 'Fine' }], { engine: 'sc://localhost:1' }),
    /Spark cannot read reviews in memory/,
  ],
  [() => call.profile(SAMPLE, { signal: true }), /must be an AbortSignal/],
  [() => call.profile(SAMPLE, { rejects: write('text\nFine\n', 'other.csv') }), /looks like data/],
  [() => call.words(SAMPLE, { around: '?!' }), /no word in/],
  [() => inBrowser.rank(['Fine'], {}), /needs a model/],
  [
    () => inBrowser.rank([{ text: 'Fine', helpfulVotes: 3, totalVotes: 2 }], { model }),
    /3 helpful votes of 2/,
  ],
  [() => call.rank(SAMPLE, { top: 0 }), /top cannot be 0/],
  [() => call.books(SAMPLE, { top: '1; DROP TABLE reviews' }), /top cannot be '1; DROP/],
  [() => call.vine(SAMPLE, { minShare: 50 }), /minShare cannot be 50/],
  [() => call.profile(SAMPLE, { dateOrder: 'ymd' }), /"mdy"\|"dmy"/],
  [() => call.profile(SAMPLE, { memory: 1e9 }), /such as "2GB"/],
  [() => call.words(SAMPLE, { stopWords: 'stop.txt' }), /a list of words/],
  [() => call.loadModel(new URL('file:///m.model')), /fileURLToPath/],
  [() => call.saveModel('m.model', model), /a model and then a path/],
  [() => call.saveModel(model, write('text\nFine\n', 'reviews.csv')), /looks like data/],
  [() => inBrowser.loadModel('m.model'), /the bytes of a model/],
  [() => scorer.score('Fine', { natural: 'false' }), /true or false/],
  [() => scorer.score('Fine', { explian: true }), /Did you mean "explain"/],
  [() => scorer.score('Fine', null), /not an object/],
  [() => scorer.score({ text: 'Fine', stars: true }), /not a number/],
  [() => call.saveModel(model, folderNamed('models.json')), /it is a folder/],
  [() => scorer.scoreAll('Fine'), /a list of reviews/],
])('refuses a wrong call with its cause and fix (%#)', async (mistake, message) => {
  const error = await Promise.resolve()
    .then(mistake)
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(library.HelpfulError);
  expect((error as Error).message).toMatch(message);
});

it('takes an undefined option for an absent one', async () => {
  expect((await library.profile(SAMPLE, { threads: undefined })).rows).toBe(3000);
});

it('loads a model from its bytes, and saves over its own kind under any name', async () => {
  const path = write(model.toBytes(), 'model.json');
  await library.saveModel(model, path);
  expect((await library.loadModel(readFileSync(path))).score('Fine')).toEqual(model.score('Fine'));
});
