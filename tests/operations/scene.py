"""A home in which an update or an import can be caught half way."""

import csv
import shutil
from contextlib import contextmanager
from dataclasses import dataclass

from forewarn.graph.client import Graph, connect
from forewarn.local import services as local
from forewarn.local.supervisor import Supervisor
from forewarn.settings import Settings
from tests.cases import Case, assert_agrees
from tests.operations.support import assert_same, blocked_process, cypher, exports, locked
from tests.services import Cli, wait_until

BEFORE = 6  # the slice published before the fault
SHARDS = {"FOREWARN_SHARDS": "3"}


@dataclass(frozen=True)
class Published:
    cli: Cli
    case: Case
    victim: str  # a suspect whose writes can be held up
    real_time: bool

    @property
    def settings(self) -> Settings:
        return Settings(self.cli.home, {}).reloaded()

    @property
    def graph(self) -> Graph:
        return connect(self.settings)

    def begin(self):
        self.cli("import", self.case.folder)
        self.cli("update", "--until", self.case.end_of(BEFORE))

    def update(self, code=0):
        return self.cli("update", "--until", self.case.until, env=SHARDS, code=code)

    @contextmanager
    def held_up(self, *arguments):
        """Starts a command that cannot get past writing to the victim."""
        with locked(self.graph, self.victim):
            command = self.cli.spawn(*arguments, env=SHARDS)
            try:
                yield command
            except BaseException:
                command.kill()
                raise

    @contextmanager
    def updating(self):
        """An update with some shards written and one half way. Gives the command, and that shard's process."""
        self.begin()
        published = exports(self.cli)
        with self.held_up("update", "--until", self.case.until) as command:
            writer = wait_until(lambda: blocked_process(self.graph), "a shard to reach the lock")
            ahead = "MATCH (progress:Progress) WHERE progress.slice > $slice RETURN 1"
            wait_until(lambda: cypher(self.graph, ahead, slice=BEFORE), "another shard to be written")
            assert_same(exports(self.cli), published)
            yield command, writer

    @contextmanager
    def importing(self, folder):
        """An import that has stored contacts, and cannot store its activities."""
        base, feed = shutil.copytree(self.case.folder, folder / "base"), folder / "feed"
        header, *lines = (base / "contacts.csv").read_text(encoding="utf-8").splitlines(keepends=True)
        (base / "contacts.csv").unlink()
        # The victim's contacts come afterwards, or the import would wait before it had stored any.
        later = [line for line in lines if self.victim in line.split(",")[:2]]
        (folder / "contacts.csv").write_text("".join([header, *later]), "utf-8")
        feed.mkdir()
        (feed / "contacts.csv").write_text("".join([header, *(one for one in lines if one not in later)]), "utf-8")
        (base / "activities.csv").rename(feed / "activities.csv")
        self.cli("import", base)
        with self.held_up("import", feed) as command:
            wait_until(lambda: cypher(self.graph, "MATCH (contact:Contact) RETURN 1"), "contacts to be stored")
            yield command

    def assert_import_can_be_repeated(self, folder, counted=False):
        """What was acknowledged is there, the interrupted import counts for nothing, and a repeat counts once."""
        if not counted:
            self.cli("update", "--until", self.case.end_of(BEFORE))
            assert_matches(self.cli, Case(folder / "base", BEFORE))
        self.cli("import", folder / "feed")
        self.cli("import", folder / "contacts.csv")
        self.update()
        assert_matches(self.cli, self.case)

    def kill(self, service):
        for process in Supervisor(self.cli.home).processes(service):
            process.kill()

    def await_service(self, service):
        wait_until(lambda: local.status(self.settings)[service].healthy, f"{service} to be restarted")

    def let_time_pass(self, lease=True):
        if not self.real_time:
            cypher(self.graph, "MATCH (step:Step {state: 'running'}) SET step.beat = step.beat - 60000")
            if lease:
                cypher(self.graph, "MATCH (lease:Lease) SET lease.expires = lease.expires - 60000")

    def published(self):
        return cypher(self.graph, "MATCH (store:Store) RETURN store.slice AS slice")[0]["slice"]


def ended(command):
    """Its exit status and what it said. A failure must be put in words."""
    _, said = command.communicate(timeout=300)
    assert "Traceback" not in said
    return command.returncode, said


def assert_matches(cli, case):
    found = exports(cli)
    assert_agrees(case.reference(), **{table: found[table] for table in ("ties", "suspects", "cells")})
    return found


def rows_of(file):
    with file.open(encoding="utf-8", newline="") as opened:
        return list(csv.DictReader(opened))
