"""Why a score is what it is. Each is worked out again from the facts, by the functions that gave the score."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.engine.replay.caveats import Caveat, Caveats
from forewarn.engine.replay.contact import contact_within
from forewarn.engine.replay.scenario import Past, members_of
from forewarn.errors import InputError, NotFoundError
from forewarn.model.cells.chance import Weighing
from forewarn.model.cells.filter import CANDIDATE
from forewarn.model.explain import chance, threat
from forewarn.model.explain.sentences import who
from forewarn.model.explain.threat import ThreatExplanation
from forewarn.model.explain.tie import TieExplanation, explain_tie
from forewarn.model.suspects.step import SuspectSlice


@dataclass(frozen=True)
class CellExplanation(ThreatExplanation):
    limits: pl.DataFrame  # indicator, value, held_by, measure, leaves_out
    tasks: pl.DataFrame  # suspect, task, and in how many slices of the candidates' window their data pointed to it
    # These are empty under a model that gives no chance.
    chance_terms: pl.DataFrame  # kind, name, log_odds; they sum to the log-odds of the chance
    belonging: pl.DataFrame  # suspect, belonging, alone, conduct
    chance_sentences: list[str]  # the first of `sentences`
    caveat_sentences: list[str]  # the last of them


@use_case("explanations.suspect", Role.VIEWER, "view", about="suspect")
def suspect(desk: Desk, suspect: str, slice: int | None = None, slices: int = 1) -> ThreatExplanation:
    """The change in a suspect's threat over `slices` slices that end with `slice` (default: the latest)."""
    past = Past(desk.graph, slice)
    scenario, steps = past.suspect_steps(suspect, _since(past, slices))
    found = threat.explain(f"The threat of {who(suspect)}", steps, scenario.weighed)
    own = chance.own_conduct(scenario.suspects[-1], 0)
    return replace(found, sentences=found.sentences + own + _rests_on(past, lambda of: of.of_suspect(suspect)))


@use_case("explanations.cell", Role.VIEWER, "view", noting="cell")
def cell(desk: Desk, cell: str, slice: int | None = None, slices: int = 1) -> CellExplanation:
    """A cell's chance, the change in its collective progress (m1), and what holds each of its indicators down."""
    past = Past(desk.graph, slice)
    roster = past.roster(cell, past.number)
    latest = roster.row(0, named=True)
    scenario, steps = past.cell_steps(cell, _since(past, slices))
    desk.concerning({person for step in steps for person in step.people})
    earlier = desk.graph.rows("cell_scores/read", cell=cell, slice=steps[0].number - 1)
    published = earlier[0]["scores"]["m1"] if earlier and latest["origin"] == CANDIDATE else None
    found = threat.explain("The chance that the cell is in a dangerous state", steps, scenario.weighed, published)
    scores = desk.graph.row("cell_scores/read", cell=cell, slice=past.number)["scores"]
    why = _of_chance(past, roster, scenario.suspects[-1])
    caveats = _rests_on(past, lambda of: of.of_cell(latest["members"]))
    sentences = [*why.sentences, *found.sentences, threat.held_down(scores), *caveats]

    last = scenario.suspects[-1]
    row, column = np.nonzero(last.repeats)
    names = pl.Series(list(past.model.tasks), dtype=pl.String)
    tasks = pl.DataFrame({"suspect": last.ids[row], "task": names[column], "slices": last.repeats[row, column]})
    return CellExplanation(
        **vars(replace(found, sentences=sentences)),
        limits=threat.limits(scores),
        tasks=tasks.filter(pl.col("suspect").is_in(latest["members"])),
        chance_terms=why.terms,
        belonging=why.belonging,
        chance_sentences=why.sentences,
        caveat_sentences=caveats,
    )


def _of_chance(past: Past, latest: pl.DataFrame, step: SuspectSlice) -> chance.ChanceExplanation:
    if not (contacts := contact_within(past.history, latest)):
        return chance.ChanceExplanation(pl.DataFrame(schema=chance.TERMS), pl.DataFrame(schema=chance.BELONGING), [])
    rows = np.flatnonzero(step.present & step.ids.is_in(members_of(latest)).to_numpy())
    if len(rows) < 2:
        raise NotFoundError(f"After a correction there is no such score in slice {past.number}. Run an update.")
    return chance.explain_chance(past.model, Weighing(step, rows, contacts))


@use_case("explanations.tie", Role.VIEWER, "view", about="a b")
def tie(desk: Desk, a: str, b: str, slice: int | None = None) -> TieExplanation:
    past = Past(desk.graph, slice)
    past.threats([a, b])
    if not (found := explain_tie(past.scenario([], tied=list({a, b})).ties())):
        raise NotFoundError(f"{a} and {b} have no tie in slice {past.number}.")
    return replace(found, sentences=found.sentences + _rests_on(past, lambda of: of.of_tie(a, b)))


def _rests_on(past: Past, caveats: Callable[[Caveats], list[Caveat]]) -> list[str]:
    return [caveat.text for caveat in caveats(Caveats(past.reader, past.model, past.number))] + past.caveats


def _since(past: Past, slices: int) -> int:
    if slices < 1:
        raise InputError(f"An explanation covers at least one slice, not {slices}.")
    return max(past.number - slices, past.store.horizon) + 1
