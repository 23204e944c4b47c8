"""What an analyst has dismissed stays so until there is news of its people."""

from dataclasses import replace
from datetime import UTC, datetime

import polars as pl

from forewarn.engine.replay import provenance
from forewarn.graph import reports
from forewarn.graph.client import Reader, Row, Transaction
from forewarn.graph.facts import FactReader
from forewarn.model.alerts.episodes import Seen
from forewarn.model.alerts.growth import grown_by
from forewarn.model.cells.groups import Members
from forewarn.model.spec import Model
from forewarn.model.suspects.reports import regraded
from forewarn.model.suspects.support import recent

# For so many slices after its end, a dismissed episode still holds back its like.
MEMORY = 52


def seen_at(row: Row) -> Seen:
    return Seen(row["seen_slice"], row["seen_import"], datetime.fromtimestamp(row["decided"] / 1000, UTC))


def first_news(reader: Reader, model: Model, members: Members, seen: Seen, last: int) -> int | None:
    """The first slice up to `last` with enough new evidence. Without [dismissals], any at all is enough."""
    ids, first = list(members), seen.slice - recent(model) + 1 if model.dismissals else 1
    rows = provenance.activities_of(reader, ids, first, last)
    unseen = (pl.col("slice") > seen.slice) | (pl.col("import") > seen.last_import).fill_null(False)
    if not model.dismissals:
        means = {name: observable.mean for name, observable in model.observables.items()}
        usual = pl.col("what").replace_strict(means, default=None, return_dtype=pl.Float64)
        news = rows.filter(
            unseen, pl.col("slice") <= last, pl.col("amount") > pl.when("judged").then(1).otherwise(usual)
        )
        return min(news["slice"], default=None)
    coverage = FactReader(reader, model).coverage(model.observables, max(first, 1), last, ids)
    then = provenance.reported(rows.remove(unseen), coverage)
    regradings = reports.regradings(reader).filter(pl.col("at") <= seen.at)
    then = replace(then, activities=regraded(then.activities, regradings))
    return grown_by(model, model.dismissals, len(ids), then, provenance.reported(rows, coverage), seen.slice, last)


def mark_candidates(tx: Transaction, model: Model, number: int) -> None:
    """A candidate stays dismissed until it has a new member, or there is news."""
    standing = [
        row["cell"]
        for row in tx.rows("candidates/dismissals", since=number - MEMORY)
        if first_news(tx, model, tuple(row["members"]), seen_at(row), number) is None
    ]
    tx.run("candidates/mark_dismissed", cells=standing)
