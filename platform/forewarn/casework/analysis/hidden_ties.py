"""Ties that may exist unseen among people of raised threat. They are suggestions, and feed no score."""

import math
from typing import Any

import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.analysis.priorities import highest_threats
from forewarn.casework.privacy import reviews
from forewarn.engine.replay.history import PAIRS
from forewarn.engine.replay.scenario import Past
from forewarn.errors import InputError
from forewarn.graph.facts import ends_of
from forewarn.model import coverage
from forewarn.model.explain.threat import unmonitored
from forewarn.model.explain.wording import counted, listed
from forewarn.model.ties import gamma

# Only so many of the highest threats are paired.
MOST_PEOPLE = 500

_SUGGESTED: dict[str, Any] = {**PAIRS, "score": pl.Float64, "shared": pl.List(pl.String), "unmonitored": pl.Float64}


@use_case("hidden_ties.suggest", Role.VIEWER, "view", about="suspect")
def suggest(desk: Desk, suspect: str | None = None, limit: int = 20, raised: float = 0.3) -> pl.DataFrame:
    """Pairs with neither an active nor a declared tie, who share partners or whose own coverage has a gap.

    The score is no probability. It is Adamic and Adar's index (each shared partner counts for less the more partners
    they have) times one plus the share of traffic that went unmonitored; that share alone where they share nobody.
    """
    if not (0 < raised <= 1 and limit >= 1):
        raise InputError("Give a threat above 0 and at most 1, and a limit of at least 1.")
    past = Past(desk.graph)
    model, rules = past.model, past.model.candidates
    ids = {row["suspect"] for row in highest_threats(past, MOST_PEOPLE, raised)}
    if suspect is not None and past.threats([suspect])[suspect] >= raised:
        ids.add(suspect)
    found = desk.graph.rows("ties/untied", ids=list(ids), active=rules.active, suspect=suspect)
    pairs = pl.DataFrame(found, PAIRS)

    numbers = range(max(past.number - rules.window, past.store.horizon) + 1, past.number + 1)
    records = past.history.facts.coverage(model.channels, numbers[0], past.number, ends_of(pairs))
    covered = coverage.covered_in(model.calendar, model.channels, records, pairs, numbers).mean(axis=0)
    efficiency = gamma.efficiencies(model)
    missed = (1 - covered) @ efficiency / (efficiency.sum() or 1)
    rows = []
    for pair, gap in zip(found, missed.tolist(), strict=True):
        index = sum(1 / math.log(one["partners"]) for one in pair["shared"])
        shared = sorted(one["id"] for one in pair["shared"])
        rows.append((pair["a"], pair["b"], index * (1 + gap) or gap, shared, gap))
    table = pl.DataFrame(rows, _SUGGESTED, orient="row").with_row_index("row").filter(pl.col("score") > 0)
    table = table.sort(-pl.col("score"), "a", "b").head(limit)

    def reason(row: int, shared: list[str]) -> str:
        gaps = pl.DataFrame({"stream": list(model.channels), "covered": covered[row]}).filter(pl.col("covered") < 1)
        common = f"Both are in active contact with {listed(shared)}." if shared else "They share no active partner."
        if gaps.is_empty():
            return (
                f"{common} Every channel was monitored for {counted(len(numbers), 'slice')}, and shows no active tie."
            )
        return f"{common} {unmonitored(gaps)}"

    desk.concerning([*ends_of(table), *table["shared"].explode().drop_nulls()])
    reasons = pl.Series([reason(*row) for row in table.select("row", "shared").iter_rows()], dtype=pl.String)
    return reviews.flagged(desk, table.drop("row").with_columns(reason=reasons))
