"""Every use case, as every role and as nobody. tests/casework/roles/*.toml say who must get in."""

import ast
import inspect
import pkgutil
import tomllib
from collections.abc import Generator
from importlib import import_module
from pathlib import Path

import pytest

from forewarn import casework
from forewarn.casework.access import USE_CASES, Actor, Desk, Role
from forewarn.errors import ForbiddenError
from forewarn.settings import Settings

for module in pkgutil.walk_packages(casework.__path__, "forewarn.casework."):
    import_module(module.name)

PRODUCT = {name: work for name, work in USE_CASES.items() if work.__module__.startswith("forewarn.")}
ROWS = [
    (name, set(admitted.split()))
    for file in sorted(Path(__file__).with_name("roles").glob("*.toml"))
    for name, admitted in tomllib.loads(file.read_text()).items()
]
PEOPLE = {
    **{name: {Role(name)} for name in ("viewer", "analyst", "supervisor", "administrator", "auditor")},
    "cypher": {Role.VIEWER, Role.CYPHER},
    "the grant alone": {Role.CYPHER},
    "nobody": set(),
}
UNGUARDED = {
    # These add review flags to an answer that a use case has just given.
    "cli": {"alerts.table", "cells.members", "reviews.overdue"},
    # These come before any role, and write their own entries.
    "web": {"logins.log_out", "logins.turned_away", "logins.for_one_page", "logins.release_entries"},
}


@pytest.fixture
def settings(tmp_path, monkeypatch):
    """A home with a trail and no services, so that whoever gets in can do nothing."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FOREWARN_HOME", str(tmp_path))
    return Settings(tmp_path, {"FOREWARN_AUDIT_KEY": "key"})


def gets_in(work, desk):
    """Calls with None for each required argument. Any failure but a refusal comes from behind the guard."""
    _, *parameters = inspect.signature(work).parameters.values()
    required = [p for p in parameters if p.default is p.empty and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
    try:
        answer = work(desk, **dict.fromkeys(p.name for p in required))
        if isinstance(answer, Generator):
            next(answer, None)
    except Exception as error:
        return not isinstance(error, ForbiddenError)
    return True


def test_every_use_case_has_one_row():
    assert sorted(name for name, _ in ROWS) == sorted(PRODUCT), "Bring tests/casework/roles/*.toml up to date."


def names_used(path):
    """What a module takes from casework, whether as `function` or as `module.function`."""
    nodes = list(ast.walk(ast.parse(path.read_text())))
    imported = {
        alias.asname or alias.name: getattr(import_module(node.module), alias.name, None)
        for node in nodes
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("forewarn.casework")
        for alias in node.names
    }
    yield from imported.values()
    for node in nodes:
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            assert (node.value.id, node.attr) not in {("desk", "graph"), ("desk", "store"), ("desk", "trail")}, path
            yield getattr(imported.get(node.value.id), node.attr, None)


@pytest.mark.parametrize("door", ["cli", "web"])
def test_a_door_hands_its_desk_to_use_cases_only(door):
    paths = (Path(casework.__file__).parent.parent / door).rglob("*.py")
    used = {work for path in paths for work in filter(inspect.isfunction, names_used(path))}
    taking_a_desk = {work for work in used if "desk" in inspect.signature(work).parameters}
    assert len(taking_a_desk) > 30
    unguarded = taking_a_desk - set(PRODUCT.values())
    assert {f"{work.__module__.rpartition('.')[2]}.{work.__name__}" for work in unguarded} <= UNGUARDED[door]


@pytest.mark.parametrize(("name", "admitted"), ROWS, ids=[name for name, _ in ROWS])
def test_only_these_get_in_and_the_others_are_logged(name, admitted, settings):
    expected = admitted | {"cypher"} if "viewer" in admitted else admitted
    desks = {who: Desk(Actor(who, frozenset(roles), "web"), settings) for who, roles in PEOPLE.items()}

    assert {who for who, desk in desks.items() if gets_in(PRODUCT[name], desk)} == expected

    trail = Desk.local(settings).trail.read()
    refusals = {entry.actor for entry in trail if (entry.use_case, entry.outcome) == (name, "refused")}
    assert refusals == PEOPLE.keys() - expected
