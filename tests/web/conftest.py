import socket
from types import SimpleNamespace

import pytest

import forewarn
from forewarn.graph import client
from forewarn.settings import Settings
from forewarn.web import create_app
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
    return app


@pytest.fixture
def bare_home(tmp_path, monkeypatch):
    """The settings of a home with one account and no service: Neo4j's address is a closed port of our own."""
    monkeypatch.setattr(client, "RETRY_SECONDS", 0)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        values = {"SECRET_KEY": "secret", "AUDIT_KEY": "key", "NEO4J_PASSWORD": "none"}
        values["NEO4J_URI"] = f"bolt://127.0.0.1:{closed.getsockname()[1]}"
        settings = Settings(tmp_path, {f"FOREWARN_{name}": value for name, value in values.items()})
        support.add_user(settings, "ann", support.EVERYTHING)
        yield settings
