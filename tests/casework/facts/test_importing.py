import io
import re
from pathlib import Path

import pytest

from forewarn.casework.access import Actor, Desk, Role
from forewarn.casework.facts import imports, recording, uploads
from forewarn.errors import ForbiddenError, InputError, NotFoundError
from forewarn.graph.lease import hold
from forewarn.intake.case import read_records
from forewarn.intake.options import Options
from forewarn.ledger import observations, overlap, versions
from forewarn.model.records import KEYS, OBSERVATIONS, SCHEMAS
from tests.cases import random_case
from tests.casework.facts.support import MODEL, SUSPECTS, ask, calls, census, contacts, folder_of
from tests.services import wait_until


def test_import_stores_what_read_records_gives_and_twice_adds_nothing(run, graph, tmp_path):
    folder = random_case(tmp_path, 1).folder
    empty = census(graph)
    run("import", folder)
    once = census(graph), ask(graph, "MATCH (n) RETURN count(n)")
    assert "Nothing changed" in run("import", folder).out
    assert (census(graph), ask(graph, "MATCH (n) RETURN count(n)")) == once

    _, facts = read_records(folder)
    people = ["", *facts.suspects["id"]]
    stored = observations.read(graph, [row[0] for row in ask(graph, "MATCH (o:Observation) RETURN elementId(o)")])
    found = {kind: observations.to_records(kind, stored) for kind in OBSERVATIONS}
    found |= {kind: versions.in_force(graph, kind, people).select(list(SCHEMAS[kind])) for kind in KEYS}
    for kind, expected in vars(facts).items():
        assert expected.height
        assert found[kind].sort(expected.columns).equals(expected.sort(expected.columns)), kind

    run("undo", 1)
    assert [row for row in census(graph) if row[0] not in (["Channel"], ["ModelVersion"])] == empty


def test_a_bad_row_stores_nothing_of_the_folder(run, graph, tmp_path):
    before = census(graph)
    refused = run("import", folder_of(tmp_path, suspects=SUSPECTS, contacts=calls("p1 p2 1", "p1 p9 1")), code=1)
    assert re.search(r"contacts\.csv.*\n.*column b: unknown person.*\n.*line 3 \('p9'\)", refused.err)
    assert census(graph) == before


def test_skipped_rows_come_back_ready_to_mend(load, run, graph):
    load("identifiers", "suspect,identifier\np1,+447700900123")
    header = "Wann;From;To;amount\n"
    text = header + "13.01.2025;+44 7700 900123;p2;1,5\n14.01.2025;+44 7700 900123;=p3;2,5\n15.01.2025;p1;p4;1;9\n"
    options = ["--map=time=Wann", "--set=channel=calls", "--kind=contacts"]
    skipped = load("contacts", text, *options, "--skip-bad")
    assert "1 added, 2 rejected" in skipped.out
    rejected = Path(re.search(r"are in (.+)", skipped.err)[1])
    assert "14.01.2025;'+44 7700 900123;'=p3;2,5;line 3, b: unknown person" in rejected.read_text()
    assert "2 of 2 rows bad" in run("import", rejected, *options, code=1).err

    rejected.write_text(rejected.read_text().replace("'=p3", "p3").replace(";9\n", "\n"))
    run("import", rejected, *options)
    assert contacts(graph) == [("p1", "p2", 1.5), ("p1", "p3", 2.5), ("p1", "p4", 1)]


def test_an_overlap_adds_only_what_is_new_and_outlives_an_undo(load, run, graph):
    load("contacts", calls("p1 p2 1", "p1 p2 1", "p1 p2 2", "p1 p3 5"))
    second = load("contacts", calls("p1 p2 1", "p1 p2 2", "p1 p2 2", "p2 p1 2"), "--set=source=second")
    assert "2 added, 2 already stored" in second.out
    assert len(contacts(graph)) == 6
    run("undo", 2)
    assert contacts(graph) == [("p1", "p2", 1), ("p1", "p2", 2), ("p1", "p2", 2), ("p2", "p1", 2)]
    assert "already been taken back" in run("undo", 2, code=1).err
    assert "holds records" in run("undo", 1, code=1).err
    assert re.search(r"\n2,.*,contacts.csv,contacts,undone,4,", run("imports", "--format=csv").out)


def test_ids_tell_identical_rows_apart_and_make_a_post_safe_to_retry(load, desk, graph):
    def post(*ids, amount=1):
        rows = [
            {"time": "2025-01-07", "a": "p1", "b": "p2", "channel": "calls", "id": n, "amount": amount} for n in ids
        ]
        return recording.post_observations(desk, "contacts", rows)

    assert [post(*ids).tallies[0].added for ids in (["a"], ["a"], ["b", "a"], [None, None], [None] * 3)] == [
        1,
        0,
        1,
        0,
        1,
    ]
    assert "id of a stored observation but other values" in post("a", amount=2).warnings[0]
    assert len(contacts(graph)) == 4


