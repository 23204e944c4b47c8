"""Fitting and backtesting on the stored case. Neither changes anything: a fit gives the text of a model file."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.modelling.versions import check_fits
from forewarn.errors import InputError
from forewarn.graph.buckets import EVERY_BUCKET
from forewarn.graph.facts import Changes, FactReader
from forewarn.graph.store import read_store
from forewarn.model.forecasting import backtest as testing
from forewarn.model.forecasting import fit as estimation
from forewarn.model.forecasting.backtest import THIS, Backtest
from forewarn.model.forecasting.scores import Score
from forewarn.model.records import Facts
from forewarn.model.spec import Model, parse_model
from forewarn.model.spec.converting import with_time
from forewarn.progress import OnProgress, unreported

READING = "Reading the records"
HELD_BACK = 1 / 3  # the share of the slices on which a trial scores forecasts


@dataclass(frozen=True)
class Fitted:
    text: str
    warnings: list[str]


@dataclass(frozen=True)
class Appraisal:
    """It names nobody."""

    version: int  # of the model that was appraised
    backtest: Backtest | None  # of that model, on the latest slices; None if they hold no forecast
    fitted: Fitted | None = None  # on all the slices
    refitted: Score | None = None  # on the backtest's slices, of a fit that saw only those before


@use_case("fitting.fit", Role.SUPERVISOR, "view")
def fit(desk: Desk, until: str | None = None, temper: bool = False, progress: OnProgress = unreported) -> Fitted:
    progress(READING, 0)
    case = _StoredCase(desk, until=until)
    progress("Fitting", 0.3)
    return case.fitted(case.ended if until else None, temper)


@use_case("fitting.backtest", Role.SUPERVISOR, "view")
def backtest(
    desk: Desk, text: str | None = None, start: str | None = None, progress: OnProgress = unreported
) -> Backtest:
    """Of the current model, or of the file `text`, from the slice that holds `start`."""
    progress(READING, 0)
    case = _StoredCase(desk, text)
    progress("Scoring forecasts", 0.3)
    return case.backtest(max(case.model.calendar.slice_of(case.model.calendar.moment(start)), 1) if start else 1)


@use_case("fitting.forecasts", Role.SUPERVISOR, "export")
def forecasts(desk: Desk, first: int, last: int, text: str | None = None) -> Iterator[pl.DataFrame]:
    """Every forecast of a backtest."""
    case = _StoredCase(desk, text)
    for part in testing.forecast_table(case.model, case.facts, first - case.horizon, last - case.horizon):
        desk.concerning(pl.concat([part["a"], part["b"]]).unique())
        yield part.with_columns(pl.col("slice") + case.horizon)


@use_case("fitting.appraise", Role.SUPERVISOR, "view")
def appraise(desk: Desk, refit: bool, progress: OnProgress = unreported) -> Appraisal:
    """Backtests on the latest slices. With `refit` it also fits, and tries a fit that never saw those slices."""
    progress(READING, 0)
    case = _StoredCase(desk)
    seen = case.last_contact - max(round(case.last_contact * HELD_BACK), 1)
    progress("Testing the present model's forecasts", 0.15)
    try:
        tested = case.backtest(max(seen, 1) + 1)
    except InputError:
        tested = None
    if not refit:
        return Appraisal(case.version, tested)
    refitted = None
    if tested:
        progress("Fitting on the earlier records, to test it on the later", 0.35)
        earlier = estimation.fit(case.model, case.facts, seen, lambda _: None)
        refitted = testing.backtest(earlier, case.facts, seen + 1, case.last_contact).scores[THIS]
    progress("Fitting on all the records", 0.7)
    return Appraisal(case.version, tested, case.fitted(None), refitted)


class _StoredCase:
    """The facts of the slices that have ended. Those that retention has deleted were no silence, so they are left out.

    `model` and `facts` therefore count slices from the horizon.
    """

    def __init__(self, desk: Desk, text: str | None = None, until: str | None = None) -> None:
        desk.require_whole_case()
        graph, store = desk.graph.whole, read_store(desk.graph)
        self._text = store.model_file if text is None else text
        self.version, self.horizon = store.version or 0, store.horizon
        model = parse_model(self._text)
        if model.calendar != store.model.calendar:
            raise InputError("This model's [time] is not the stored case's. Give it the same start, slice and zone.")
        check_fits(graph, store, model)
        if store.reslice:
            raise InputError("The calendar is being changed. Run `forewarn update` first.")
        first, last = self.horizon + 1, min(model.calendar.last_ended(until), model.calendar.last_ended())
        if last < first:
            raise InputError(f"No slice has ended by then. The first ends at {model.calendar.ends(first).isoformat()}.")
        self.ended = last - self.horizon
        self.facts = _renumbered(_read(FactReader(graph, model), first, last), self.horizon)
        self.model: Model = (
            parse_model(with_time(self._text, start=model.calendar.begins(first))) if self.horizon else model
        )
        self.last_contact = estimation.last_observed(self.model, self.facts.contacts)

    def fitted(self, last: int | None, temper: bool = False) -> Fitted:
        warnings: list[str] = []
        fitted = estimation.fit(self.model, self.facts, last, warnings.append, temper=temper)
        return Fitted(estimation.rewritten(self._text, self.model, fitted), warnings)

    def backtest(self, first: int) -> Backtest:
        found = testing.backtest(self.model, self.facts, first, self.last_contact)
        return replace(found, first=found.first + self.horizon, last=found.last + self.horizon)


def _read(reader: FactReader, first: int, last: int) -> Facts:
    people = reader.suspects_in(EVERY_BUCKET, first, last)
    pairs = reader.ties_in(EVERY_BUCKET, first, last, Changes([], [], [], everyone=False), afresh=True)
    coverage = pl.concat([people.coverage, pairs.coverage])
    return replace(people, ties=pairs.ties, contacts=pairs.contacts, coverage=coverage)


def _renumbered(facts: Facts, horizon: int) -> Facts:
    number = pl.col("slice") - horizon
    kinds = ("contacts", "activities", "judgements")
    return replace(facts, **{kind: getattr(facts, kind).with_columns(number) for kind in kinds})
