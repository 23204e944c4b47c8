"""Every use case that a viewer may call, on the example: whom it shows, it logs, and it shows nobody restricted."""

import dataclasses
import inspect
import re
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from importlib.resources import files

import polars as pl
import pytest

from forewarn.casework.analysis import queries
from forewarn.casework.analysis.what_if import Supposition
from forewarn.casework.decisions import alerts
from forewarn.casework.facts import recording
from forewarn.casework.privacy import restriction
from forewarn.errors import InputError
from tests.cases import Case
from tests.casework.privacy.support import load, rewrite
from tests.casework.test_roles import PRODUCT, ROWS

PERSON = re.compile(r"who-\w+")
HIDDEN, SHOWN, OTHER = "who-p2", "who-p1", "who-p3"
# These show no case, pass on another use case's answer, or are asked with each shipped query below.
APART = ("users.", "runs.", "second_factor.", "views.whole", "views.names.beside", "queries.run_query")
APART += ("views.search.identify",)  # it hands back whatever was typed, unless that is a full name
# These need a case with operations and outside parties, which tests/web/test_need_to_know.py has.
APART += ("operations.members", "outside.one", "outside.find")
READING = [name for name, admitted in ROWS if "viewer" in admitted and not name.startswith(APART)]
READING += ["corrections.list_observations"]


def shown_in(value):
    match value:
        case str() | bytes():
            return set(PERSON.findall(str(value)))
        case pl.DataFrame():
            return shown_in(value.rows())
        case Mapping():
            return shown_in(value.items())
        case Iterable():
            return set().union(*map(shown_in, value))
    return shown_in(vars(value)) if dataclasses.is_dataclass(value) else set()


def call(desk, name, suspect, alert):
    """With an argument for each required parameter, chosen by its name."""
    arguments = {
        **dict.fromkeys(("suspect", "a", "text", "subject"), suspect),
        **{"kind": "suspect", "statuses": ("outage", "monitored")},
        **dict.fromkeys(("suspects", "shown", "expanded"), (suspect, OTHER)),
        "ids": ["paper"] if "cells" in name else [suspect],
        **{"b": OTHER, "cell": "paper", "alert": alert, "room": 20, "change": Supposition()},
    }
    _, *parameters = inspect.signature(PRODUCT[name]).parameters.values()
    chosen = {one.name: arguments[one.name] for one in parameters if one.default is one.empty}
    return shown_in(PRODUCT[name](desk, **{key: list(v) if isinstance(v, tuple) else v for key, v in chosen.items()}))


@pytest.mark.drill
def test_whoever_is_shown_is_logged_and_nobody_restricted_is_shown(services, desk, tmp_path):
    case = Case(shutil.copytree(files("forewarn") / "example", tmp_path / "case"), 10)
    people = {"suspects": ["id"]}
    rewrite(
        case,
        lambda kind, row: (
            row | {key: f"who-{row[key]}" for key in people.get(kind, ["a", "b", "suspect", "other"]) if row.get(key)}
        ),
    )
    load(desk, case)
    recording.record(
        desk,
        "coverage",
        {"stream": "calls", "status": "outage", "from": "2026-04-01", "suspect": SHOWN, "other": HIDDEN},
    )
    alert, trail = alerts.page(desk, suspect=HIDDEN)[0].id, desk.trail

    unlogged, showing, refused = {}, set(), {}
    for name in READING:
        before = next(trail.read(newest_first=True)).number
        try:
            shown = call(desk, name, SHOWN, alert)
        except InputError as error:
            refused[name] = str(error)
            continue
        logged = {one for entry in trail.read() if entry.number > before for one in trail.subjects(entry)}
        if missing := {suspect for suspect in shown if trail.pseudonym(suspect) not in logged}:
            unlogged[name] = missing
        showing |= {name} if HIDDEN in shown else set()
    assert len(showing) > 15

    restriction.restrict(desk, HIDDEN, "contested")
    leaking = set()
    for name in READING:
        for suspect in (SHOWN, HIDDEN):
            with suppress(InputError):
                leaking |= {(name, suspect)} if HIDDEN in call(desk, name, suspect, alert) else set()
    for query in queries.list_queries(desk):
        given = {one.name: OTHER if at else SHOWN for at, one in enumerate(query.parameters) if one.required}
        leaking |= {query.name} if HIDDEN in shown_in(queries.run_query(desk, query.name, given).rows) else set()
    assert (unlogged, leaking, refused) == ({}, set(), {})
