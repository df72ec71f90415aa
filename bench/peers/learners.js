// Fits one learner on a 2014 file's voted reviews, and predicts others: learners.js NAME REVIEWS ROWS
// The mljs learners have no vectorizer, so they get ours, made dense.
import { readFileSync } from 'node:fs';
import * as ml from '../../dist/ml.js';

const [name, path, size] = process.argv.slice(2);
const SLOTS = 1000;
const voted = readFileSync(path, 'utf8')
  .trimEnd()
  .split('\n')
  .map(JSON.parse)
  .filter(({ helpful }) => helpful[1] > 0)
  .slice(0, size);
const buckets = voted.map(
  ({ helpful: [yes, all] }) => Number(yes / all >= 0.33) + Number(yes / all >= 0.67),
);
const { train, trainLabels, test } = ml.stratifiedSplit(
  voted.map(({ reviewText }) => reviewText),
  buckets,
);

function vectors() {
  const vectorizer = new ml.HashingTfidfVectorizer({
    size: SLOTS,
    minReviews: 0,
    stopWords: 'english',
  });
  return [vectorizer.fitTransform(train), vectorizer.transform(test)];
}

function dense({ starts, ends, columns, values }) {
  return Array.from(starts, (start, row) => {
    const numbers = new Array(SLOTS).fill(0);
    for (let at = start; at < ends[row]; at++) numbers[columns[at]] = values[at];
    return numbers;
  });
}

const ours = (model) => () => {
  const [rows, unseen] = vectors();
  return model.fit(rows, trainLabels).predict(unseen);
};

const LEARNERS = {
  bayes: ours(new ml.MultinomialNB()),
  logistic: ours(new ml.LogisticRegression({ iterations: 100, tolerance: 0 })),
  forest: ours(new ml.RandomForestClassifier({ trees: 10, depth: 5 })),
  async natural() {
    const { default: BayesClassifier } =
      await import('natural/lib/natural/classifiers/bayes_classifier.js');
    const model = new BayesClassifier();
    train.forEach((text, row) => model.addDocument(text, String(trainLabels[row])));
    model.train();
    return test.map((text) => model.classify(text));
  },
  async 'ml-logistic-regression'() {
    const [{ default: Logistic }, { Matrix }] = [
      await import('ml-logistic-regression'),
      await import('ml-matrix'),
    ];
    const [rows, unseen] = vectors().map((each) => new Matrix(dense(each)));
    const model = new Logistic({ numSteps: 100, learningRate: 0.005 });
    model.train(rows, Matrix.columnVector(trainLabels));
    return model.predict(unseen);
  },
  async 'ml-random-forest'() {
    const { RandomForestClassifier } = await import('ml-random-forest');
    const [rows, unseen] = vectors().map(dense);
    const model = new RandomForestClassifier({
      nEstimators: 10,
      maxFeatures: 32,
      noOOB: true,
      treeOptions: { maxDepth: 5 },
    });
    model.train(rows, trainLabels);
    return model.predict(unseen);
  },
};

console.log((await LEARNERS[name]()).length);
