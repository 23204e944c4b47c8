"""The chance of reaching a dangerous state within some slices, from the latest one. It is never stored."""

import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.engine.replay.scenario import Past
from forewarn.errors import InputError
from forewarn.model.explain.attribution import FilterStep
from forewarn.model.explain.outlook import outlook

FURTHEST = 520


@use_case("outlook.suspect", Role.VIEWER, "view", about="suspect")
def suspect(desk: Desk, suspect: str, slices: int = 8) -> pl.DataFrame:
    """Columns ahead (0 is now), reached and threat."""
    past = Past(desk.graph)
    _, (step,) = past.suspect_steps(suspect, past.number)
    return _ahead(step, slices)


@use_case("outlook.cell", Role.VIEWER, "view", noting="cell")
def cell(desk: Desk, cell: str, slices: int = 8) -> pl.DataFrame:
    """The same for a cell's own filter, whose threat is m1."""
    past = Past(desk.graph)
    _, (step,) = past.cell_steps(cell, past.number)
    desk.concerning(step.people)
    return _ahead(step, slices)


def _ahead(step: FilterStep, slices: int) -> pl.DataFrame:
    if not 1 <= slices <= FURTHEST:
        raise InputError(f"An outlook reaches from 1 to {FURTHEST} slices ahead, not {slices}.")
    time = step.filter.model.time
    return outlook(step.filter.chains[step.profile], step.belief, slices, lambda n: time.begins_span(step.number + n))
