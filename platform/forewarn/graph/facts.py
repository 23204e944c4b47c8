"""Reads the facts that the model needs, as columns: for a shard by index, or for a few people from their nodes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from forewarn.graph import reports
from forewarn.graph.client import Columns, Reader
from forewarn.model.records import SCHEMAS, CoverageRecords, Facts, Pairs, Spells
from forewarn.model.spec import Model
from forewarn.model.suspects.reports import counted
from forewarn.model.ties.summaries import looks_back

_SPELLS = {name: SCHEMAS["suspects"][name] for name in ("id", "opened", "closed", "profile", "prior")}
_CONTACTS = {
    "slice": pl.Int64,
    "a": pl.String,
    "b": pl.String,
    "channel": pl.String,
    "amount": pl.Float64,
    "share": pl.Float64,
}
_JUDGEMENTS = {"slice": pl.Int64, "suspect": pl.String, "task": pl.String, "ratio": pl.Float64}
_PEOPLE = ("id", "suspect", "a", "b")


@dataclass(frozen=True)
class Changes:
    """Whose ties may do more than decay in a run of slices."""

    joining: list[str]
    leaving: list[str]
    covered: list[str]  # their coverage of a channel begins or ends
    everyone: bool  # as does everyone's


def by_lower_id(pairs: Pairs) -> list[dict[str, Any]]:
    return pairs.group_by("a").agg(pl.col("b").unique()).to_dicts()


def ends_of(pairs: Pairs) -> list[str]:
    return pl.concat([pairs["a"], pairs["b"]]).unique().to_list()


class FactReader:
    """Leaves out unfinished imports and hidden people. Observations carry a `slice` in place of a time."""

    def __init__(self, reader: Reader, model: Model) -> None:
        self._reader, self._seen, self._model = reader.whole, reader, model
        hidden = self._reader.row("facts/hidden")
        self._imports: list[str] = hidden["imports"]
        self.restricted: list[str] = hidden["people"]

    def suspects_in(self, buckets: list[int], first: int, last: int) -> Facts:
        begin, _ = self._model.calendar.span(first, last)
        window = {"buckets": buckets, "first": first, "last": last, "hidden": self._imports}
        facts = Facts(
            suspects=self._read("facts/spells_in", _SPELLS, buckets=buckets, begin=begin),
            activities=self._read("facts/activities_in", reports.REPORTS, **window),
            judgements=self._read("facts/judgements_in", _JUDGEMENTS, **window),
            coverage=self.coverage(self._model.observables, first, last),
        )
        return self._counted(facts, first, last)

    def suspects(self, ids: list[str], first: int, last: int) -> Facts:
        window = {"ids": ids, "first": first, "last": last, "hidden": self._imports}
        facts = Facts(
            suspects=self.spells(ids),
            activities=self._read("facts/activities_of", reports.REPORTS, **window),
            judgements=self._read("facts/judgements_of", _JUDGEMENTS, **window),
            coverage=self.coverage(self._model.observables, first, last, ids),
        )
        return self._counted(facts, first, last)

    def _counted(self, facts: Facts, first: int, last: int) -> Facts:
        """With the events that lie in these slices in place of the reports that do."""
        if self._model.grades:
            facts = replace(facts, activities=reports.completed(self._reader, facts.activities, first, last))
        facts = counted(self._model, facts)
        return replace(facts, activities=facts.activities.filter(pl.col("slice").is_between(first, last)))

    def changes(self, first: int, last: int) -> Changes:
        before, _ = self._model.calendar.span(first - 1, last)
        # Joining in slice 1 restarts nothing, and most of a case's suspects do.
        begin, end = self._model.calendar.span(max(first, 2), last)
        channels = list(self._model.channels)
        return Changes(**self._reader.row("facts/changing", before=before, begin=begin, end=end, channels=channels))

    def ties_in(self, buckets: list[int], first: int, last: int, changes: Changes, afresh: bool) -> Facts:
        """Just what is needed to go on from the ties of the slice before, or `afresh` from the horizon.

        Both ends of a tie or a contact are known to be present, so only those who join or leave need their spells.
        """
        begin, end = self._model.calendar.span(first, last)
        if afresh:
            declared = self._read("facts/declared_in", SCHEMAS["ties"], buckets=buckets)
        else:
            starting = {"buckets": buckets, "joining": changes.joining, "begin": begin, "end": end}
            declared = self._read("facts/declared_starting", SCHEMAS["ties"], **starting)
        return Facts(
            suspects=self.spells(list({*changes.joining, *changes.leaving, *ends_of(declared)})),
            ties=declared,
            contacts=self._read("facts/contacts_in", _CONTACTS, buckets=buckets, **self._contact_window(first, last)),
            coverage=self.coverage(self._model.channels, max(first - 1, 1), last),
        )

    def pairs(self, pairs: Pairs, first: int, last: int) -> Facts:
        """`pairs` has columns a < b."""
        grouped, ids = by_lower_id(pairs), ends_of(pairs)
        return Facts(
            suspects=self.spells(ids),
            ties=self._read("facts/declared_of", SCHEMAS["ties"], pairs=grouped),
            contacts=self._read("facts/contacts_of", _CONTACTS, pairs=grouped, **self._contact_window(first, last)),
            coverage=self.coverage(self._model.channels, first, last, ids),
        )

    def declared_cells(self) -> Facts:
        cells = self._read("facts/declared_cells", SCHEMAS["cells"])
        return Facts(cells=cells, suspects=self.spells(cells["suspect"].unique().to_list()))

    def spells(self, ids: list[str]) -> Spells:
        return self._read("facts/spells_of", _SPELLS, ids=ids)

    def coverage(self, streams: Iterable[str], first: int, last: int, ids: list[str] | None = None) -> CoverageRecords:
        begin, end = self._model.calendar.span(first, last)
        # A restricted person's records cover nobody else, so they need no filtering.
        return self._reader.columns(
            "facts/coverage", SCHEMAS["coverage"], streams=list(streams), ids=ids, begin=begin, end=end
        )

    def _contact_window(self, first: int, last: int) -> dict[str, Any]:
        return {"first": first - looks_back(self._model), "last": last, "hidden": self._imports}

    def _read(self, name: str, schema: Columns, **parameters: Any) -> pl.DataFrame:
        return self.unrestricted(self._reader.columns(name, schema, **parameters))

    def unrestricted(self, frame: pl.DataFrame) -> pl.DataFrame:
        people = [name for name in _PEOPLE if name in frame.columns]
        if self._seen.sight:
            return self._seen.only_visible(frame, people)
        return frame.filter(~pl.col(name).is_in(self.restricted) for name in people) if self.restricted else frame
