"""The latest scores as they would be under a change. Nothing is stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.engine.replay.contact import contact_in
from forewarn.engine.replay.history import PAIRS, stored_beliefs
from forewarn.engine.replay.scenario import Past, Scenario, members_of
from forewarn.errors import InputError, NotFoundError, suggest
from forewarn.model.cells.filter import first_needed
from forewarn.model.cells.measures import INDICATORS, LINKS, MEASURES, ranking_score, score_cells
from forewarn.model.explain.sentences import Sentence, chance, who
from forewarn.model.explain.wording import counted, listed, percent
from forewarn.model.suspects.reports import source_key
from forewarn.model.ties.states import PAIR

Scores = dict[str, float]
_CELL_SCORES = [*MEASURES, *INDICATORS, "chance"]
_UNSTORED = "This is a what-if, and nothing was stored."


@dataclass(frozen=True)
class Supposition:
    """Members and ties apply to a cell only. A tie that is added is certainly active, with contact in every slice."""

    without: Sequence[str] = ()
    adding: Sequence[str] = ()
    without_ties: Sequence[tuple[str, str]] = ()
    adding_ties: Sequence[tuple[str, str]] = ()
    without_source: str | None = None
    without_observation: int | None = None  # its number


@dataclass(frozen=True)
class WhatIf:
    before: Scores
    after: Scores | None  # None where there would be no cell, or no tie
    members: list[str]  # after the change
    sentences: list[str]


@use_case("what_if.suspect", Role.VIEWER, "view", about="suspect")
def suspect(desk: Desk, suspect: str, change: Supposition) -> WhatIf:
    past = Past(desk.graph)
    past.threats([suspect])
    scenario = past.scenario([suspect])
    scenario = scenario.stepped_from(scenario.first_touched(_left_out(change)))
    changed, remarks = _less_evidence(scenario, _of_evidence_only(change))
    before, after = (_last_row(case.suspects[-1].table(), "threat", "^(p_.*|alone)$") for case in (scenario, changed))
    if before is None or after is None:
        raise NotFoundError(f"{suspect} is no longer on the list in slice {past.number}. Run an update.")
    outcome = Sentence(
        f"The threat of {who(suspect)} would be {chance(after['threat'])}, where it is {percent(before['threat'])}."
    )
    return WhatIf(before, after, [suspect], [*remarks, outcome, *past.caveats, _UNSTORED])


@use_case("what_if.tie", Role.VIEWER, "view", about="a b")
def tie(desk: Desk, a: str, b: str, change: Supposition) -> WhatIf:
    past = Past(desk.graph)
    past.threats([a, b])
    scenario = past.scenario([], tied=list({a, b}))
    changed, remarks = _less_evidence(scenario, _of_evidence_only(change))
    before, after = (_last_row(case.latest_ties, "mean", "low", "high", "p_active") for case in (scenario, changed))
    if before is None:
        raise NotFoundError(f"{a} and {b} have no tie in slice {past.number}.")
    outcome = (
        f"The weight would be {after['mean']:.3g}, where it is {before['mean']:.3g}."
        if after
        else "No tie would be known."
    )
    return WhatIf(before, after, sorted([a, b]), [*remarks, outcome, *past.caveats, _UNSTORED])


@use_case("what_if.cell", Role.VIEWER, "view", noting="cell")
def cell(desk: Desk, cell: str, change: Supposition) -> WhatIf:
    """A member who is left out or added is so throughout the history that the cell's filter runs over."""
    past = Past(desk.graph)
    roster = past.roster(cell)
    now = set(roster["members"][-1])
    desk.concerning([*members_of(roster), *change.adding])
    past.threats(list(change.adding))
    if strangers := sorted(set(change.without) - now):
        raise InputError(f"{strangers[0]} is not a member of {cell}. Choose from: {', '.join(sorted(now))}.")
    members = sorted(now.union(change.adding).difference(change.without))
    # A source is left out of all that is held, while other changes need only what the cell's filter runs over.
    whole = change.without_source is not None or change.without_observation is not None
    since = 1 if whole else min(first_needed(past.model, roster))
    scenario = past.scenario(sorted({*members_of(roster), *members}), since, tied=sorted({*now, *members}))
    touched = scenario.first_touched(_left_out(change))
    if not (change.without or change.adding):  # The cell's own filter is then as stored until that slice.
        roster = roster.filter(pl.col("slice") >= min(touched, past.stale_from))
    scenario = scenario.stepped_from(min(touched, *first_needed(past.model, roster)))
    changed, remarks = _less_evidence(scenario, change)
    before = _last_row(_score(scenario, roster, [roster], scenario.latest_ties), *_CELL_SCORES)
    edited = _with_members(roster, change.adding, change.without)
    scored = _score(changed, roster, [edited], _retied(changed.latest_ties, change, members), change)
    after = _last_row(scored, *_CELL_SCORES)
    if before is None:
        raise NotFoundError(f"After a correction, {cell} has no score in slice {past.number}. Run an update.")
    if after is None:
        remarks.append("Fewer than two members would be left, and so no cell.")
    elif "chance" in after:
        remarks += _on_the_chance(members, before["chance"], after["chance"])
    else:
        whom, score = listed(map(who, members)), f"would be {after['phi1']:.2f}, where it is {before['phi1']:.2f}"
        danger = f"{chance(after['m1'])}, where it is {percent(before['m1'])}"
        plainly = f"With {whom}, the chance of a dangerous state would be {danger}."
        remarks.append(
            Sentence(f"With {whom}, phi1 {score}, and the chance of a dangerous state {danger}.", on_a_page=plainly)
        )
    if after and not scored["connected"][0]:
        remarks.append("Its ties would not connect all its members.")
    return WhatIf(before, after, members, [*remarks, *past.caveats, _UNSTORED])


