"""Every list of `helpful books` in pandas, for all time and each year: pandas_books.py REVIEWS"""
import sys

import pandas as pd

COLUMNS = ["asin", "reviewerID", "reviewerName", "overall", "unixReviewTime"]


def leaders(reviews):
    products = reviews.groupby("asin").agg(
        reviews=("overall", "size"), total=("overall", "sum"), five=("five", "sum"), one=("one", "sum")
    )
    products["stars"] = products.total / products.reviews
    others = products.reviews - products.five - products.one
    is_divisive = (others > 0) & (products.five > others) & (products.one > others)
    popular = products.nlargest(100, "reviews")
    return [
        reviews.groupby("reviewerID").size().nlargest(10),
        *(products[column].nlargest(10) for column in ("reviews", "five", "one")),
        popular[popular.index.isin(products.total.nlargest(100).index)].stars.nlargest(10),
        popular.stars.nsmallest(10),
        ((products.five + products.one) / others)[is_divisive].nlargest(10),
    ]


chunks = pd.read_json(sys.argv[1], lines=True, chunksize=20_000, dtype=False, convert_dates=False)
frame = pd.concat(chunk[COLUMNS] for chunk in chunks)
frame = frame.assign(five=frame.overall == 5, one=frame.overall == 1)
years = pd.to_datetime(frame.unixReviewTime, unit="s").dt.year
print(leaders(frame), {year: leaders(reviews) for year, reviews in frame.groupby(years)})
