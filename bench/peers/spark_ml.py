"""The baseline recipe in Spark ML, on all local cores, from a file to three confusion matrices.

usage: spark_ml.py REVIEWS STOP_WORDS_JSON
"""
import json
import sys

from pyspark.ml import Pipeline
from pyspark.ml.classification import LogisticRegression, NaiveBayes, RandomForestClassifier
from pyspark.ml.feature import IDF, HashingTF, RegexTokenizer, StopWordsRemover
from pyspark.sql import SparkSession, functions


def local_session():
    settings = {
        "spark.driver.memory": "6g", "spark.sql.shuffle.partitions": "4", "spark.ui.enabled": "false",
        "spark.driver.bindAddress": "127.0.0.1", "spark.driver.host": "127.0.0.1",
    }
    return SparkSession.builder.master("local[*]").config(map=settings).getOrCreate()


def tf_idf(stop_words_path):
    with open(stop_words_path) as file:
        stop_words = json.load(file)
    return Pipeline(stages=[
        RegexTokenizer(inputCol="reviewText", outputCol="tokens", pattern=r"\W"),
        StopWordsRemover(inputCol="tokens", outputCol="words", stopWords=stop_words, caseSensitive=True),
        HashingTF(inputCol="words", outputCol="counts", numFeatures=1000),
        IDF(inputCol="counts", outputCol="features"),
    ])


def main(path, stop_words_path):
    reviews = local_session().read.schema("helpful ARRAY<INT>, reviewText STRING").json(path)
    ratio = functions.expr("helpful[0] / helpful[1]")
    label = functions.when(ratio < 0.33, 0).when(ratio < 0.67, 1).otherwise(2)
    voted = reviews.where("helpful[1] > 0").select(label.alias("label"), "reviewText").fillna("").cache()
    sizes = dict(voted.groupBy("label").count().collect())
    sample = voted.sampleBy("label", {bucket: min(sizes.values()) / size for bucket, size in sizes.items()}, 42)
    sample = sample.withColumn("isTest", functions.rand(42) < 0.33)
    features = tf_idf(stop_words_path).fit(sample.where("NOT isTest"))
    rows = features.transform(sample).select("label", "features", "isTest").cache()
    trainers = {
        "forest": RandomForestClassifier(numTrees=10, maxDepth=5, maxBins=32, seed=42),
        "logistic": LogisticRegression(maxIter=20, regParam=0.001),
        "bayes": NaiveBayes(),
    }
    for name, trainer in trainers.items():
        predicted = trainer.fit(rows.where("NOT isTest")).transform(rows)
        print(name, sorted(map(tuple, predicted.groupBy("isTest", "label", "prediction").count().collect())))


if __name__ == "__main__":
    main(*sys.argv[1:])
