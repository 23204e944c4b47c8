from types import SimpleNamespace

import pytest

import forewarn
from forewarn.web import create_app, guard
from tests.services import empty
from tests.web import support


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    return support.write_case(tmp_path_factory.mktemp("pages") / "case")


@pytest.fixture(scope="session")
def reference(folder):
    """The case's numbers, by the way that touches neither the graph nor the views."""
    assessed = forewarn.assess(folder, support.UNTIL)
    return SimpleNamespace(**{kind: getattr(assessed, kind).to_dicts() for kind in ("ties", "suspects", "cells")})


@pytest.fixture(scope="module")
def owner(services, folder):
    """The desk of a home that holds the scored case and one user for each role. Tests of a module share it."""
    empty(services)
    for role in ("viewer", "analyst", "supervisor", "administrator", "auditor"):
        support.add_user(services, role, [role])
    support.add_user(services, "all", support.EVERYTHING)
    return support.load(services, folder)


@pytest.fixture(scope="module")
def app(services):
    app = create_app(services)
    app.testing = True
    guard.limiter.reset()
    return app
