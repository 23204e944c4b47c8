"""Each pytest process has one home with real services, shared by its tests and started when one asks for it."""

import os

import argon2
import pytest

from forewarn.accounts import users
from forewarn.casework.access import Desk
from forewarn.graph.client import connect
from forewarn.local.services import down
from forewarn.local.supervisor import Supervisor
from tests.services import CHECKOUT, HARMLESS, SMALL, Cli, empty, start

KEPT_HOME = CHECKOUT / ".pytest_cache" / "home"


def pytest_addoption(parser):
    parser.addoption(
        "--keep-services",
        action="store_true",
        help=f"Leave Neo4j running for the next run. To stop it: FOREWARN_HOME={KEPT_HOME} forewarn down",
    )
    parser.addoption("--real-time", action="store_true", help="Have every test of a fault sit out its time-outs.")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A free process takes the next file, whose tests may share a loaded case. Quick files come last, to fill gaps.

    Whatever reads a case as the pages do goes to one process, so that only one Neo4j plans those queries.
    """
    for item in items:
        if "database" in item.fixturenames:
            item.add_marker(pytest.mark.service)
            if "shared_data" in item.fixturenames:  # a whole public data set, through the graph
                item.add_marker(pytest.mark.drill)
    slow = {item.path for item in items if item.get_closest_marker("service")}
    reading = {path for path in slow if path.parent.name in ("web", "views", "cli")}
    for item in items:
        group = "reading" if item.path in reading else f"{item.path.stem}-{item.path.parent.name}"
        item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda item: (item.path not in reading, item.path not in slow))


@pytest.fixture(scope="session", autouse=True)
def _cheap_passwords():
    """A hash carries its own cost, so the pages' process checks these quickly too."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(users, "_HASHER", argon2.PasswordHasher.from_parameters(argon2.profiles.CHEAPEST))
        yield


@pytest.fixture(scope="session", autouse=True)
def _scrubbed_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("FOREWARN_") and name not in HARMLESS]:
            patch.delenv(name)
        patch.setenv("FOREWARN_HOME", str(tmp_path_factory.mktemp("unused-home")))
        yield


@pytest.fixture(scope="session")
def database(request, tmp_path_factory):
    """The shared home's settings, with Neo4j up. Not emptied: for a fixture of wider scope."""
    keep = request.config.getoption("--keep-services")
    if keep and "PYTEST_XDIST_WORKER" in os.environ:
        pytest.exit("Two processes cannot share the kept home. Leave out --keep-services or --numprocesses.")
    home = KEPT_HOME if keep else tmp_path_factory.mktemp("shared") / "a home; 100% 'odd'"
    try:
        yield start(home, ["neo4j"], prepare=empty)
    finally:
        if keep:
            Supervisor(home).stop("beat", "worker", "web", "redis")
        else:
            down(home)


@pytest.fixture(scope="session")
def services(database):
    """The same with Redis, the worker, beat and the pages up too."""
    return start(database.home)


@pytest.fixture
def settings(database, monkeypatch):
    """The shared home, emptied, and named by FOREWARN_HOME. For workers, ask for `services` too."""
    empty(database)
    for name, value in {**SMALL, "FOREWARN_HOME": str(database.home)}.items():
        monkeypatch.setenv(name, value)
    return database.load(database.home)


@pytest.fixture
def graph(settings):
    return connect(settings)


@pytest.fixture
def desk(settings):
    return Desk.local(settings)


@pytest.fixture
def cli(services, settings):
    """The command line in the shared home, emptied, with every service up."""
    return Cli(settings.home)


@pytest.fixture
def offline_cli(tmp_path):
    """The command line in a new home with no service. Whatever a test starts there is stopped afterwards."""
    yield Cli(tmp_path / "home")
    if (tmp_path / "home/run").exists():
        down(tmp_path / "home")


@pytest.fixture(scope="session")
def shared_data():
    folder = CHECKOUT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip(f"The public data sets are not at {folder}.")
    return folder
