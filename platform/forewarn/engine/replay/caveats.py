"""What a reader must know before trusting a score: that it rests on one source, or on the silence of a feed, or leaves
something out. Pages, commands, the API and explanations all say it from here."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

import polars as pl

from forewarn.engine.replay import provenance
from forewarn.graph.client import Reader
from forewarn.graph.facts import FactReader
from forewarn.model import coverage
from forewarn.model.alerts.feeds import Silence
from forewarn.model.explain import sentences
from forewarn.model.explain.sentences import Sentence, term, who
from forewarn.model.population import Population
from forewarn.model.spec import Model
from forewarn.model.spec.suspects import Observable
from forewarn.model.spec.ties import Channel
from forewarn.model.suspects.support import recent, sole_source

WITHOUT_IT = "without which little or none of the recent evidence would remain"


@dataclass(frozen=True)
class Caveat:
    kind: str  # one_source, silent_feed or explained
    text: str


class Caveats:
    """Of the scores of slices `first` to `last`.

    It reads every operation, so ask it only about people who may be shown.
    """

    def __init__(self, reader: Reader, model: Model, last: int, first: int | None = None) -> None:
        self._reader, self._model, self._last = reader.whole, model, last
        self._since = max((first or last) - recent(model) + 1, 1)

    @cached_property
    def _facts(self) -> FactReader:
        return FactReader(self._reader, self._model)

    @cached_property
    def silences(self) -> list[Silence]:
        """Those that nobody has yet recorded as an outage, or denied."""
        found = (Silence(**row["silence"]) for row in self._reader.rows("feeds/silences", since=self._since))
        streams = {*self._model.channels, *self._model.observables}
        return [silence for silence in found if silence.first <= self._last and silence.stream in streams]

    def of_suspect(self, suspect: str) -> list[Caveat]:
        return self._of([suspect], channels=False)

    def of_cell(self, members: Sequence[str]) -> list[Caveat]:
        return self._of(list(members), channels=True)

    def of_tie(self, a: str, b: str) -> list[Caveat]:
        return [self.silent(silence) for silence, people in self._resting([a, b], False, True) if people]

    def silent_feeds(self, ids: list[str], channels: bool = False) -> dict[str, list[str]]:
        """For each of these people, the silent observables that count as monitored for them, and perhaps channels."""
        resting = self._resting(ids, True, channels)
        return {one: sorted({silence.stream for silence, people in resting if one in people}) for one in ids}

    def flagged(self, scores: pl.DataFrame) -> pl.DataFrame:
        """Adds `silent_feeds` to rows of suspects (with `id`), of cells (`members`) or of ties (`a` and `b`)."""
        cells, ties = "members" in scores.columns, "a" in scores.columns
        people = pl.col("members") if cells else pl.concat_list(["a", "b"] if ties else ["id"])
        number = pl.col("slice") if "slice" in scores.columns else pl.lit(self._last)
        ids = scores.select(people.explode().drop_nulls().unique()).to_series().to_list() if self.silences else []
        streams = [
            pl.when(
                number.is_between(silence.first, silence.last + recent(self._model) - 1),
                people.list.eval(pl.element().is_in(pl.Series(list(theirs), dtype=pl.String).implode())).list.any(),
            ).then(pl.lit(silence.stream))
            for silence, theirs in self._resting(ids, not ties, cells or ties)
        ]
        named = pl.concat_list(streams).list.drop_nulls().list.unique().list.sort() if streams else None
        return scores.with_columns(silent_feeds=pl.lit([], pl.List(pl.String)) if named is None else named)

    def silent(self, silence: Silence, subject: str = "This score rests") -> Caveat:
        calendar = self._model.calendar
        text = (
            f"{subject} on the silence of the feed {term(silence.stream)}, which brought nothing "
            f"{self._period(calendar.begins(silence.first), calendar.ends(silence.last))} and may have stopped. "
            "Until someone records an outage, or that the feed was working, that silence lowers scores."
        )
        return Caveat("silent_feed", Sentence(text, "unknown"))

    def _of(self, ids: list[str], channels: bool) -> list[Caveat]:
        found = [self.silent(silence) for silence, people in self._resting(ids, True, channels) if people]
        records = self._facts.coverage(self._model.observables, self._since, self._last, ids)
        reported = provenance.reported(provenance.activities_of(self._reader, ids, self._since, self._last), records)
        if source := sole_source(self._model, reported, self._since, self._last):
            text = f"This score rests on one source, {sentences.source(source)}, {WITHOUT_IT}."
            found.append(Caveat("one_source", Sentence(text, "against")))
        for row in records.filter(status=coverage.EXPLAINED).sort("suspect", "stream", "from").iter_rows(named=True):
            whose = f" by {who(row['suspect'])}" if len(ids) > 1 else ""
            text = (
                f"{term(row['stream'])}{whose} has an innocent explanation {self._period(row['from'], row['to'])}, and "
                f"counts neither way: {sentences.source(row['reason'])}"
            )
            text += "" if row["reason"].endswith((".", "!", "?")) else "."
            found.append(Caveat("explained", Sentence(text, "against")))
        return found

    def _resting(self, ids: list[str], observables: bool, channels: bool) -> list[tuple[Silence, set[str]]]:
        """With each silence, those who were on the list and monitored in some of it."""
        model = self._model
        streams: dict[str, Channel | Observable] = {
            **(model.observables if observables else {}),
            **(model.channels if channels else {}),
        }
        silences = [silence for silence in self.silences if silence.stream in streams] if ids else []
        if not silences:
            return []
        names = pl.Series(ids).unique().sort()
        population, alone = (
            Population(model.calendar, names, self._facts.spells(ids)),
            pl.DataFrame({"a": names, "b": names}),
        )
        found = []
        for silence in silences:
            own, first = {silence.stream: streams[silence.stream]}, max(silence.first, self._since)
            records = self._facts.coverage(own, first, silence.last, ids)
            numbers = range(first, min(silence.last, self._last) + 1)
            shares = coverage.covered_in(model.calendar, own, records, alone, numbers)[:, :, 0]
            watched = ((shares > 0) & population.over(numbers)[0]).any(axis=0)
            found.append((silence, set(names.filter(pl.Series(watched)))))
        return found

    def _period(self, start: datetime, end: datetime | None) -> str:
        def day(time: datetime) -> str:
            local = time.astimezone(self._model.calendar.zone)
            return f"{local.day} {local:%b %Y}"

        if end is None:
            return f"since {day(start)}"
        first, last = day(start), day(end - timedelta(milliseconds=1))
        return f"on {first}" if first == last else f"from {first} to {last}"
