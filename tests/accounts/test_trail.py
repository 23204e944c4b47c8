import csv
import io
import sqlite3
import subprocess
import sys
from contextlib import closing

import polars as pl
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from forewarn.accounts import store, tables
from forewarn.accounts.trail import BrokenTrailError, NewEntry, Trail
from forewarn.casework.access import Actor, Desk, Role, use_case
from forewarn.casework.admin import audit
from forewarn.errors import ForbiddenError, ForewarnError, InputError, ServiceError


@use_case("tests.look", Role.VIEWER, "view", about="suspects", noting="text")
def look(desk, suspects, text=""):
    return "the answer"


@use_case("tests.change", Role.ANALYST, "change", about="suspect")
def change(desk, suspect, work=lambda desk: None):
    return work(desk)


@use_case("tests.stream", Role.VIEWER, "export")
def stream(desk, suspects):
    for suspect in suspects:
        desk.concerning(suspect)
        yield suspect


@use_case("tests.supervise", Role.SUPERVISOR, "view")
def supervise(desk):
    desk.concerning("inner")


def story(desk, suspect=None):
    return [(entry.use_case.rpartition(".")[2], entry.outcome) for entry in desk.trail.read(suspect=suspect)]


def tamper(desk, script):
    with closing(sqlite3.connect(desk.settings.home / store.FILE)) as connection:
        connection.executescript(script)


def test_a_change_is_logged_before_it_is_made(owner):
    assert change(owner, "p1", lambda desk: story(desk, "p1")) == [("change", "begun")]
    assert story(owner, "p1") == [("change", "begun"), ("change", "done")]


def test_a_failure_is_logged_without_its_message(owner):
    def fail(desk):
        raise InputError("Ada Invented is unknown")

    with pytest.raises(InputError):
        change(owner, "p1", fail)
    assert story(owner) == [("change", "begun"), ("change", "failed")]
    assert b"Invented" not in (owner.settings.home / store.FILE).read_bytes()


def test_without_the_trail_there_is_no_answer_and_no_change(owner):
    look(owner, "p1")
    tamper(owner, "CREATE TRIGGER full BEFORE INSERT ON audit_entries BEGIN SELECT RAISE(FAIL, 'full'); END")
    made = []
    for attempt in (
        lambda: look(owner, "p1"),
        lambda: change(owner, "p1", made.append),
        lambda: made.extend(stream(owner, ["p1"])),
    ):
        with pytest.raises(ServiceError, match="Nothing is done or shown"):
            attempt()
    assert not made


def test_a_change_whose_end_cannot_be_logged_says_that_it_was_made(owner):
    with pytest.raises(ServiceError, match="The change was made"):
        change(owner, "p1", lambda desk: tamper(desk, "DROP TABLE audit_entries"))


def test_a_stream_logs_each_suspect_before_giving_them_and_only_once(owner):
    parts = stream(owner, ["p1", "p1", "p2", "p3"])
    assert [next(parts), next(parts)] == ["p1", "p1"]
    assert (len(story(owner)), story(owner, "p2")) == (1, [])
    next(parts)
    parts.close()
    assert [len(story(owner, suspect)) for suspect in ("p1", "p2", "p3")] == [1, 1, 0]


def test_a_stream_is_refused_when_called_and_logged_when_empty(owner):
    with pytest.raises(ForbiddenError, match="Log in"):
        stream(Desk.nobody(owner.settings), [])
    assert list(stream(owner, [])) == []
    assert story(owner) == [("stream", "refused"), ("stream", "done")]


def test_a_nested_look_joins_the_entry_and_is_checked_again(owner):
    change(owner, "outer", supervise)
    assert story(owner, "inner") == [("change", "done")]

    analyst = Desk(Actor("ann", frozenset({Role.ANALYST}), "web"), owner.settings)
    with pytest.raises(ForbiddenError, match="supervisor"):
        change(analyst, "outer", supervise)
    assert story(owner)[-1] == ("change", "refused")


def test_the_trail_holds_no_ids_and_stores_a_crowd_once(owner):
    crowd = [f"suspect-{number}" for number in range(100_000)]
    for _ in range(3):
        look(owner, crowd)
    kept = (owner.settings.home / store.FILE).read_bytes()
    assert b"suspect-" not in kept
    assert len(kept) < 1_000_000
    assert [len(story(owner, who)) for who in ("suspect-77777", "suspect-100000")] == [3, 0]


