"""The default recipe's peer: a 1-2 gram logistic model stacked into LightGBM.

usage: lightgbm_stack.py REVIEWS
It samples as helpful does: up to 150,000 rows a bucket, weighted, with a fifth to test. It has no
history, topics, calibration or outlook, and does not remove repeats.
"""
import multiprocessing
import sys
import warnings

import lightgbm
import numpy as np
import orjson
import scipy.sparse
from sklearn.feature_extraction.text import HashingVectorizer, TfidfTransformer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import confusion_matrix
from sklearn.utils.class_weight import compute_sample_weight

from reading import CORES, byte_ranges
from sklearn_train import label_range

BUCKET_ROWS, FOLDS, MOST_TERMS = 150_000, 2, 150_000


def read_rows(path, offsets):
    texts, traits = [], []
    with open(path, "rb") as file:
        for offset in offsets.tolist():
            file.seek(offset)
            review = orjson.loads(file.readline())
            text = review.get("reviewText", "")
            texts.append(f"{review.get('summary', '')} . {text}")
            marks = [text.count(mark) for mark in " .!?,"]
            traits.append([len(text), *marks, review["overall"], review["unixReviewTime"]])
    hasher = HashingVectorizer(ngram_range=(1, 2), alternate_sign=False, norm=None, dtype=np.float32)
    return hasher.transform(texts), np.array(traits)


def fit_fold(fold):
    rows = np.arange(len(labels)) % FOLDS != fold
    return LogisticRegression(C=0.5, max_iter=12).fit(terms[rows], labels[rows], weights[rows])


warnings.simplefilter("ignore")
path, rng, forking = sys.argv[1], np.random.default_rng(42), multiprocessing.get_context("fork")
with forking.Pool(CORES) as pool:
    voted = np.concatenate(pool.starmap(label_range, byte_ranges(path, CORES * 4)))
    members = [rng.permutation(np.flatnonzero(voted[:, 1] == bucket))[:BUCKET_ROWS] for bucket in range(3)]
    sample = voted[np.sort(np.concatenate(members))]
    parts = pool.starmap(read_rows, [(path, part) for part in np.array_split(sample[:, 0], CORES * 16)])
counts = scipy.sparse.vstack([part[0] for part in parts], format="csr")
traits = np.concatenate([part[1] for part in parts])
del parts
is_test = rng.random(len(sample)) < 0.2
counts = counts[:, np.sort(np.argsort(-counts[~is_test].getnnz(axis=0))[:MOST_TERMS])]
idf = TfidfTransformer(sublinear_tf=True).fit(counts[~is_test])
terms, test_terms = (idf.transform(counts[rows], copy=False) for rows in (~is_test, is_test))
del counts
labels = sample[~is_test, 1]
weights = compute_sample_weight("balanced", labels)
with forking.Pool(CORES) as pool:
    models = pool.map(fit_fold, range(FOLDS))
stacked = np.zeros((len(labels), 3))
for fold, model in enumerate(models):
    stacked[fold::FOLDS] = model.decision_function(terms[fold::FOLDS])
features = np.hstack([stacked, traits[~is_test]])
settings = {"objective": "multiclass", "num_class": 3, "learning_rate": 0.04, "max_depth": 6, "max_bin": 48, "verbose": -1}
held = np.arange(len(labels)) % 20 == 0
learning, stopping = (lightgbm.Dataset(features[rows], labels[rows], weight=weights[rows]) for rows in (~held, held))
booster = lightgbm.train(settings, learning, 500, [stopping], callbacks=[lightgbm.early_stopping(60, verbose=False)])
test_stacked = np.mean([model.decision_function(test_terms) for model in models], axis=0)
predicted = booster.predict(np.hstack([test_stacked, traits[is_test]])).argmax(axis=1)
print(confusion_matrix(sample[is_test, 1], predicted))
