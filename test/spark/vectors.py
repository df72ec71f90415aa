"""Writes Spark ML's TF-IDF vector of each review: vectors.py REVIEWS STOP_WORDS_JSON OUT"""
import json
import sys

from spark_ml import local_session, tf_idf

path, stop_words_path, out = sys.argv[1:]
reviews = local_session().read.schema("reviewText STRING").json(path)
with open(out, "w") as file:
    for row in tf_idf(stop_words_path).fit(reviews).transform(reviews).select("features").collect():
        print(json.dumps(row.features.toArray().tolist()), file=file)
