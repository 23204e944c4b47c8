"""Which outside parties are in touch with several listed people."""

from math import log2

import polars as pl

FEWEST_CROWD = 4
ONE_WAY = 0.75  # of the weight of a link on which both have made contact


def shared(outside: pl.DataFrame) -> pl.DataFrame:
    """Best first. `outside` has `time`, `suspect`, `party` and `outgoing`.

    A link weighs a half if it was used on one day, three quarters if on two, and so on. A party's `score` is the weight
    of its links beyond the strongest. It falls steeply once they are a crowd, whose size grows slowly with the list:
    a taxi firm is called by many more people than any one group holds.
    """
    crowd = max(FEWEST_CROWD, 1 + log2(max(outside["suspect"].n_unique(), 1)))
    both_ways = pl.col("outgoing").n_unique() > 1
    links = outside.group_by("party", "suspect").agg(
        weight=(1 - 0.5 ** pl.col("time").dt.date().n_unique()) * pl.when(both_ways).then(1).otherwise(ONE_WAY),
        contacts=pl.len(),
        first=pl.min("time"),
        last=pl.max("time"),
    )
    count = pl.len().cast(pl.Int64)
    parties = (
        links.sort("suspect")
        .group_by("party")
        .agg(
            suspects="suspect",
            count=count,
            score=(pl.sum("weight") - pl.max("weight")) / (1 + (count / crowd) ** 4),
            widely_called=count > crowd,
            contacts=pl.sum("contacts").cast(pl.Int64),
            first_seen=pl.min("first"),
            last_seen=pl.max("last"),
        )
    )
    return parties.filter(pl.col("count") > 1).sort("score", "contacts", "party", descending=[True, True, False])
