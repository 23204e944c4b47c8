"""Reads the published scores back as the exports' frames, a shard at a time."""

import math
from collections.abc import Iterator
from datetime import date

import polars as pl

from forewarn.engine.replay.history import History
from forewarn.engine.replay.stored_ties import StoredTies
from forewarn.engine.work import SUSPECTS_A_SHARD, TIES_A_SHARD, windows
from forewarn.graph.buckets import BUCKETS, shard
from forewarn.graph.client import Reader
from forewarn.graph.store import Store, published_model
from forewarn.model.cells.filter import ROSTER
from forewarn.model.cells.measures import CHANCES, INDICATORS, MEASURES, SCORES, best_first
from forewarn.model.ties import dormancy
from forewarn.model.ties.states import PAIR, TIE_STATE, tie_table
from forewarn.model.ties.step import states_of
from forewarn.progress import OnProgress, counting

ROWS_AT_ONCE = 50_000
EXPORTING = "Exporting"
_ASSESSMENTS = {
    "slice": pl.Int64,
    "id": pl.String,
    "threat": pl.Float64,
    "state": pl.String,
    "probabilities": pl.List(pl.Float64),
    "profile": pl.String,
    "version": pl.Int64,
    "alone": pl.Float64,
}
_REVIEWS = {"id": pl.String, "review_by": pl.String, "review_overdue": pl.Boolean}
_CELLS = {
    **ROSTER,
    "version": pl.Int64,
    "connected": pl.Boolean,
    **dict.fromkeys(MEASURES + INDICATORS, pl.Float64),
    **CHANCES,
}


def shards(reader: Reader) -> list[list[int]]:
    sizes = reader.row("run/sizes")
    load = max(sizes["suspects"] / SUSPECTS_A_SHARD, sizes["ties"] / TIES_A_SHARD, 1)
    count = min(math.ceil(load), BUCKETS)
    return [shard(index, count) for index in range(count)]


def latest_ties(reader: Reader, store: Store, progress: OnProgress) -> Iterator[pl.DataFrame]:
    """Exact, even for the long-silent ties whose stored properties lag."""
    history, model = History(reader, store), published_model(reader, store)
    coverage = history.facts.coverage(model.channels, store.slice, store.slice)
    for buckets in counting(every := shards(reader), len(every), EXPORTING, progress):
        stored = StoredTies(reader).due(buckets).select(TIE_STATE.names())
        # Asked afterwards, so that a shard which moved on during the read is caught too.
        if all(row["slice"] == store.slice for row in reader.rows("run/positions", job="ties", buckets=buckets)):
            state = dormancy.wake(model, history.facts.unrestricted(stored), coverage, store.slice)
        else:
            state = states_of(history.ties_in(buckets, store.slice), store.slice)
        yield tie_table(model, state.sort(PAIR))


def tie_history(reader: Reader, store: Store, progress: OnProgress) -> Iterator[pl.DataFrame]:
    history = History(reader, store)
    yield tie_table(store.model, pl.DataFrame(schema=TIE_STATE))
    for place, buckets in enumerate(every := shards(reader)):
        for run in history.ties_in(buckets, store.slice):
            progress(
                EXPORTING, (place + (run.numbers[-1] - store.horizon) / (store.slice - store.horizon)) / len(every)
            )
            yield tie_table(store.model, run.states().sort("slice", *PAIR))


def suspects(reader: Reader, store: Store, first: int, today: date, progress: OnProgress) -> Iterator[pl.DataFrame]:
    model = published_model(reader, store)
    probability = {
        state: pl.coalesce(
            pl.when(profile=pl.lit(name)).then(pl.col("probabilities").list.get(place, null_on_oob=True))
            for name, profile in model.profiles.items()
            for place, own in enumerate(profile.states)
            if own == state
        )
        for state in model.states
    }
    for place, buckets in enumerate(every := shards(reader)):
        reviews = reader.columns("suspects/names", _REVIEWS, buckets=buckets, today=today.isoformat())
        for start, end in list(windows(first, store.slice, ROWS_AT_ONCE // max(len(reviews), 1))) or [(1, 0)]:
            progress(EXPORTING, (place + max(start - first, 0) / max(store.slice + 1 - first, 1)) / len(every))
            found = reader.columns("suspects/export", _ASSESSMENTS, buckets=buckets, first=start, last=end)
            columns = [expression.alias(f"p_{state}") for state, expression in probability.items()]
            table = found.select("slice", "id", "threat", "state", *columns, "profile", "version")
            table = table.join(reviews, "id", how="left", maintain_order="left")
            yield table.with_columns(found.select("alone") if model.baselines else ()).sort("slice", "id")


def cells(reader: Reader, first: int, last: int) -> pl.DataFrame:
    """By slice, then best first, with `members` as a list. A cell that holds someone hidden is left out."""
    found = reader.columns("cell_scores/export", _CELLS, first=first, last=last)
    found = found.with_columns(pl.when(pl.col("chance").is_not_null()).then("belonging"))
    return best_first(found).select("slice", "cell", "origin", "members", *SCORES, "profile", "version", *CHANCES)
