"""Scores a 2014 JSON Lines file to JSON Lines on all cores, with fastText or scikit-learn.

usage: scoring.py fasttext|sklearn STOP_WORDS_JSON MODEL train REVIEWS_GZ
       scoring.py fasttext|sklearn STOP_WORDS_JSON MODEL score REVIEWS OUT
The model is loaded once, before the workers fork, and each worker parses its own byte ranges.
"""
import gzip
import json
import multiprocessing
import pickle
import re
import sys

import orjson

from reading import CORES, bucket_of, byte_ranges, lines_between

MARKS = re.compile(r"([^\w\s'])")


class FastText:
    """Title and body, lower-cased, with punctuation as words, and bigrams."""

    def __init__(self, _):
        import fasttext
        self.library = fasttext

    @staticmethod
    def line(review):
        text = f"{review.get('summary', '')} . {review.get('reviewText', '')}"
        return MARKS.sub(r" \1 ", text.lower()).replace("\n", " ")

    def train(self, reviews, labels, path):
        with open(f"{path}.txt", "w") as file:
            file.writelines(f"__label__{label} {self.line(review)}\n" for review, label in zip(reviews, labels))
        self.library.train_supervised(f"{path}.txt", wordNgrams=2, bucket=200_000, verbose=0).save_model(path)

    def load(self, path):
        self.model = self.library.load_model(path)

    def probabilities(self, reviews):
        labels, values = self.model.predict([self.line(review) for review in reviews], k=3)
        return [[value for _, value in sorted(zip(names, row.tolist()))] for names, row in zip(labels, values)]


class ScikitLearn:
    """The baseline recipe's logistic model, with the IDF folded into its weights."""

    def __init__(self, stop_words):
        import sklearn_train
        self.baseline = sklearn_train
        self.hasher = sklearn_train.hasher(stop_words)

    def counts(self, reviews):
        return self.hasher.transform(review.get("reviewText", "") for review in reviews)

    def train(self, reviews, labels, path):
        with open(path, "wb") as file:
            pickle.dump(self.baseline.fit_logistic(self.counts(reviews), labels), file)

    def load(self, path):
        with open(path, "rb") as file:
            self.model = pickle.load(file)

    def probabilities(self, reviews):
        return self.model.predict_proba(self.counts(reviews)).tolist()


def score_range(byte_range):
    offsets, reviews = zip(*((offset, orjson.loads(line)) for offset, line in lines_between(*byte_range)))
    return b"".join(
        orjson.dumps({"id": offset, "productId": review["asin"], "bucket": row.index(max(row)), "probabilities": row}) + b"\n"
        for offset, review, row in zip(offsets, reviews, scorer.probabilities(reviews))
    )


if __name__ == "__main__":
    library, stop_words_path, model_path, action, *paths = sys.argv[1:]
    with open(stop_words_path) as file:
        scorer = {"fasttext": FastText, "sklearn": ScikitLearn}[library](json.load(file))
    if action == "train":
        training = [review for review in map(orjson.loads, gzip.open(paths[0])) if review["helpful"][1] > 0]
        scorer.train(training, [bucket_of(*review["helpful"]) for review in training], model_path)
    else:
        scorer.load(model_path)
        with multiprocessing.get_context("fork").Pool(CORES) as pool, open(paths[1], "wb") as out:
            out.writelines(pool.imap(score_range, byte_ranges(paths[0], CORES * 16)))
