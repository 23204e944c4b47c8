"""A suspect's bucket is a stable hash of its id, and a tie goes with its lower id. A shard is a set of buckets."""

from zlib import crc32

import polars as pl

BUCKETS = 256
EVERY_BUCKET = list(range(BUCKETS))


def bucket_of(identity: str) -> int:
    return crc32(identity.encode()) % BUCKETS


def buckets_of(ids: pl.Series) -> pl.Series:
    distinct = ids.unique()
    return ids.replace_strict(distinct, [bucket_of(each) for each in distinct], return_dtype=pl.Int64).cast(pl.Int64)


def shard(index: int, count: int) -> list[int]:
    return EVERY_BUCKET[index::count]
