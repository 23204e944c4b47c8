"""Records from plain values, as a form or the API brings them. They pass the same checks as a file."""

import json
from collections.abc import Mapping, Sequence

import polars as pl

from forewarn.casework import stale
from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.facts.write_path import WAIT, Outcome, apply, changing, check_sheets, require_role_for
from forewarn.casework.operations import boundary
from forewarn.errors import InputError, NotFoundError
from forewarn.graph.lease import Lease
from forewarn.graph.store import read_store
from forewarn.intake.check.sheets import Checked
from forewarn.intake.columns import PRIOR, field_named
from forewarn.intake.parse.people import region_of, with_canonical
from forewarn.intake.parse.times import TimeReader
from forewarn.intake.parse.values import ENDS
from forewarn.intake.report import BadRowsError
from forewarn.intake.sheet import Sheet
from forewarn.ledger import versions
from forewarn.ledger.commit import Change
from forewarn.model.records import KEYS, OBSERVATIONS, PEOPLE, SCHEMAS, TIME

Values = Mapping[str, object]


@use_case("recording.record", Role.ANALYST, "change", noting="kind")
def record(
    desk: Desk, kind: str, values: Values | Sequence[Values], wait: float = WAIT, seen: str | None = None
) -> Outcome:
    """One row of any kind of file, or several. A row of the register replaces the stored one with its key."""
    require_role_for(desk, [kind.lower()])
    with changing(desk, "a record", wait) as lease:
        checked, *identifiers = _checked(desk, kind, values)
        if checked.outside:
            raise InputError(f"{checked.warnings[-1].replace('left out', 'cannot take')} Nothing was stored.")
        if checked.kind in KEYS and (replaced := _replaced(desk, checked)).height:
            stale.refuse_if_changed(seen, stale.stamp(replaced.rows()), f"It would replace: {_in_words(replaced)}")
        return apply(desk, lease, Change("record", desk.actor.name), [checked, *identifiers])


@use_case("recording.post_observations", Role.ANALYST, "import", noting="kind")
def post_observations(desk: Desk, kind: str, rows: Sequence[Values], wait: float = WAIT) -> Outcome:
    """Safe to retry: like an extract, a batch adds only what is new. A problem's line is the row's place, from 1."""
    if kind not in OBSERVATIONS:
        raise InputError(f"'{kind}' is no kind of observation. Choose from: {', '.join(OBSERVATIONS)}.")
    with changing(desk, "an import", wait) as lease:
        results = check_sheets(desk, [Sheet.of(kind, rows, kind)], read_store(desk.graph).model)
        return apply(desk, lease, Change("post", desk.actor.name), results)


@use_case("recording.correct", Role.ANALYST, "change", noting="kind reason")
def correct(
    desk: Desk,
    kind: str,
    old: Values,
    new: Values | None = None,
    reason: str = "",
    wait: float = WAIT,
    seen: str | None = None,
) -> Outcome:
    """Removes the one record of the register that has the values of `old`, or gives it those of `new`.

    In `new`, a field that is left out keeps its value, and a blank one loses it.
    """
    if kind not in KEYS:
        raise InputError(f"Only {', '.join(KEYS)} can be corrected. An observation is retracted and recorded anew.")
    require_role_for(desk, [kind])
    with changing(desk, "a correction", wait) as lease:
        found = _find(desk, kind, old)
        if kind == "suspects":
            _refuse_if_changed(found, seen)
        elif kind == "identifiers":
            stale.refuse_if_changed(seen, stale.stamp(found["to"][0]), f"It now has: {_in_words(found)}")
        return _replace(desk, lease, "correct", kind, found, new)


