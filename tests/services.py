"""Real services for the tests, and ways to run the command line against them."""

import os
import re
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from click.testing import CliRunner

from forewarn.accounts import store
from forewarn.casework.running.migration import migrate
from forewarn.casework.waiting import queue
from forewarn.cli import main
from forewarn.graph.client import connect
from forewarn.graph.lease import busy_with
from forewarn.local import services
from forewarn.settings import Settings

CHECKOUT = Path(__file__).parent.parent
# These say where the jars come from. Any other setting could name a database that no test started.
HARMLESS = ("FOREWARN_CACHE", "FOREWARN_MAVEN_URL")
# The tests' graphs are small, and their Neo4j lives too briefly to repay its optimising compiler.
SMALL = {
    "FOREWARN_NEO4J_HEAP": "1g",
    "FOREWARN_NEO4J_PAGE_CACHE": "256m",
    "FOREWARN_NEO4J_JAVA_OPTIONS": "-XX:TieredStopAtLevel=1",
    # Each emptying of the graph would have every query planned again.
    "FOREWARN_NEO4J_SETTINGS": "dbms.cypher.min_replan_interval=24h",
    "FOREWARN_WORKERS": "2",
}
_FIRST_NODES = {}  # by home


@dataclass(frozen=True)
class Result:
    code: int
    out: str
    err: str


@dataclass(frozen=True)
class Cli:
    """The `forewarn` command in one home. A call fails the test unless it exits with `code` (None: any)."""

    home: Path

    def __call__(self, *arguments, code=0, input=None, env=None):
        """Runs in this process, which saves a second of imports."""
        with mock.patch.dict(os.environ, self.environment(env)):
            ran = CliRunner().invoke(main, list(map(str, arguments)), input=input, catch_exceptions=False)
        return _expect(code, arguments, Result(ran.exit_code, ran.stdout, ran.stderr))

    def process(self, *arguments, code=0, env=None, timeout=600, **options):
        """Runs in a process of its own."""
        with self.spawn(*arguments, env=env, **options) as running:
            try:
                out, err = running.communicate(timeout=timeout)
            finally:
                running.kill()
        return _expect(code, arguments, Result(running.returncode, out, err))

    def spawn(self, *arguments, env=None, **options):
        """Starts a process and returns at once."""
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        command = [sys.executable, "-m", "forewarn", *map(str, arguments)]
        return subprocess.Popen(command, env=self.environment(env), text=True, **pipes | options)

    def environment(self, extra=None):
        return {**os.environ, **SMALL, "FOREWARN_HOME": str(self.home), **(extra or {})}


def _expect(code, arguments, result):
    assert code in (None, result.code), f"forewarn {arguments} exited with {result.code}:\n{result.err}"
    return result


def start(home, names=None, prepare=migrate):
    """Starts the named services of a home (default: all), migrates its stores, and gives its settings."""
    # The same settings as a command would have, or the next `up` would restart the worker and the pages.
    inherited = {name: os.environ[name] for name in HARMLESS if os.environ.get(name)}
    settings = services.up(Settings(home, SMALL | inherited), names or services.SERVICES)
    prepare(settings)
    return settings


def empty(settings):
    """Leaves the graph, the accounts and the kept files as a first `up` does.

    A migration makes Neo4j forget its query plans, and planning is most of what a small case costs. So only the
    first call migrates, and later ones put back the nodes that it made.
    """
    store.connect(settings).empty()
    shutil.rmtree(settings.home / "files", ignore_errors=True)
    with connect(settings).session() as session:
        session.run("MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 20000 ROWS").consume()
        if nodes := _FIRST_NODES.get(settings.home):
            session.run("UNWIND $nodes AS node CREATE (n:$(node.labels)) SET n = node.values", nodes=nodes).consume()
            return
        migrate(settings)
        _introduce_names(session)
        nodes = session.run("MATCH (n) RETURN labels(n) AS labels, properties(n) AS values")
        _FIRST_NODES[settings.home] = nodes.data()


def _introduce_names(session):
    """Neo4j plans a query again whenever a label, type or property that it mentions first comes into use."""
    text = "".join(file.read_text() for file in (CHECKOUT / "cypher").rglob("*.cypher"))
    patterns = {
        "Label": r"[:&|!]([A-Z][a-z]\w*)",
        "RelationshipType": r"[:|]([A-Z_]{2,})\b",
        "Property": r"(?<=\w\.)[a-z_]+|[a-z_]+(?=: )",
    }
    for kind, pattern in patterns.items():
        names = sorted(set(re.findall(pattern, text)))
        session.run(f"UNWIND $names AS name CALL db.create{kind}(name)", names=names).consume()


def until_made(desk):
    """Waits for the workers to make every change in the queue, and to give the lease up."""
    wait_until(lambda: not (queue.any_waiting(desk.graph) or busy_with(desk.graph)), "the waiting changes")


def wait_until(condition, what, seconds=180):
    """The condition's first true value. The limit is generous, since the machine may be slow."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Waited {seconds} s in vain for {what}."
        time.sleep(0.1)
    return value
