"""Whose rank a new model would change. Both models are replayed on today's facts, and nothing is stored."""

from collections import deque
from dataclasses import dataclass, replace

import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.modelling.versions import check_fits
from forewarn.engine.replay import results
from forewarn.engine.replay.contact import contact_within
from forewarn.engine.replay.history import History, stored_beliefs
from forewarn.graph import reports
from forewarn.graph.client import Reader
from forewarn.graph.facts import FactReader, ends_of
from forewarn.graph.store import Store, read_store
from forewarn.intake.report import counted
from forewarn.ledger import observations
from forewarn.model.cells.filter import DECLARED, ROSTER, first_needed
from forewarn.model.cells.measures import LINKS, declared_roster, member_pairs, ranking_score, score_cells
from forewarn.model.records import Facts
from forewarn.model.spec import parse_model
from forewarn.model.suspects.reports import counted as reports_counted
from forewarn.model.suspects.reports import regraded
from forewarn.model.ties.states import tie_table
from forewarn.model.ties.step import states_of
from forewarn.model.ties.summaries import undirected

_PEOPLE_AT_ONCE = 10_000
_SHOWN = 20


@dataclass(frozen=True)
class RankChanges:
    """Those whose rank would differ, nearest the top first: `id`, `rank`, `new_rank`, `score` and `new_score`.

    The score is a suspect's threat, and a cell's chance or else its phi1. Equal scores share a rank. The candidates
    are today's.
    """

    slice: int
    suspects: pl.DataFrame
    cells: pl.DataFrame
    suspects_ranked: int
    cells_ranked: int

    def __str__(self) -> str:
        lines = []
        for noun, score, rows, total in (
            ("suspect", "threat", self.suspects, self.suspects_ranked),
            ("cell", "score", self.cells, self.cells_ranked),
        ):
            lines.append(f"In slice {self.slice}, the rank of {rows.height:,} of {counted(total, noun)} changes.")
            lines += [
                f"  {name}: rank {rank or '-'} to {new_rank or '-'}, {score} {_figure(before)} to {_figure(after)}"
                for name, rank, new_rank, before, after in rows.head(_SHOWN).iter_rows()
            ]
            lines += [f"  and {rows.height - _SHOWN:,} further down"] * (rows.height > _SHOWN)
        return "\n".join(lines)


def _figure(score: float | None) -> str:
    return "-" if score is None else f"{score:.3g}"


@use_case("ranks.rank_changes", Role.SUPERVISOR, "view")
def rank_changes(desk: Desk, text: str, name: str = "model.toml") -> RankChanges | None:
    """None while no slice is published. Refuses a model that the stored facts would not fit."""
    model, store = parse_model(text, name), read_store(desk.graph)
    desk.require_whole_case()
    check_fits(desk.graph.whole, store, model)
    if not store.slice:
        return None
    last = model.calendar.last_ended(store.model.calendar.ends(store.slice))
    published = results.cells(desk.graph, store.slice, store.slice)
    candidates = published.filter(pl.col("origin") != DECLARED).select(ROSTER.names())
    proposed = replace(store, text=text, version=(store.version or 0) + 1, slice=max(last, 1))
    now, then = (_Replay(desk.graph.whole, each, each.model.time != store.model.time) for each in (store, proposed))
    suspects, cells = _ranked(now.threats(), then.threats()), _ranked(now.cells(candidates), then.cells(candidates))
    moved = pl.col("rank").ne_missing(pl.col("new_rank"))
    desk.concerning(suspects.filter(moved)["id"])
    return RankChanges(store.slice, suspects.filter(moved), cells.filter(moved), suspects.height, cells.height)


def _ranked(now: pl.DataFrame, then: pl.DataFrame) -> pl.DataFrame:
    def rank(score: str) -> pl.Expr:
        # Rounded, so that noise in the last digits does not part equals.
        return pl.col(score).round_sig_figs(10).rank("min", descending=True).cast(pl.Int64)

    both = now.join(then.rename({"score": "new_score"}), on="id", how="full", coalesce=True)
    ranks = both.select("id", rank("score").alias("rank"), rank("new_score").alias("new_rank"), "score", "new_score")
    return ranks.sort(pl.min_horizontal("rank", "new_rank"), "new_rank", "id")


class _Replay:
    """The latest slice under one model."""

    def __init__(self, reader: Reader, store: Store, other_calendar: bool) -> None:
        self._reader, self._store, self._last = reader, store, store.slice
        self._history = History(reader, store)
        if other_calendar:
            self._history.facts = _TimedFacts(reader, store.model)

    def threats(self) -> pl.DataFrame:
        parts = [pl.DataFrame(schema={"id": pl.String, "score": pl.Float64})]
        for buckets in results.shards(self._reader):
            ids = self._reader.row("suspects/read_in", buckets=buckets)["id"]
            for start in range(0, len(ids), _PEOPLE_AT_ONCE):
                steps = self._history.suspects(ids[start : start + _PEOPLE_AT_ONCE], self._last, self._last)
                parts += [step.table().select("id", score="threat") for step in deque(steps, maxlen=1)]
        return pl.concat(parts)

    def cells(self, candidates: pl.DataFrame) -> pl.DataFrame:
        history, model, last = self._history, self._store.model, self._last
        profile = pl.when(pl.col("profile").is_in(list(model.profiles))).then("profile")
        candidates = candidates.with_columns(
            slice=pl.lit(last, pl.Int64), profile=profile.otherwise(pl.lit(model.default_profile))
        )
        declared = declared_roster(model, history.facts.declared_cells(), history.horizon + 1, last)
        roster = pl.concat([declared, candidates])
        if roster.filter(slice=last).is_empty():
            return pl.DataFrame(schema={"id": pl.String, "score": pl.Float64})
        members = roster["members"].explode().unique().to_list()
        pairs = member_pairs(roster.filter(slice=last)).select("a", "b").unique()
        links = tie_table(model, states_of(history.ties(pairs, last), last)).select(LINKS.names())
        suspects = history.suspects(members, min(first_needed(model, roster)), last)
        opening = stored_beliefs(self._reader, self._store, roster)
        scored = score_cells(
            model,
            roster,
            suspects,
            links,
            opening,
            contact_within(history, roster.filter(slice=last)),
            since=last,
        )
        return scored.select(id="cell", score=ranking_score())


class _TimedFacts(FactReader):
    """Observations by their times, since the slices stored with them are another calendar's."""

    def suspects(self, ids: list[str], first: int, last: int) -> Facts:
        rows = self._observations(ids)
        activities = regraded(observations.to_records("activities", rows), reports.regradings(self._reader))
        own = {"activities": activities, "judgements": observations.to_records("judgements", rows)}
        return reports_counted(self._model, replace(super().suspects(ids, first, last), **own))

    def pairs(self, pairs: pl.DataFrame, first: int, last: int) -> Facts:
        contacts = undirected(observations.to_records("contacts", self._observations(ends_of(pairs))))
        return replace(super().pairs(pairs, first, last), contacts=contacts.join(pairs, on=["a", "b"], how="semi"))

    def _observations(self, ids: list[str]) -> pl.DataFrame:
        found = self._reader.row("observations/find_named", people=ids, names=[], since=-(2**62))
        rows = observations.read(self._reader, found["elements"])
        return self.unrestricted(rows.filter(~pl.col("import").is_in(self._imports)))