@use_case("what_if.key_members", Role.VIEWER, "view", noting="cell")
def key_members(desk: Desk, cell: str) -> pl.DataFrame:
    """Columns suspect; phi1, m1 and the chance without them; and the `fall` in what ranks cells, largest first.

    No cell left counts as 0. The chance is null under a model that gives none.
    """
    past = Past(desk.graph)
    roster = past.roster(cell)
    members = roster["members"][-1].to_list()
    desk.concerning(members)
    scenario = past.scenario(members_of(roster), min(first_needed(past.model, roster)), members)
    variants = [roster, *(_with_members(roster, [], [member]) for member in members)]
    scored = _score(scenario, roster, variants, scenario.latest_ties)
    table = pl.DataFrame({"suspect": [None, *members], "cell": [str(place) for place in range(len(variants))]})
    table = table.join(scored, "cell", how="left", maintain_order="left").select(
        "suspect", pl.col("phi1", "m1").fill_null(0), pl.col("chance").fill_null(pl.col("chance").first() * 0)
    )
    table = table.select(pl.exclude("chance"), (ranking_score().first() - ranking_score()).alias("fall"), "chance")
    return table[1:].sort(-pl.col("fall"), "suspect")


def _on_the_chance(members: list[str], before: float, after: float) -> list[str]:
    outcome = f"the chance of a cell would be {chance(after)}, where it is {percent(before)}"
    sentences: list[str] = [Sentence(f"With {listed(map(who, members))}, {outcome}.")]
    # Near certainty the percentages hide a change that the odds still show.
    if percent(before) == percent(after) and min(before, after) > 0:
        ratio = after / (1 - after) * (1 - before) / before
        if not 0.8 < ratio < 1.25:
            sentences.append(
                f"Its odds would be {max(ratio, 1 / ratio):.2g} times {'higher' if ratio > 1 else 'lower'}."
            )
    return sentences


def _of_evidence_only(change: Supposition) -> Supposition:
    if change.without or change.adding or change.without_ties or change.adding_ties:
        raise InputError("Only a cell has members and ties to change. Leave out a source or an observation.")
    return change


