# The default: a linear model of the words, stacked out of fold into gradient-boosted trees,
# beside the shape of the text, stars, the date, and the product's and reviewer's history.
# These settings were chosen by cross-validation on training rows. To change a few, start a recipe
# of your own with `extends: best`. docs/recipes.md lists every key.
name: best
substance: true
outlook: true
labels:
  splits: [0, 0.33, 0.67, 1]
  minVotes: 1
sampling:
  balance: weight
  testShare: 0.2
  testOn: all
features:
  inputs: all
  dropRepeats: true
  terms: { ngrams: 2, characters: auto, negation: true, sublinear: true, minReviews: 3 }
  stack: true
  topics: 8
  shape: true
  sentiment: true
  blanking: 0.1
training:
  weighting: none
  linearShare: 0.4
  calibrate: true
trainers:
  boosting: {}
