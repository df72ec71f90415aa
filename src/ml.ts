// `review-helpfulness/ml`: the pipeline's parts, with no Node or native imports.
export { HelpfulError } from './common/errors.js';
export {
  GradientBoostingClassifier,
  LogisticRegression,
  MultinomialNB,
  RandomForestClassifier,
} from './library/ml/classifiers.js';
export { ConfusionMatrix } from './library/ml/confusion-matrix.js';
export { stratifiedSplit } from './library/ml/split.js';
export { HashingTfidfVectorizer, tokenize } from './library/ml/vectorizer.js';

export type { SparseMatrix } from './math/matrix.js';
export type { Classifier } from './library/ml/classifier.js';
export type { Label } from './library/ml/inputs.js';