@pytest.mark.parametrize(
    ("script", "finding"),
    [
        ("UPDATE audit_entries SET actor = 'eve' WHERE number = 2", "Entry 2 .* edited"),
        ("UPDATE audit_entries SET at = at + 1 WHERE number = 2", "Entry 2 .* edited"),
        ("UPDATE audit_entries SET at = 'noon' WHERE number = 2", "Entry 2 .* edited"),
        ("UPDATE audit_entries SET subjects = '' WHERE number = 2", "Entry 2 .* edited"),
        ("UPDATE audit_entries SET note = '' WHERE number = 3", "note of entry 3"),
        ("UPDATE audit_subjects SET pseudonyms = zeroblob(8)", "suspects of entry 1"),
        ("DELETE FROM audit_subjects", "suspects of entry 1"),
        ("DELETE FROM audit_entries WHERE number = 1", "Entry 1 .* removed"),
        ("DELETE FROM audit_entries WHERE number = 3", "Entry 3 .* removed"),
        (
            "UPDATE audit_entries SET number = -number WHERE number IN (2, 3);"
            "UPDATE audit_entries SET number = 5 + number WHERE number < 0",
            "Entry 2 .* moved",
        ),
        ("DELETE FROM audit_entries WHERE number = 4", "tail was cut off"),
        ("DELETE FROM audit_entries", "tail was cut off"),
    ],
)
def test_verify_finds_tampering(owner, script, finding):
    for number in range(4):
        look(owner, f"p{number}", "a search")
    head = owner.trail.verify()
    tamper(owner, script)
    with pytest.raises(BrokenTrailError, match=finding):
        audit.verify(owner, str(head))


def test_verify_finds_a_tail_that_was_cut_and_has_grown_again(owner):
    look(owner, "p1")
    head = owner.trail.verify()
    tamper(owner, "DELETE FROM audit_entries")
    look(owner, "p1")
    with pytest.raises(BrokenTrailError, match="replaced"):
        owner.trail.verify(head)


def test_the_chain_cannot_be_extended_without_the_key(owner):
    look(owner, "p1")
    Trail(owner.store, "guess").append(NewEntry("eve", "cli", "view", "x", "done"))
    with pytest.raises(BrokenTrailError, match="Entry 2"):
        owner.trail.verify()


def test_redaction_keeps_the_trail_sound_and_launders_nothing(owner):
    look(owner, "p1", "nul \0 and half a pair \ud800")
    head = owner.trail.verify()
    assert owner.trail.redact(lambda entry: "gone") == 1
    assert owner.trail.verify(head) == head

    tamper(owner, "UPDATE audit_entries SET note = 'forged'")
    owner.trail.redact(lambda entry: "forged, and redacted")
    with pytest.raises(BrokenTrailError, match="note of entry 1"):
        owner.trail.verify()


WRITER = """
import sys, sqlalchemy
from forewarn.accounts.store import SqlStore
from forewarn.accounts.trail import NewEntry, Trail
store = SqlStore(sqlalchemy.make_url(sys.argv[1]))
print(flush=True), input()
store.migrate()
for n in range(40):
    Trail(store, "key").append(NewEntry("a", "cli", "view", "x", "done", [str(n)]))
"""


def test_processes_that_migrate_and_write_at_once_keep_one_chain(owner):
    command = [sys.executable, "-c", WRITER, f"sqlite:///{owner.settings.home / store.FILE}"]
    writers = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for _ in range(3)]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        writer.stdin.write(b"\n")
        writer.stdin.flush()
    for writer in writers:
        writer.communicate(timeout=180)
    assert [writer.returncode for writer in writers] == [0, 0, 0]
    assert owner.trail.verify().number == 120


def test_the_migrations_give_the_tables_and_a_newer_store_is_refused(owner):
    with owner.store.reading() as sql:
        assert compare_metadata(MigrationContext.configure(sql), tables.metadata) == []
    tamper(owner, "UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(ForewarnError, match="newer"):
        owner.store.migrate()


def test_reading_pages_through_the_trail(owner, monkeypatch):
    monkeypatch.setattr("forewarn.accounts.trail.PAGE", 2)
    for number in range(7):
        look(owner, f"p{number % 2}")
    assert audit.page(owner, audit.TrailFilter(suspect="p0"), before=7, limit=2)["number"].to_list() == [5, 3]
    assert pl.concat(audit.export(owner, audit.TrailFilter(suspect="p1")))["number"].to_list()[:3] == [2, 4, 6]


def test_the_commands_say_who_looked(cli, desk, graph):
    with graph.session() as session:
        session.run("CREATE (:Suspect {id: 'p1'})").consume()
    look(Desk(Actor("vera", frozenset({Role.VIEWER}), "web"), desk.settings), ["p1", "gone"])
    look(desk, "p2")

    first = next(csv.DictReader(io.StringIO(cli("audit", "export", "--suspect", "p1").out)))
    assert (first["actor"], first["door"], first["suspect_count"]) == ("vera", "web", "2")
    assert first["suspects"] == f"#{desk.trail.pseudonym('gone').hex()};p1"
    assert len(cli("audit", "export", "--user", "vera", "--until", "2001-01-01").out.splitlines()) == 1

    head = cli("audit", "verify").out.strip()
    cli("audit", "verify", "--head", head)
    assert "cut off" in cli("audit", "verify", "--head", "999:abc", code=1).err
