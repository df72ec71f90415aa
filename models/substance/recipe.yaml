# The rater of substance that default.model carries. ../README.md has the commands.
name: substance
data:
  files: ../../.cache/substance/examples.jsonl
  test: ../../../shared/data/rated/test.jsonl.gz
labels:
  target: substance
  targetSplits: [0, 36, 56, 100]
  # The seven signs come first. `favourable` keeps the tip about drawbacks for reviews that praise.
  # The last three let the network tell junk from reviews before it weighs their words.
  flags:
    [
      use,
      specifics,
      balance,
      comparison,
      advice,
      offProduct,
      rant,
      favourable,
      asReview,
      noReview,
      hollow,
    ]
sampling:
  # An example's product is the review that it was made from, whose variants must share a fold.
  splitBy: product
features:
  inputs: text
  # It sees only a review's set of terms, so neither repetition nor punctuation can move it.
  terms: { binary: true, minReviews: 5, maxTerms: 45000 }
  variety: true
  shape: false
  sentiment: false
  topics: 0
  blanking: 0
  # As in the vote model, so that one pass over a text serves both.
  dropRepeats: true
trainers:
  mlp: { units: 20, l2: 0.0006 }
