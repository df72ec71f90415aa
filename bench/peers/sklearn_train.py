"""The baseline recipe in scikit-learn, from a 2014 JSON Lines file to three confusion matrices.

usage: sklearn_train.py REVIEWS STOP_WORDS_JSON
Every stage uses all cores: orjson parses byte ranges of the file, only sampled lines are read
again and hashed, and the forest fits and predicts in parallel. Repeats are not removed.
"""
import json
import multiprocessing
import shutil
import sys
import tempfile
import warnings

import numpy as np
import orjson
import scipy.sparse
from isal import igzip
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_extraction.text import HashingVectorizer, TfidfTransformer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import confusion_matrix
from sklearn.naive_bayes import MultinomialNB
from sklearn.preprocessing import StandardScaler

from reading import CORES, bucket_of, byte_ranges, lines_between


def label_range(path, start, end):
    voted = []
    for offset, line in lines_between(path, start, end):
        helpful, total = orjson.loads(line)["helpful"]
        if total:
            voted.append((offset, bucket_of(helpful, total)))
    return np.array(voted, dtype=np.int64).reshape(-1, 2)


def hasher(stop_words):
    return HashingVectorizer(
        n_features=1000, token_pattern=r"(?a)\w+", stop_words=stop_words,
        alternate_sign=False, norm=None, dtype=np.float32,
    )


def hash_lines(path, offsets, stop_words):
    def texts():
        with open(path, "rb") as file:
            for offset in offsets.tolist():
                file.seek(offset)
                yield orjson.loads(file.readline()).get("reviewText", "")

    return hasher(stop_words).transform(texts())


def balanced_split(buckets, rng):
    members = [rng.permutation(np.flatnonzero(buckets == bucket)) for bucket in range(3)]
    size = min(map(len, members))
    cut = round(size * 0.67)
    train = np.sort(np.concatenate([rows[:cut] for rows in members]))
    test = np.sort(np.concatenate([rows[cut:size] for rows in members]))
    return train, test


def fit_logistic(features, labels):
    scaler = StandardScaler(with_mean=False).fit(features)
    model = LogisticRegression(C=1 / (0.001 * len(labels)), max_iter=20)
    model.fit(scaler.transform(features), labels)
    model.coef_ /= scaler.scale_
    return model


def main(path, stop_words_path):
    with open(stop_words_path) as file:
        stop_words = json.load(file)
    with multiprocessing.get_context("fork").Pool(CORES) as pool:
        voted = np.concatenate(pool.starmap(label_range, byte_ranges(path, CORES * 4)))
        splits = balanced_split(voted[:, 1], np.random.default_rng(42))
        train, test = (
            scipy.sparse.vstack(pool.starmap(
                hash_lines, [(path, part, stop_words) for part in np.array_split(voted[rows, 0], CORES * 8)]
            ), format="csr")
            for rows in splits
        )
    train_labels, test_labels = (voted[rows, 1] for rows in splits)
    idf = TfidfTransformer(norm=None).fit(train)
    idf.idf_ = idf.idf_ - 1  # scikit-learn adds 1 to the recipe's IDF
    train, test = idf.transform(train, copy=False), idf.transform(test, copy=False)
    models = {
        "forest": RandomForestClassifier(10, max_depth=5, n_jobs=CORES, random_state=42).fit(train, train_labels),
        "logistic": fit_logistic(train, train_labels),
        "bayes": MultinomialNB().fit(train, train_labels),
    }
    print(json.dumps({
        name: {
            "trainAccuracy": model.score(train, train_labels),
            "confusion": confusion_matrix(test_labels, model.predict(test)).tolist(),
        }
        for name, model in models.items()
    }))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1].endswith(".gz"):
        with igzip.open(sys.argv[1]) as packed, tempfile.NamedTemporaryFile() as unpacked:
            shutil.copyfileobj(packed, unpacked, 1 << 20)
            unpacked.flush()
            main(unpacked.name, sys.argv[2])
    else:
        main(*sys.argv[1:])