class Killed(BaseException):
    """Passes every handler, as a kill does."""


def test_an_import_that_dies_half_way_is_taken_back_whole(load, desk, graph, tmp_path, monkeypatch):
    load("contacts", calls("p1 p2 1"))
    before = census(graph)
    spells = SUSPECTS.replace("Warrant 1", "Other") + "p5,2025-01-06,W\n"
    folder = folder_of(
        tmp_path / "more",
        suspects=spells,
        contacts=calls("p1 p2 1", "p1 p5 2", *(f"p1 p3 {n} {n}" for n in range(8, 30))),
    )

    def die(stage, share):
        if stage == "Storing contacts":
            raise Killed

    monkeypatch.setattr(overlap, "BATCH", 2)
    with pytest.raises(Killed):
        imports.import_path(desk, folder, progress=die)
    assert 1 < len(contacts(graph)) < 24

    with hold(graph, "a test") as lease:
        imports.recover(lease)
    assert census(graph) == before
    assert ask(graph, "MATCH (s:Spell {suspect: 'p1'}) RETURN s.authority") == [("Warrant 1",)]
    assert imports.list_imports(desk)[0].state == "failed"
    imports.import_path(desk, folder)
    assert len(contacts(graph)) == 24


def test_only_a_supervisor_changes_the_list_or_the_model(load, settings, tmp_path):
    analyst = Desk(Actor("ann", frozenset({Role.ANALYST}), "web"), settings)
    for folder in (
        folder_of(tmp_path / "a", suspects=SUSPECTS),
        folder_of(tmp_path / "b", MODEL.replace("0.8", "0.9")),
    ):
        with pytest.raises(ForbiddenError):
            imports.import_path(analyst, folder)
    with pytest.raises(ForbiddenError):
        recording.record(analyst, "Identifiers", {"suspect": "p1", "identifier": "x"})
    assert imports.import_path(analyst, folder_of(tmp_path / "c", contacts=calls("p1 p2 1"))).tallies[0].added == 1


def test_plain_values_pass_the_checks_of_a_file(load, desk, graph):
    def judge(**values):
        row = {"time": "2025-01-07", "suspect": "p1", "task": "Transport", "ratio": 3} | values
        return recording.record(desk, "judgements", row)

    recording.close(desk, "p2", "2025-01-06")
    for values, phrase in [({"ratio": -1}, "negative"), ({"suspect": "p2"}, "outside"), ({"ration": 1}, "'ratio'")]:
        with pytest.raises(InputError, match=phrase):
            judge(**values)
    judge()
    assert ask(graph, "MATCH (s)-[:JUDGED]->(j) RETURN s.id, j.task, j.ratio") == [("p1", "transport", 3)]

    recording.set_cell(desk, "north", ["p1", "p2"])
    recording.set_cell(desk, "north", ["p1", "p3"], "generic")
    named = ask(graph, "MATCH (s)-[:NAMED_IN]->(c) RETURN s.id, c.profile ORDER BY s.id")
    assert named == [("p1", "generic"), ("p3", "generic")]


def test_an_upload_is_previewed_mapped_and_imported(services, load, desk, settings, graph):
    token = uploads.upload(
        desk, "C:\\exports\\week 2.csv", io.BytesIO(b"time,x,b\n2025-01-07,p1,p2\n2025-01-07,p9,p2\n")
    ).token
    unmapped = uploads.preview(desk, token, Options())
    assert (unmapped.columns, unmapped.mapped) == (["time", "x", "b"], {"time": 1, "b": 3})
    assert (unmapped.missing, unmapped.error) == (["a", "channel"], None)
    options = Options(map={"a": "2"}, set={"channel": "calls"})
    assert uploads.preview(desk, token, options).understood["Caller or sender"].to_list() == ["p1", "p9"]
    with pytest.raises(NotFoundError):
        uploads.preview(Desk(Actor("ann", frozenset({Role.ANALYST}), "web"), settings), token, options)

    uploads.start(desk, token, options)
    assert "week 2.csv: 1 of 2 rows bad" in wait_until(lambda: uploads.result(desk, token), "the refusal").error
    uploads.start(desk, token, options, skip_bad=True)
    result = wait_until(lambda: uploads.result(desk, token), "the import")
    assert b"p9" in b"".join(imports.rejected_rows(desk, result.import_id, *result.rejected))
    assert contacts(graph) == [("p1", "p2", 1)]


def test_an_old_list_that_reopens_someone_is_warned_of(run, tmp_path):
    folder = folder_of(tmp_path, suspects=SUSPECTS)
    run("import", folder)
    run("close", "p1")
    assert "1 row put someone who had been closed back on the list" in run("import", folder).err
