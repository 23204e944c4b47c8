"""Why a score is what it is. Each is worked out again from the facts, by the functions that gave the score."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.engine.replay.scenario import Past
from forewarn.errors import InputError, NotFoundError
from forewarn.model.cells.filter import CANDIDATE
from forewarn.model.explain import threat
from forewarn.model.explain.threat import ThreatExplanation
from forewarn.model.explain.tie import TieExplanation, explain_tie


@dataclass(frozen=True)
class CellExplanation(ThreatExplanation):
    limits: pl.DataFrame  # indicator, value, held_by, measure, leaves_out
    tasks: pl.DataFrame  # suspect, task, and in how many slices of the candidates' window their data pointed to it


@use_case("explanations.suspect", Role.VIEWER, "view", about="suspect")
def suspect(desk: Desk, suspect: str, slice: int | None = None, slices: int = 1) -> ThreatExplanation:
    """The change in a suspect's threat over `slices` slices that end with `slice` (default: the latest)."""
    past = Past(desk.graph, slice)
    scenario, steps = past.suspect_steps(suspect, _since(past, slices))
    found = threat.explain(f"The threat of {suspect}", steps, scenario.weighed)
    return replace(found, sentences=found.sentences + past.caveats)


@use_case("explanations.cell", Role.VIEWER, "view", noting="cell")
def cell(desk: Desk, cell: str, slice: int | None = None, slices: int = 1) -> CellExplanation:
    """The change in a cell's collective progress, m1, and what holds each of its indicators down."""
    past = Past(desk.graph, slice)
    latest = past.roster(cell, past.number).row(0, named=True)
    scenario, steps = past.cell_steps(cell, _since(past, slices))
    desk.concerning({person for step in steps for person in step.people})
    earlier = desk.graph.rows("cell_scores/read", cell=cell, slice=steps[0].number - 1)
    published = earlier[0]["scores"]["m1"] if earlier and latest["origin"] == CANDIDATE else None
    found = threat.explain("The chance that the cell is in a dangerous state", steps, scenario.weighed, published)
    scores = desk.graph.row("cell_scores/read", cell=cell, slice=past.number)["scores"]
    sentences = [*found.sentences, threat.held_down(scores), *past.caveats]

    last = scenario.suspects[-1]
    row, column = np.nonzero(last.repeats)
    names = pl.Series(list(past.model.tasks), dtype=pl.String)
    tasks = pl.DataFrame({"suspect": last.ids[row], "task": names[column], "slices": last.repeats[row, column]})
    return CellExplanation(
        **vars(replace(found, sentences=sentences)),
        limits=threat.limits(scores),
        tasks=tasks.filter(pl.col("suspect").is_in(latest["members"])),
    )


@use_case("explanations.tie", Role.VIEWER, "view", about="a b")
def tie(desk: Desk, a: str, b: str, slice: int | None = None) -> TieExplanation:
    past = Past(desk.graph, slice)
    past.threats([a, b])
    if not (found := explain_tie(past.scenario([], tied=list({a, b})).ties())):
        raise NotFoundError(f"{a} and {b} have no tie in slice {past.number}.")
    return replace(found, sentences=found.sentences + past.caveats)


def _since(past: Past, slices: int) -> int:
    if slices < 1:
        raise InputError(f"An explanation covers at least one slice, not {slices}.")
    return max(past.number - slices, past.store.horizon) + 1
