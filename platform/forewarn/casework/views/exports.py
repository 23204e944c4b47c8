"""The published scores as tables: of the latest slice, or of every slice since the horizon."""

from collections.abc import Callable, Iterator
from datetime import datetime

import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.privacy import reviews
from forewarn.casework.views.whole import Watch
from forewarn.engine.replay import results
from forewarn.engine.replay.caveats import Caveats
from forewarn.engine.work import windows
from forewarn.errors import ServiceError
from forewarn.graph import marks
from forewarn.graph.facts import ends_of
from forewarn.graph.store import Store, published_model, read_store
from forewarn.model.cells.measures import chances_last
from forewarn.progress import OnProgress, counting, unreported

Warn = Callable[[str], None]

CELL_SLICES_AT_ONCE = 50


@use_case("exports.ties", Role.VIEWER, "export")
def ties(
    desk: Desk, history: bool = False, warn: Warn = lambda _: None, progress: OnProgress = unreported
) -> Iterator[pl.DataFrame]:
    watch, store = Watch(desk.graph, with_facts=history), _published(desk, warn)
    if history and store.slice and store.version != store.published_version:
        raise ServiceError("The ties' history is replayed with the model, which has changed. Run `forewarn update`.")
    overdue, caveats = reviews.overdue(desk), _caveats(desk, store, history, warn)
    for frame in watch.over((results.tie_history if history else results.latest_ties)(desk.graph, store, progress)):
        desk.concerning(ends_of(frame))
        frame = frame.with_columns(version=pl.lit(store.published_version, pl.Int64))
        yield caveats.flagged(reviews.flagged(desk, frame, overdue))


@use_case("exports.suspects", Role.VIEWER, "export")
def suspects(
    desk: Desk, history: bool = False, warn: Warn = lambda _: None, progress: OnProgress = unreported
) -> Iterator[pl.DataFrame]:
    watch, store = Watch(desk.graph), _published(desk, warn)
    today, caveats = datetime.now(store.model.calendar.zone).date(), _caveats(desk, store, history, warn)
    for frame in watch.over(results.suspects(desk.graph, store, _first(store, history), today, progress)):
        desk.concerning(frame["id"].unique())
        yield caveats.flagged(frame)


@use_case("exports.cells", Role.VIEWER, "export")
def cells(
    desk: Desk, history: bool = False, warn: Warn = lambda _: None, progress: OnProgress = unreported
) -> Iterator[pl.DataFrame]:
    watch, store = Watch(desk.graph), _published(desk, warn)
    caveats = _caveats(desk, store, history, warn) if store.version else None
    runs = list(windows(_first(store, history), store.slice, CELL_SLICES_AT_ONCE)) or [(1, 0)]
    for first, last in counting(runs, len(runs), results.EXPORTING, progress):
        frame = results.cells(desk.graph, first, last)
        watch.check()
        desk.concerning(frame["members"].explode().drop_nulls().unique())
        frame = chances_last(reviews.flagged(desk, frame))
        yield caveats.flagged(frame) if caveats else frame


def _caveats(desk: Desk, store: Store, history: bool, warn: Warn) -> Caveats:
    caveats = Caveats(desk.graph, published_model(desk.graph, store), store.slice, _first(store, history))
    for silence in caveats.silences:
        warn(caveats.silent(silence, "Scores rest").text)
    return caveats


def _first(store: Store, history: bool) -> int:
    return store.horizon + 1 if history else store.slice


def _published(desk: Desk, warn: Warn) -> Store:
    store = read_store(desk.graph)
    if not store.slice:
        warn("No slice has been published yet. Run `forewarn update`.")
    elif since := min(marks.pending(desk.graph).values(), default=None):
        warn(f"Records have changed from slice {since} on. Run `forewarn update` to bring the scores up to date.")
    return store
