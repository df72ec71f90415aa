# The usual Spark ML pipeline: hashed TF-IDF of the body, and three classic trainers.
name: baseline
labels:
  splits: [0, 0.33, 0.67, 1]
  minVotes: 1
sampling:
  balance: cut
  testShare: 0.33
  maxRows: 1000000
features:
  inputs: text
  clean: false
  terms:
    title: false
    tokenizer: ascii
    stopWords: english
    ngrams: 1
    negation: false
    size: 1000
    sublinear: false
    normalize: false
    minReviews: 0
    maxTerms: 16777216
  stack: false
  topics: 0
  shape: false
  sentiment: false
  blanking: 0
training:
  calibrate: false
  validationRows: 5000
  keywordRows: 1000
trainers:
  forest: { trees: 10, depth: 5, bins: 32, terms: 100000 }
  logistic: { l2: 0.001, standardize: true, iterations: 20 }
  bayes: { smoothing: 1 }
