"""An explanation cut to the length of a panel. What is left out is summed, so that it still adds up."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from forewarn.model.explain.threat import ThreatExplanation

SLIGHT = 0.05
MOST_SEEN = 6


@dataclass(frozen=True)
class Digest:
    terms: dict[str, float]
    seen: list[dict[str, Any]]  # the weightiest observations, each once, however many tasks it bears on
    more: int
    rest: float  # the log-odds of the `more`


def digest(why: ThreatExplanation) -> Digest:
    slight = (pl.col("kind") == "task") & (pl.col("log_odds").abs() < SLIGHT)
    terms, folded = dict(why.terms.remove(slight).select("name", "log_odds").rows()), why.terms.filter(slight)
    if len(folded):
        terms["the other tasks"] = folded["log_odds"].sum()
    seen = (
        why.observations.drop_nulls("number")
        .group_by("number")
        .agg(pl.exclude("log_odds").first(), pl.col("log_odds").sum())
        .sort(-pl.col("log_odds").abs(), "number")
    )
    others = seen["log_odds"][MOST_SEEN:]
    return Digest(terms, seen.head(MOST_SEEN).to_dicts(), len(others), float(others.sum()))
