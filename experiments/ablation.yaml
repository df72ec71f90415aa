# What each group of features is worth: the best recipe, less one group at a time.
extends: best
outlook: false
sampling: { foldsUnder: 10000 }
features:
  - { name: everything }
  - { name: no words, words: false }
  - { name: no title, terms: { title: false } }
  - { name: no topics, topics: 0 }
  - { name: no shape, shape: false }
  - { name: no sentiment, sentiment: false }
  - { name: no stars, stars: false }
  - { name: no date, date: false }
  - { name: no history, history: false }