@use_case("recording.set_cell", Role.ANALYST, "change", noting="cell")
def set_cell(desk: Desk, cell: str, members: Sequence[str], profile: str | None = None, wait: float = WAIT) -> Outcome:
    """Declares a cell with just these members. One who is already named in it keeps their periods."""
    with changing(desk, "a record", wait) as lease:
        boundary.refuse_hidden_cells(desk, [cell])
        named = versions.in_force(desk.graph, "cells", desk.graph.row("register/named_in", cell=cell)["ids"])
        named = named.filter(pl.col("cell") == cell)
        staying = named.filter(pl.col("suspect").is_in(list(members))).select(list(SCHEMAS["cells"])).to_dicts()
        joining = [{"cell": cell, "suspect": member} for member in members if member not in named["suspect"]]
        rows = [row | ({"profile": profile} if profile else {}) for row in (*staying, *joining)]
        if len(set(members)) < 2:
            raise InputError("A cell has at least two members.")
        change = Change("record", desk.actor.name, remove={"cells": named})
        return apply(desk, lease, change, _checked(desk, "cells", rows))


@use_case("recording.enrol", Role.SUPERVISOR, "change", about="suspect")
def enrol(desk: Desk, suspect: str, authority: str, values: Values | None = None, wait: float = WAIT) -> Outcome:
    """`values` has the other columns of suspects.csv. The spell opens now, unless `opened` says otherwise."""
    with changing(desk, "an enrolment", wait) as lease:
        if desk.records.rows("people/listed", id=suspect.strip()):
            raise InputError(f"{suspect} has been enrolled before. Reopen them, or use another id.")
        return _open(desk, lease, "enrol", suspect, authority, values or {})


@use_case("recording.reopen", Role.SUPERVISOR, "change", about="suspect")
def reopen(desk: Desk, suspect: str, authority: str, values: Values | None = None, wait: float = WAIT) -> Outcome:
    """A new spell for someone whose last has closed. They start from a prior again."""
    with changing(desk, "an enrolment", wait) as lease:
        last = _spells(desk, suspect).row(-1, named=True)
        if last["closed"] is None:
            raise InputError(f"{suspect} is still on the list. Close the spell first.")
        return _open(desk, lease, "reopen", suspect, authority, values or {})


@use_case("recording.close", Role.SUPERVISOR, "change", about="suspect", noting="reason")
def close(
    desk: Desk, suspect: str, closed: str | None = None, reason: str = "", wait: float = WAIT, seen: str | None = None
) -> Outcome:
    """Ends the latest spell, by default now. Observations from after that stop counting."""
    with changing(desk, "an enrolment", wait) as lease:
        last = _spells(desk, suspect).tail(1)
        _refuse_if_changed(last, seen)
        if not closed and (last["closed"] <= desk.now).any():
            raise InputError(f"{suspect} has been closed already. To change the date, give one.")
        return _replace(desk, lease, "close", "suspects", last, {"closed": closed or desk.now})


def rewrite_spells(desk: Desk, lease: Lease, action: str, suspect: str, new: Values) -> Outcome:
    """Gives every spell of a suspect these values."""
    spells = _spells(desk, suspect)
    rows = [_rewritten("suspects", spell, new) for spell in spells.iter_slices(1)]
    return apply(desk, lease, Change(action, desk.actor.name), _checked(desk, "suspects", rows, without=spells))


def _refuse_if_changed(spell: pl.DataFrame, seen: str | None) -> None:
    now = _in_words(spell.select("name", "authority", "review_by", "closed"))
    stale.refuse_if_changed(seen, stale.spell_stamp(spell.row(0, named=True)), f"The spell now has: {now}")


def _replaced(desk: Desk, checked: Checked) -> pl.DataFrame:
    """The stored records that these rows would give other values."""
    kind, new = checked.kind, checked.frame()
    stored = versions.in_force(desk.graph, kind, versions.filed(kind, new)).select(new.columns)
    return versions.lacking(kind, stored.join(new, KEYS[kind], how="semi", nulls_equal=True), new)


def _in_words(records: pl.DataFrame) -> str:
    plain = records.with_columns(pl.selectors.datetime().dt.strftime("%F %R UTC"))
    parts = (
        [f"{name.replace('_', ' ')} {value}" for name, value in row.items() if value is not None]
        for row in plain.to_dicts()
    )
    return "; ".join(map(", ".join, parts)) + "."


