format: 1
name: released
seed: 7
sampling: { maxRows: 400, testShare: 0.25 }
features:
  terms: { size: 2048, maxTerms: 120 }
  sentiment: false
training: { keywordRows: 60 }
trainers:
  boosting: { rounds: 12, learningRate: 0.2, depth: 3 }
  forest: { trees: [3, 5], depth: 4 }
  logistic: {}
  bayes: {}
