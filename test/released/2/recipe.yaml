format: 1
name: released
seed: 7
substance: false
labels: { target: overall, targetSplits: [1, 3, 5, 5.5] }
sampling: { maxRows: 400, testShare: 0.25 }
features:
  inputs: text
  dropRepeats: true
  variety: true
  terms: { size: 2048, maxTerms: 120, binary: true }
  sentiment: false
training: { keywordRows: 60 }
trainers:
  boosting: { rounds: 12, learningRate: 0.2, depth: 3 }
  mlp: { units: 4, iterations: 30 }
