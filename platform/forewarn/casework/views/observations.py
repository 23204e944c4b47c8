"""What was seen of a suspect, and when nobody was looking."""

from dataclasses import astuple, dataclass
from datetime import datetime
from functools import partial

import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.outside import finding
from forewarn.casework.views.published import PAGE_SIZE, Page, Published, moment, paged
from forewarn.graph.facts import FactReader
from forewarn.model import coverage
from forewarn.model.arrays import schema
from forewarn.model.population import Population
from forewarn.model.records import TIME, CoverageRecords
from forewarn.model.spec.suspects import Observable
from forewarn.model.spec.ties import Channel

TIMELINE_SLICES = 26
# One column for each field of an Observation.
_TABLE = schema(
    {"number": pl.Int64, "time": TIME}
    | dict.fromkeys(["kind", "suspect", "recipient", "stream"], pl.String)
    | {"amount": pl.Float64}
    | dict.fromkeys(["id", "source", "grade"], pl.String)
    | {"import": pl.Int64, "withdrawn": pl.String, "parties": pl.List(pl.String)}
)


@dataclass(frozen=True)
class Observation:
    number: int
    at: datetime
    kind: str  # contacts, activities or judgements
    suspect: str
    recipient: str | None
    stream: str  # the channel, the observable or the task
    amount: float  # of a judgement, its likelihood ratio
    id: str | None
    source: str | None
    grade: str | None
    import_id: int
    withdrawn: str | None  # why it does not count
    parties: list[str]  # of a gathering or a group message, everyone on the list who took part


@dataclass(frozen=True)
class Strand:
    """One stream, slice by slice."""

    stream: str
    counts: list[int]
    covered: list[float]
    unlisted: list[int]  # contacts with people who are not on the list, besides the `counts`
    assumed: bool  # it counts as monitored only because the model says so of everyone, and no record does

    @property
    def quiet(self) -> bool:
        return not any(self.counts) and not any(self.unlisted) and min(self.covered) == 1


@dataclass(frozen=True)
class Timeline:
    slices: list[int]
    strands: list[Strand]
    earlier: bool  # slices come before these


@use_case("views.observations.recent", Role.VIEWER, "view", about="suspect other")
def recent(
    desk: Desk, suspect: str, other: str | None = None, contacts: bool = True, page: int = 1, size: int = PAGE_SIZE
) -> Page[Observation]:
    """Latest first. With `other`, the contacts of that pair; without `contacts`, activities and judgements only."""
    published = Published(desk)
    published.person(suspect)
    read = partial(
        published.graph.rows,
        "views/observations",
        id=suspect,
        other=other,
        contacts=contacts,
        imports=published.unfinished,
    )
    rows = paged(page, size, read)
    desk.concerning(row[end] for row in rows.items for end in ("suspect", "recipient"))
    desk.concerning(party for row in rows.items for party in row["parties"])
    return rows.holding(Observation(**row | {"at": moment(row["at"])}) for row in rows.items)


@use_case("corrections.list_observations", Role.ANALYST, "view", about="suspect")
def table(desk: Desk, suspect: str, limit: int = 200) -> pl.DataFrame:
    """The first page of `recent`, with the columns that the command prints."""
    rows = [astuple(one) for one in recent(desk, suspect, size=limit).items]
    return pl.DataFrame(rows, _TABLE, orient="row").with_columns(pl.col("parties").list.join(";").replace("", None))


@use_case("views.observations.timeline", Role.VIEWER, "view", about="suspect")
def timeline(desk: Desk, suspect: str, last: int | None = None) -> Timeline:
    """The slices up to `last`, by default the latest."""
    published = Published(desk)
    published.person(suspect)
    last = min(last or published.slice, published.slice)
    first = max(last - TIMELINE_SLICES, published.store.horizon) + 1
    slices = range(first, last + 1)
    if not slices:
        return Timeline([], [], earlier=False)
    rows = published.graph.rows(
        "views/observation_counts", id=suspect, first=first, last=last, imports=published.unfinished
    )
    counts = {(row["stream"], row["slice"]): row["count"] for row in rows}
    streams: dict[str, Observable | Channel] = {**published.model.observables, **published.model.channels}
    records = FactReader(published.graph, published.model).coverage(streams, first, last, [suspect])
    shares = _coverage(published, streams, records, suspect, slices)
    recorded = set(records.filter(status=coverage.MONITORED)["stream"])
    unlisted = finding.counts(published, suspect, first, last)
    strands = [
        Strand(
            stream,
            [counts.get((stream, number), 0) for number in slices],
            [row[column] for row in shares],
            [unlisted.get((stream, number), 0) for number in slices],
            streams[stream].monitored == "everyone" and stream not in recorded,
        )
        for column, stream in enumerate(streams)
    ]
    return Timeline(list(slices), strands, earlier=first > published.store.horizon + 1)


def _coverage(
    published: Published,
    streams: dict[str, Observable | Channel],
    records: CoverageRecords,
    suspect: str,
    slices: range,
) -> list[list[float]]:
    """A row a slice, a column a stream. Nothing is monitored of someone who is not on the list."""
    facts, calendar = FactReader(published.graph, published.model), published.model.calendar
    population = Population(calendar, pl.Series([suspect]), facts.spells([suspect]))
    alone, (present, _) = pl.DataFrame({"a": [suspect], "b": [suspect]}), population.over(slices)
    rows: list[list[float]] = (coverage.covered_in(calendar, streams, records, alone, slices)[:, 0] * present).tolist()
    return rows
