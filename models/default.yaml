# The recipe of default.model. README.md in this folder has the command.
extends: best
name: shipped
substance: ../.cache/substance/substance.model
data:
  files:
    - ../../shared/data/reviews/{electronics,musical_instruments,cell_phones,clothing}.json.gz
    - ../../shared/data/reviews/{books,hair_dryer,microwave,pacifier}.tsv.gz
    - ../../shared/data/reviews/fine_food.csv.gz
    - ../../shared/data/more
  test: ../../shared/data/benchmark/test.jsonl.gz
sampling:
  # Otherwise it would learn that reviews of books draw harsher votes than those of guitars.
  balance: weightByCategory
features:
  inputs: stars
  # It is often given a text alone.
  blanking: 0.2
  # These keep the file small, and keep out phrases that only a few reviews have.
  terms: { minReviews: 5, maxTerms: 60000 }
trainers:
  # A third of the usual trees, for the speed of scoring.
  boosting: { rounds: 160, learningRate: 0.11 }
