"""Writes known-answers.json with scikit-learn and SciPy: python test/trainers/known-answers.py"""
import json
from pathlib import Path

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss
from sklearn.naive_bayes import MultinomialNB
from sklearn.tree import DecisionTreeClassifier

rng = np.random.default_rng(7)
labels = rng.integers(0, 3, 600)
rates = np.array([[2, 0.3, 1, 0.5, 1], [1, 1.2, 1, 0.2, 1], [0.4, 0.6, 1, 1.5, 1]])
rows = rng.poisson(rates[labels])
weights = rng.integers(1, 9, 600) / 4
(x, new), (y, new_y), w = np.split(rows, [400]), np.split(labels, [400]), weights[:400]

deviation = np.sqrt(np.cov(x.T, aweights=w, ddof=0).diagonal())
logistic = LogisticRegression(C=1 / (0.05 * w.sum()), tol=1e-12, max_iter=10_000)
priors = np.bincount(y, w) + 1
boosted = HistGradientBoostingClassifier(learning_rate=0.05, max_iter=60, max_depth=2, early_stopping=False)
answers = {
    "logistic": logistic.fit(x, y, w).predict_proba(new[:20]),
    "standardizedLogistic": logistic.fit(x / deviation, y, w).predict_proba(new[:20] / deviation),
    "bayes": MultinomialNB(class_prior=priors / priors.sum()).fit(x, y, w).predict_proba(new[:20]),
    "tree": DecisionTreeClassifier(max_depth=3, random_state=0).fit(x, y, w).predict_proba(new[:20]),
    "boostingLogLoss": log_loss(new_y, boosted.fit(x, y, w).predict_proba(new)),
    "rows": x, "labels": y, "weights": w, "newRows": new, "newLabels": new_y,
}
text = json.dumps({name: np.round(value, 7).tolist() for name, value in answers.items()}, separators=(",", ":"))
Path(__file__).with_suffix(".json").write_text(text + "\n")
