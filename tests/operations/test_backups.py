import csv
import io
import json
import zipfile
from pathlib import Path

import pytest

from forewarn.casework.access import Desk
from forewarn.casework.admin import logins, users
from forewarn.casework.facts import imports
from forewarn.casework.privacy import restriction
from forewarn.casework.running.backups import FORMAT, back_up
from forewarn.graph.dump import Restoration
from forewarn.graph.migrations import migrations
from forewarn.local.home import store_settings
from forewarn.settings import Settings
from tests.casework.facts.support import SUSPECTS, folder_of
from tests.operations.make_backup_fixture import PASSWORD, WEEK_10
from tests.operations.scene import BEFORE
from tests.operations.support import TABLES, assert_rows, assert_same, cypher, exports
from tests.services import empty, start

ODD = """
MATCH (s:Suspect) WITH s LIMIT 1
CREATE (s)-[:`ODD TYPE` {at: datetime('2025-10-26T02:30+01:00[Europe/Copenhagen]')}]->(:`Odd``Label` {
  z: datetime({epochMillis: 1}), times: [datetime({epochMillis: 2})], day: date('2025-01-02'), none: [],
  whole: 1, fraction: 1.0, large: 9007199254740993, endless: -1 / 0.0, text: $text, packed: $packed
})
"""


def contents(graph):
    """Every node and relationship with the type of each value, less the lease's passing marks."""

    def described(name):
        return (
            f"COLLECT {{ UNWIND keys({name}) AS key WITH key WHERE key <> 'turn' ORDER BY key "
            f"RETURN [key, valueType({name}[key]), {name}[key], toStringOrNull({name}[key])] }}"
        )

    nodes = cypher(graph, f"MATCH (n) RETURN COLLECT {{ UNWIND labels(n) AS l RETURN l ORDER BY l }}, {described('n')}")
    links = cypher(graph, f"MATCH (a)-[r]->(b) RETURN type(r), {described('r')}, {described('a')}, {described('b')}")
    return sorted(map(repr, nodes + links))


def rewritten(backup, **changes):
    """A copy of the backup whose manifest says otherwise."""
    copy = backup.with_name("rewritten.zip")
    with zipfile.ZipFile(backup) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, json.dumps(json.loads(content) | changes) if name == "forewarn.json" else content)
    return copy


@pytest.fixture
def backup(cli, case, tmp_path):
    """The shared home holds the case, unscored, and this is its backup."""
    cli("import", case.folder)
    cli("backup", tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


@pytest.mark.drill
def test_a_new_home_restored_from_a_backup_is_the_same(undisturbed, cli, desk, case, offline_cli, tmp_path):
    cli("import", case.folder)
    cli("update", "--until", case.end_of(BEFORE))
    cli("preview", case.folder / "contacts.csv", "--set", "source=feed", "--save-mapping", "kept")
    users.add_user(desk, "ann", PASSWORD, ["analyst"])
    cypher(desk.graph, ODD, text="'\"\\\n\u2028 Zoë 😀", packed=b"\x00\xff")
    exported, trail, before = exports(cli), cli("audit", "export").out, contents(desk.graph)
    cli("backup", tmp_path / "backup.zip")
    assert (tmp_path / "backup.zip").stat().st_mode & 0o077 == 0

    offline_cli("restore", tmp_path / "backup.zip")
    offline_cli("up")

    restored = Settings(offline_cli.home, {}).reloaded()
    assert contents(Desk.local(restored).graph) == before
    assert exports(offline_cli) == exported
    assert offline_cli("audit", "export").out.startswith(trail)
    assert "kept" in offline_cli("mappings").out
    assert logins.log_in(restored, "ann", PASSWORD)
    offline_cli("update", "--until", case.until)
    assert_same(exports(offline_cli), undisturbed)
    offline_cli("audit", "verify")


def test_a_home_in_use_is_left_untouched(backup, cli, graph, desk):
    before = contents(graph)
    assert "already holds a case" in cli("restore", backup, code=1).err
    assert contents(graph) == before
    empty(desk.settings)
    users.add_user(desk, "ann", PASSWORD, ["analyst"])
    assert "already has accounts" in cli("restore", backup, code=1).err


def test_a_newer_or_damaged_backup_is_refused_before_anything_starts(backup, offline_cli):
    for newer in ({"format": FORMAT + 1}, {"graph_format": 999}, {"accounts_revision": "9999"}):
        assert "newer Forewarn" in offline_cli("restore", rewritten(backup, **newer), code=1).err
    whole = backup.read_bytes()
    for damaged in (b"", whole[: len(whole) // 2], whole[:500] + bytes(20) + whole[520:]):
        backup.write_bytes(damaged)
        assert "not a whole Forewarn backup" in offline_cli("restore", backup, code=1).err
    assert not offline_cli.home.exists()


def test_a_graph_from_a_newer_version_is_refused_untouched(cli, graph, case):
    cypher(graph, "MATCH (store:Store) SET store.format = 999")
    before = contents(graph)
    for command in (["up"], ["migrate"], ["import", case.folder], ["update"], ["export", "ties"]):
        assert "upgrade Forewarn" in cli(*command, code=1).err
    assert contents(graph) == before


def test_an_interrupted_restore_is_never_used_and_can_be_run_again(backup, cli, graph, settings):
    before = contents(graph)
    empty(settings)
    Restoration(graph).begin()
    cypher(graph, "CREATE (:Suspect {id: 'left over'})-[:DID]->(:Observation)")
    cli("export", "suspects", code=1)
    assert "restore into this graph has not finished" in cli("up", code=1).err
    cli("restore", backup)
    assert contents(graph) == before


def test_a_backup_never_overwrites_another_kind_of_file(cli, tmp_path):
    (tmp_path / "notes.txt").write_text("notes")
    assert "is not a backup" in cli("backup", tmp_path / "notes.txt", code=1).err
    assert "No such file" in cli("backup", tmp_path / "absent/backup.zip", code=1).err
    assert [file.read_text() for file in tmp_path.iterdir()] == ["notes"]


@pytest.mark.drill
@pytest.mark.parametrize("number", migrations())
def test_a_backup_of_every_format_opens_and_can_be_updated(number, cli, settings):
    fixture = Path(__file__).with_name(f"format-{number}.zip")
    try:
        cli("restore", fixture)
        with zipfile.ZipFile(fixture) as archive:
            for table in TABLES:
                expected = list(csv.DictReader(io.StringIO(archive.read(f"expected/{table}.csv").decode())))
                found = list(csv.DictReader(io.StringIO(cli("export", table).out)))
                assert expected
                assert_rows(found, expected)
        assert logins.log_in(Settings.load(), "ann", PASSWORD)
        cli("audit", "verify")
        assert "Published slice 10" in cli("update", "--until", WEEK_10).out
    finally:
        # The shared home takes its own key back.
        store_settings(settings.home, {"FOREWARN_AUDIT_KEY": settings.require("AUDIT_KEY")})
        empty(settings)
        start(settings.home)


def test_a_backup_holds_the_restricted_too(desk, tmp_path):
    imports.import_path(desk, folder_of(tmp_path / "case", suspects=SUSPECTS))
    restriction.restrict(desk, "p1", "Contested.")
    back_up(desk, tmp_path / "backup")
    with zipfile.ZipFile(tmp_path / "backup") as archive:
        assert b"Warrant 1" in archive.read("nodes.jsonl")