def _spells(desk: Desk, suspect: str) -> pl.DataFrame:
    spells = desk.records.only_visible(versions.in_force(desk.graph, "suspects", [suspect]), ["id"]).sort("opened")
    if spells.is_empty():
        raise NotFoundError(f"There is no suspect '{suspect}'.")
    return spells


def _open(desk: Desk, lease: Lease, action: str, suspect: str, authority: str, values: Values) -> Outcome:
    row = {**values, "id": suspect, "authority": authority, "opened": values.get("opened") or desk.now}
    checked, *identifiers = _checked(desk, "suspects", row)
    stored = versions.in_force(desk.graph, "suspects", [suspect])
    if checked.replaces.height or checked.frame()["opened"][0] in stored["opened"]:
        raise InputError(f"The new spell would overlap an earlier one of {suspect}. Open it after that closed.")
    return apply(desk, lease, Change(action, desk.actor.name), [checked, *identifiers])


def _checked(
    desk: Desk, kind: str, values: Values | Sequence[Values], without: pl.DataFrame | None = None
) -> list[Checked]:
    """The rows of that kind, and then any identifiers that come with people."""
    sheet = Sheet.of(kind, [values] if isinstance(values, Mapping) else values, kind)
    try:
        return check_sheets(desk, [sheet], read_store(desk.graph).model, without=without)
    except BadRowsError as error:
        if not isinstance(values, Mapping):
            raise
        problem = error.problems[0]
        value = problem.examples[0][1]
        raise BadRowsError(f"{problem.field}{f' ({value!r})' if value else ''}: {problem.cause}", [problem]) from None


def _replace(desk: Desk, lease: Lease, action: str, kind: str, old: pl.DataFrame, new: Values | None) -> Outcome:
    change = Change(action, desk.actor.name, remove={kind: old})
    if new is None:
        if kind == "suspects" and _spells(desk, old["id"][0]).height == 1:
            raise InputError("A suspect's only spell cannot be removed. Close it, undo the import, or erase them.")
        return apply(desk, lease, change)
    return apply(desk, lease, change, _checked(desk, kind, _rewritten(kind, old, new), without=old))


def _rewritten(kind: str, old: pl.DataFrame, new: Values) -> Values:
    values = old.select(list(SCHEMAS[kind])).row(0, named=True)
    prior = json.loads(values.pop("prior", None) or "{}")
    if not any(name.startswith(PRIOR) for name in new):
        values |= {PRIOR + state: share for state, share in prior.items()}
    return values | dict(new)


def _find(desk: Desk, kind: str, wanted: Values) -> pl.DataFrame:
    zone = read_store(desk.graph).model.time.zone
    texts = {field_named(kind, name, kind): str(value or "").strip() or None for name, value in wanted.items()}
    people = [texts.pop(name, None) for name in PEOPLE[kind]]
    rows = versions.in_force(desk.graph, kind, [person or "" for person in people])
    rows = desk.records.only_visible(rows, PEOPLE[kind])
    ends = pl.concat_list(PEOPLE[kind]).list.drop_nulls().list.sort()
    rows = rows.filter(ends == pl.lit(sorted(filter(None, people)), pl.List(pl.String)))
    for name, text in texts.items():
        if name in SCHEMAS[kind] and SCHEMAS[kind][name] == TIME and text:
            time = TimeReader(None, None, zone).parse(pl.Series([text]), zone, end=name in ENDS)["time"]
            rows = rows.filter(pl.col(name) == time[0]) if time[0] else rows.clear()
        elif name == "identifier":
            rows = rows.filter(pl.col(name).is_in(with_canonical([text or ""], region_of(zone))))
        elif name in KEYS[kind]:
            rows = rows.filter(pl.col(name).cast(pl.String).eq_missing(text))
    keys = ", ".join(KEYS[kind])
    if rows.is_empty():
        raise NotFoundError(f"None of the {kind} has these values. They are told apart by {keys}.")
    if rows.height > 1:
        raise InputError(f"{rows.height} of the {kind} have these values. Tell them apart by {keys}.")
    return rows
