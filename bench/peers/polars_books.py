"""Every list of `helpful books` in Polars, for all time and each year: polars_books.py REVIEWS"""
import sys

import polars as pl

SCHEMA = {
    "asin": pl.String, "reviewerID": pl.String, "reviewerName": pl.String,
    "overall": pl.Float64, "unixReviewTime": pl.Int64,
}
stars, five, one = pl.col("overall"), pl.col("five"), pl.col("one")


def leaders(frame, key, by, count=10, reverse=False):
    return frame.group_by("year").agg(
        pl.col(key).top_k_by([by, key], count, reverse=[reverse, True])
    ).explode(key)


def with_all_time(yearly, key):
    totals = yearly.drop("year").group_by(key).sum().with_columns(year=pl.lit(0, pl.Int32))
    return pl.concat([yearly, totals.select(yearly.columns)])


reviews = (
    pl.scan_ndjson(sys.argv[1], schema=SCHEMA)
    .with_columns(year=pl.from_epoch("unixReviewTime").dt.year())
    .collect(engine="streaming")
)
products = with_all_time(
    reviews.group_by("year", "asin").agg(
        reviews=pl.len(), total=stars.sum(), five=(stars == 5).sum(), one=(stars == 1).sum()
    ),
    "asin",
).with_columns(stars=pl.col("total") / pl.col("reviews"), others=pl.col("reviews") - five - one)
pool = {
    by: products.join(leaders(products, "asin", by, 100), on=["year", "asin"], how="semi")
    for by in ("reviews", "total")
}
others = pl.col("others")
divisive = products.filter(others > 0, five > others, one > others)
reviewers = leaders(
    with_all_time(reviews.group_by("year", "reviewerID").agg(reviews=pl.len()), "reviewerID"),
    "reviewerID", "reviews",
)
print(
    *(leaders(products, "asin", by) for by in ("reviews", "five", "one")),
    leaders(pool["reviews"].join(pool["total"], on=["year", "asin"], how="semi"), "asin", "stars"),
    leaders(pool["reviews"], "asin", "stars", reverse=True),
    leaders(divisive.with_columns(controversy=(five + one) / others), "asin", "controversy"),
    reviews.join(reviewers, on="reviewerID", how="semi").group_by("reviewerID").agg(pl.col("reviewerName").mode()),
)
