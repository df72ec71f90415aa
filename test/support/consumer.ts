// A user's program. scripts/check-package.js compiles it strictly against the installed package.
import {
  books,
  evaluate,
  HelpfulError,
  loadModel,
  profile,
  rank,
  saveModel,
  score,
  train,
  words,
} from 'review-helpfulness';
import type { Model, Score } from 'review-helpfulness';
import { ConfusionMatrix, HashingTfidfVectorizer, MultinomialNB } from 'review-helpfulness/ml';
import { loadModel as loadBytes, rank as rankHere } from 'review-helpfulness/score';

const file = process.argv[2];
const { report, model } = await train(file, {
  recipe: 'baseline',
  trainers: ['bayes'],
  set: { labels: { minVotes: 2 } },
});
await saveModel(model, 'bayes.model');
const loaded: Model = await loadBytes((await loadModel('bayes.model')).toBytes());
const scores: Score[] = [];
for await (const each of score(file, { model: loaded })) scores.push(each);

const [texts, labels] = [['It works', 'It broke'], ['good', 'bad'] as const];
const rows = new HashingTfidfVectorizer().fitTransform(texts);
const predicted: ('good' | 'bad')[] = new MultinomialNB().fit(rows, labels).predict(rows);

const figures: (number | undefined)[] = [
  report.models[0].test.confusion[0][0],
  (await evaluate(file, { model })).accuracy,
  (await loadModel()).score({ text: 'Fine.', stars: 4 }, { explain: true }).explanation?.base,
  (await rank(file, { top: 1 })).products[0].ranked[0].expectedShare,
  (await profile(file)).rows,
  (await profile([{ body: 'Fine.', rating: 4 }], { signal: AbortSignal.timeout(60_000) })).rows,
  rankHere([{ text: 'Fine.', rating: 4 }], { model: loaded }).products[0].ranked[0].score,
  new ConfusionMatrix(labels, predicted).accuracy,
  (await books(file)).allTime.mostReviewed[0].reviews,
  (await words(file)).overall.words[0].uses,
];
const isRefused = await loadModel(file).catch((error: unknown) => error instanceof HelpfulError);
if (isRefused === true && figures.every((figure) => Number(figure) > 0))
  console.log(`${scores.length} scores`);

// @ts-expect-error A number is no review, which shows that the types are not `any`.
export const wrong = (): Score => model.score(4);
