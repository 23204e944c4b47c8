"""Sources, and regrading one that has proved better or worse than its reports say."""

from dataclasses import dataclass
from datetime import datetime

import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.facts.write_path import WAIT, changing
from forewarn.casework.views.published import moment
from forewarn.errors import InputError, NotFoundError, suggest
from forewarn.graph import marks, reports
from forewarn.graph.client import Reader, Transaction
from forewarn.graph.store import read_store
from forewarn.model.arrays import schema
from forewarn.model.calendar import epoch_ms
from forewarn.model.spec import Model
from forewarn.model.spec.grades import Grades
from forewarn.model.suspects.reports import source_key

_SOURCES = schema({"source": pl.String, "grades": pl.List(pl.String), "reports": pl.Int64, "latest": pl.Int64})
_TOUCHED = {"suspect": pl.String, "observable": pl.String, "event": pl.String, "slice": pl.Int64}


@dataclass(frozen=True)
class Regrading:
    number: int
    source: str
    grade: str
    since: datetime | None  # the earliest reports that it applies to; None for all
    reason: str
    by: str
    at: datetime


@dataclass(frozen=True)
class SourceSummary:
    source: str
    known_as: str  # the reference that stands for it, for those who may not see sources' names
    reports: int  # of activities
    latest: datetime | None
    grades: list[str]  # as its reports gave them
    regradings: list[Regrading]  # oldest first; of those that apply to a report, the latest holds


@dataclass(frozen=True)
class Regraded:
    number: int
    reports: int
    suspects: int  # whom the next update replays


@use_case("sources.listed", Role.VIEWER, "view")
def listed(desk: Desk) -> list[SourceSummary]:
    """Whoever has reported an activity, those with the most reports first."""
    regradings: dict[str, list[Regrading]] = {}
    for row in reports.regradings(desk.graph).with_columns(key=source_key(pl.col("source"))).iter_rows(named=True):
        key, since = row.pop("key"), row.pop("from")
        regradings.setdefault(key, []).append(Regrading(**row, since=since))
    rows = (
        _sources(desk.graph)
        .group_by("key")
        .agg(
            pl.min("source"),
            pl.sum("reports"),
            pl.max("latest"),
            pl.col("grades").explode().drop_nulls().unique().sort(),
        )
        .sort(-pl.col("reports"), "key")
    )
    return [
        SourceSummary(source, desk.references.of(source), count, moment(latest), grades, regradings.get(key, []))
        for key, source, count, latest, grades in rows.iter_rows()
    ]


@use_case("sources.regrade", Role.ANALYST, "change", noting="grade since reason")
def regrade(desk: Desk, source: str, grade: str, reason: str, since: str | None = None, wait: float = WAIT) -> Regraded:
    """The source's reports of activities count by this grade, those still to come too. Each keeps its own."""
    if not reason.strip():
        raise InputError("A regrading needs a reason.")
    with changing(desk, "a regrading", wait) as lease:
        desk.require_whole_case()
        model = read_store(desk.graph).model
        if (grades := grades_of(model)).weight(grade) is None:
            raise InputError(f"'{grade}' is no grade of the model. Use one of: {grades.choices}.")
        spellings = _spellings(lease.graph, source)
        if not spellings:
            raise NotFoundError(
                f"No activity has the source '{source}'. {suggest(source, _sources(desk.graph)['source'].head(20))}"
            )
        start = epoch_ms(model.calendar.moment(since)) if since else None
        values = {"grade": grade.strip(), "reason": reason.strip(), "by": desk.actor.name, "since": start}

        def write(tx: Transaction) -> Regraded:
            number = tx.row("reports/regrade", source=spellings[0], **values)["number"]
            return _touch(desk, tx, number, spellings, start)

        return lease.write(write)


@use_case("sources.take_back", Role.ANALYST, "change", noting="reason")
def take_back(desk: Desk, number: int, reason: str = "", wait: float = WAIT) -> Regraded:
    """Removes a regrading, as if it had never been made."""
    with changing(desk, "a regrading", wait) as lease:
        desk.require_whole_case()
        found = reports.regradings(lease.graph).filter(number=number)
        if found.is_empty():
            raise NotFoundError(f"There is no regrading {number}.")
        spellings, start = _spellings(lease.graph, found["source"][0]), found["from"].dt.epoch("ms")[0]

        def write(tx: Transaction) -> Regraded:
            tx.run("reports/take_back", number=number)
            return _touch(desk, tx, number, spellings, start)

        return lease.write(write)


def grades_of(model: Model) -> Grades:
    if model.grades is None:
        raise InputError(
            "This model counts every report in full, whatever its grade or event. Upgrade the model first."
        )
    return model.grades


def _sources(reader: Reader) -> pl.DataFrame:
    return pl.DataFrame(reader.rows("reports/sources"), _SOURCES).with_columns(key=source_key(pl.col("source")))


def _spellings(reader: Reader, source: str) -> list[str]:
    return _sources(reader).filter(pl.col("key") == source_key(pl.lit(source.strip())))["source"].sort().to_list()


def _touch(desk: Desk, tx: Transaction, number: int, spellings: list[str], since: int | None) -> Regraded:
    touched = tx.columns("reports/of_source", _TOUCHED, spellings=spellings, since=since)
    marks.touch_suspects(tx, touched)
    marks.touch_events(tx, touched.drop("slice"))
    desk.concerning(touched["suspect"])
    desk.note(f"regrading {number}")
    return Regraded(number, touched.height, touched["suspect"].n_unique())