def _evidence_in(change: Supposition) -> Iterator[tuple[str, str | int, pl.Expr]]:
    """What it leaves out: by which column, with which value, and as a filter."""
    if (source := change.without_source) is not None:
        yield "source", source, source_key(pl.col("source")) == source_key(pl.lit(source))
    if (number := change.without_observation) is not None:
        yield "number", number, pl.col("number") == number


def _left_out(change: Supposition) -> pl.Expr:
    return pl.any_horizontal(False, *(unwanted for _, _, unwanted in _evidence_in(change)))


def _less_evidence(scenario: Scenario, change: Supposition) -> tuple[Scenario, list[str]]:
    remarks: list[str] = []
    for column, value, unwanted in _evidence_in(change):
        less = scenario.without(unwanted)
        if len(less) == len(scenario):
            sources = (
                pl.concat([scenario.activities["source"], scenario.contacts["source"]]).drop_nulls().unique().sort()
            )
            mend = suggest(value, sources) if isinstance(value, str) else "`forewarn observations` lists the numbers."
            raise InputError(f"No observation behind this score has the {column} '{value}'. {mend}")
        removed = counted(len(scenario) - len(less), "observation")
        text = f"Leaving out the {column} '{value}' removes {removed}."
        remarks.append(Sentence(text, on_a_page=f"This leaves out {removed}." if column == "number" else None))
        scenario = less
    return scenario, remarks


def _retied(ties: pl.DataFrame, change: Supposition, members: list[str]) -> pl.DataFrame:
    for a, b in map(sorted, (*change.without_ties, *change.adding_ties)):
        if a == b or not {a, b} <= set(members):
            raise InputError(f"A tie joins two members, and {a} and {b} are not. Choose from: {', '.join(members)}.")
    for a, b in map(sorted, change.without_ties):
        if ties.filter(a=pl.lit(a), b=pl.lit(b)).is_empty():
            raise InputError(f"{a} and {b} have no tie to leave out.")
    gone, added = (
        pl.DataFrame(sorted({tuple(sorted(pair)) for pair in pairs}), PAIRS, orient="row")
        for pairs in (change.without_ties, change.adding_ties)
    )
    kept = ties.select(*PAIR, "p_active").join(pl.concat([gone, added]), PAIR, how="anti")
    return pl.concat([kept, added.with_columns(p_active=1.0)])


def _with_members(roster: pl.DataFrame, adding: Sequence[str], without: Sequence[str]) -> pl.DataFrame:
    members = [sorted({*before, *adding}.difference(without)) for before in roster["members"].to_list()]
    edited = roster.with_columns(members=pl.Series(members, dtype=pl.List(pl.String)))
    return edited.filter(pl.col("members").list.len() >= 2)


def _score(
    scenario: Scenario,
    roster: pl.DataFrame,
    variants: list[pl.DataFrame],
    ties: pl.DataFrame,
    change: Supposition | None = None,
) -> pl.DataFrame:
    """The latest scores of variants of a cell's roster. Their `cell` is their place in the list, as text."""
    past = scenario.past
    names = pl.Series("cell", [str(place) for place in range(len(variants))])
    state = stored_beliefs(past.reader, past.store, roster).drop("cell").join(names.to_frame(), how="cross")
    named = pl.concat(variant.with_columns(cell=pl.lit(name)) for name, variant in zip(names, variants, strict=True))
    links = ties.with_columns(slice=pl.lit(past.number, pl.Int64)).select(LINKS.names())
    contacts = contact_in(scenario, change.without_ties, change.adding_ties) if change else contact_in(scenario)
    return score_cells(past.model, named, scenario.suspects, links, state, contacts, since=past.number)


def _last_row(table: pl.DataFrame, *columns: str) -> Scores | None:
    rows = table.select(columns).to_dicts()
    return {name: value for name, value in rows[-1].items() if value is not None} if rows else None
