"""How far the current model can be trusted on this case."""

import math
from itertools import chain

import numpy as np
import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.engine.replay import results
from forewarn.engine.replay.history import PAIRS, History
from forewarn.engine.replay.sensitivity import rescored
from forewarn.errors import InputError
from forewarn.graph.buckets import EVERY_BUCKET
from forewarn.graph.store import read_store
from forewarn.model.checks.sensitivity import perturbed, stability
from forewarn.model.forecasting.health import Health, health_of
from forewarn.progress import OnProgress, unreported

# About this many ties, or one bucket's, stand for a larger case.
SAMPLE = 2000
# How many cells below the top get the chance to overtake it.
RUNNERS_UP = 50


@use_case("model_checks.health", Role.VIEWER, "view")
def health(desk: Desk) -> Health:
    """The current model's forecasts over the latest published slices, on a sample of ties. It names nobody."""
    store = read_store(desk.graph)
    if store.slice <= store.horizon:
        return health_of([], store.slice, 0, sampled=False)
    history = History(desk.graph, store)
    if desk.graph.whole_case:
        total = desk.graph.row("run/sizes")["ties"]
        buckets = EVERY_BUCKET[: math.ceil(len(EVERY_BUCKET) * SAMPLE / max(total, SAMPLE))]
        pairs = desk.graph.columns("ties/sample", PAIRS, buckets=buckets)
    else:
        pairs = desk.graph.columns("ties/sample_visible", PAIRS, limit=SAMPLE + 1)
        total = len(pairs)
    return health_of(history.ties(pairs, store.slice), store.slice, len(pairs), sampled=total > SAMPLE)


@use_case("model_checks.sensitivity", Role.ANALYST, "view")
def sensitivity(
    desk: Desk, top: int = 5, trials: int = 40, spread: float = 0.3, progress: OnProgress = unreported
) -> pl.DataFrame:
    """The published slice's best cells, and how often each stays among the `top` under perturbed models."""
    store = read_store(desk.graph)
    cells = results.cells(desk.graph, store.slice, store.slice).head(top + RUNNERS_UP)
    if cells.is_empty():
        raise InputError("The latest slice has no cell to test. Declare one, or run `forewarn update`.")
    rng = np.random.default_rng(0)
    models = chain([store.model], (perturbed(store.model, spread, rng) for _ in range(trials)))
    scored = rescored(History(desk.graph, store), cells, store.slice, models)
    as_it_is, tried = next(scored), []
    for trial in scored:
        tried.append(trial)
        progress("Trying other numbers", len(tried) / trials)
    report = stability(as_it_is, tried, top)
    desk.concerning(report["members"].explode())
    return report
