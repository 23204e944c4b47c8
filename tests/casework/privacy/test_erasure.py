import csv
import gzip
import json
import re
import shutil
from importlib.resources import files

import pytest

from forewarn.casework.access import Role, use_case
from forewarn.casework.analysis import queries
from forewarn.casework.decisions import alerts
from forewarn.casework.facts import corrections, drop, home_files, imports, recording
from forewarn.casework.privacy import erasure, restriction, scrub
from forewarn.casework.privacy.mentions import Mentions
from forewarn.casework.running import runs
from forewarn.casework.views import observations
from forewarn.intake.options import Options
from tests.cases import Case, random_case
from tests.casework.privacy.support import ask, assert_same, everything, load, numbers, rewrite, without
from tests.services import empty, wait_until

# In the example, p2 is in the declared cell and s12 in the one that nobody declared.
ID, NAME, PHONE, MAIL = "qv-4471", "Quillón Varrow", "+447700900461", "heron88@example.org"
TRACE = re.compile(rb"qv-447|quill|varrow|7700 ?900 ?461|heron88|marsh ?hawk", re.IGNORECASE)
EXPORTS = ("ties", "suspects", "cells", "alerts")


@use_case("tests.search", Role.VIEWER, "search", about="hits", noting="text")
def search(desk, text, hits):
    pass


def example(folder, suspect):
    """The example, in which one person has an id, a name and identifiers that nothing else resembles."""
    shutil.copytree(files("forewarn") / "example", folder)
    case = Case(folder, 10)

    def renamed(kind, row):
        if kind == "suspects" and row["id"] == suspect:
            row["name"] = NAME
        return {column: ID if value == suspect else value for column, value in row.items()}

    rewrite(case, renamed)
    return case


def leave_traces(desk, case, folder):
    """Mentions the person wherever a user can."""
    recording.record(desk, "identifiers", [{"suspect": ID, "identifier": one} for one in (PHONE, MAIL)])
    recording.enrol(desk, "qv-4472", "invented", {"name": "Marsh Hawk", "opened": "2026-01-05"})
    corrections.merge(desk, "qv-4472", ID, f"{NAME} goes by Marsh Hawk")
    recording.correct(desk, "suspects", {"id": "p1"}, {"authority": f"seen with {NAME}"})
    recording.correct(desk, "suspects", {"id": "p1"}, {"authority": "seen with VARROW, Quillon"})
    recording.record(
        desk, "coverage", {"stream": "calls", "status": "outage", "from": "2026-03-02", "suspect": "p1", "other": ID}
    )
    extract = folder / "quillon_varrow.csv"
    extract.write_text(
        "time,a,b,channel\n2026-02-03T10:00,07700 900461,p1,calls\n2026-02-03T11:00,07700 900461,unlisted,calls\n"
    )
    imports.import_path(desk, extract, Options(kind="contacts"), skip_bad=True)
    corrections.retract(desk, ID, observations.table(desk, ID)["number"][0], f"not {MAIL} after all")
    imports.save_mapping(desk, "theirs", Options(kind="contacts", set={"a": PHONE}))
    imports.save_mapping(desk, "usual", Options(kind="contacts"))
    (home_files.folder(desk.settings, "imported") / "old.csv.gz").write_bytes(gzip.compress(extract.read_bytes()))
    (home_files.folder(desk.settings, "imported") / "other.csv").write_text("a,b\np1,p3\n")
    (drop.drop_folder(desk.settings) / "quillon varrow.csv").write_text(f"who\n{NAME}\n")
    desk.settings.values["FOREWARN_DROP_SETTLE_SECONDS"] = "1"
    wait_until(lambda: drop.import_dropped(desk) or "file" in [one.kind for one in alerts.page(desk)], "a refusal")
    search(desk, "quillan varow", [ID])
    search(desk, "varrow junior", [])
    queries.run_query(desk, "MATCH (i:Identifier {identifier: $phone}) RETURN count(*)", {"phone": "07700900461"})
    queries.save_query(desk, "mine", "MATCH (s) WHERE s.name CONTAINS 'Varrow' RETURN s")
    runs.update(desk, case.until)


def assert_reported(cli, desk, case):
    """The subject report holds every kind of record that names the person."""
    report = json.loads(cli("report", ID).out)

    held = report["facts"] | report["assessments"]
    naming = {label for text in everything(desk) if f'"{ID}"' in text for label in json.loads(text)[0]}
    assert naming - {"Observation", "Lead"} <= held.keys()
    with (case.folder / "contacts.csv").open() as file:
        assert len(held["Contact"]) + len(held["Withdrawn"]) >= sum(ID in line for line in file) + 1
    assert {one["identifier"] for one in held["Identifier"]} == {PHONE, MAIL, "qv-4472"}
    assert [one["slice"] for one in held["Assessment"]] == list(range(1, 11))


def informed(kind, row):
    return row | {"source": f"told by {NAME}"} if kind == "activities" else row


@pytest.fixture
def home(cli):
    yield cli.home
    shutil.rmtree(cli.home / "files", ignore_errors=True)


@pytest.mark.parametrize("suspect", ["p2", "s12"])
@pytest.mark.drill
def test_erasure_leaves_no_trace_and_the_numbers_of_a_case_that_never_held_them(cli, home, desk, tmp_path, suspect):
    case = example(tmp_path / "case", suspect)
    rewrite(case, informed)
    load(desk, case)
    leave_traces(desk, case, tmp_path)
    assert ask(desk, "MATCH (alert:Alert) WHERE $id IN alert.members RETURN count(*) > 0", id=ID) == [[True]]
    assert_reported(cli, desk, case)
    head = cli("audit", "verify").out.strip()

    cli("erase", ID, "--reason", "why not", input="n\n", code=1)
    assert "Warning" not in cli("erase", ID, "--reason", f"{NAME} was listed in error", "--yes").err

    assert [text for text in everything(desk) if TRACE.search(text.encode())] == []
    for command in [*(("export", kind, "--history") for kind in EXPORTS), ("audit", "export")]:
        assert not TRACE.search(cli(*command).out.encode()), command
    kept = [path for path in home.rglob("*") if path.is_file() and not path.is_relative_to(home / "neo4j" / "data")]
    assert [path for path in kept if TRACE.search(bytes(path) + path.read_bytes())] == []
    assert sorted(path.name for path in (home / "files").rglob("?*.*") if path.is_file()) == ["other.csv", "usual.json"]

    cli("audit", "verify", "--head", head)
    assert "erasure.erase,done" in cli("audit", "export", "--suspect", ID).out
    assert "reason: [erased] was listed in error" in cli("audit", "export").out

    found, alerts = numbers(desk), ask(desk, ALERTS)
    empty(desk.settings)
    rewrite(case, without(ID))
    load(desk, case)
    assert_same(found, numbers(desk))
    assert alerts == ask(desk, ALERTS)


ALERTS = (
    "MATCH (a:Alert) WHERE a.members <> [] AND a.undermined IS NULL RETURN a.rule, a.members ORDER BY a.rule, a.members"
)


def test_an_erasure_that_is_cut_short_hides_the_person_and_can_be_finished(cli, desk, tmp_path, monkeypatch):
    load(desk, example(tmp_path / "case", "p2"))
    recording.enrol(desk, "namesake", "invented", {"name": NAME})
    with monkeypatch.context() as patch:
        patch.setattr(scrub, "_blank_graph", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            erasure.erase(desk, ID, "in error")
    assert ID not in cli("export", "suspects").out

    assert erasure.erase(desk, ID, "in error").warnings == [
        "The name or an identifier also stands in the name of suspect namesake, which was kept."
    ]
    assert [text for text in everything(desk) if ID in text] == []
    assert "no suspect" in cli("erase", ID, "--reason", "again", "--yes", code=1).err


@pytest.mark.drill
def test_restriction_keeps_the_facts_hides_the_person_and_can_be_lifted(cli, desk, tmp_path):
    case = random_case(tmp_path, 3)
    load(desk, case)
    before, facts = numbers(desk), json.loads(cli("report", "p1").out)["facts"]

    assert "Give a reason" in cli("restrict", "p1", "--reason", " ", code=1).err
    cli("restrict", "p1", "--reason", "accuracy contested")
    restricted = numbers(desk)
    assert "p1" in cli("restrict").out
    assert "p1" not in "".join(cli("export", kind, "--history").out for kind in EXPORTS)
    report = json.loads(cli("report", "p1").out)
    assert (report["restricted"], report["facts"]) == (True, facts)
    assert report["assessments"].keys() <= {"Suspect", "Alert", "CellEvent"}
    assert "reason: accuracy contested" in [entry["note"] for entry in report["trail"]]

    cli("restrict", "p1", "--lift", "--reason", "settled")
    assert_same(numbers(desk), before)

    empty(desk.settings)
    rewrite(case, without("p1"))
    load(desk, case)
    assert_same(restricted, numbers(desk))


def test_a_passed_review_date_is_flagged_in_every_export(cli, desk, tmp_path):
    case = example(tmp_path / "case", "p2")
    dates = {ID: "2026-01-31", "p3": "2999-01-01"}
    rewrite(case, lambda kind, row: row | {"review_by": dates.get(row["id"], "")} if kind == "suspects" else row)
    load(desk, case)

    assert [line.split(",")[0] for line in cli("reviews", "--format", "csv").out.splitlines()] == ["id", ID]
    for kind in EXPORTS:
        rows = list(csv.DictReader(cli("export", kind, "--history").out.splitlines()))
        flagged = [row["review_overdue"] in (ID, "true") for row in rows]
        assert any(flagged)
        assert flagged == [ID in "".join(row.get(column, "") for column in ("id", "a", "b", "members")) for row in rows]

    restriction.restrict(desk, ID, "contested")
    assert ID not in cli("reviews").out


@pytest.mark.parametrize(
    ("text", "blanked"),
    [
        ("QUILLON  varrow's car", "[erased]'s car"),
        ("Varrow, Quillo\u0301n", "[erased]"),
        ("rang (07700) 900-461 twice", "rang ([erased] twice"),
        ("mail Heron88@Example.org.", "mail [erased]."),
        ("Quillon Varrowby rang 07700 900462", "Quillon Varrowby rang 07700 900462"),
    ],
)
def test_a_mention_is_found_however_it_is_spelled(text, blanked):
    assert Mentions([NAME, PHONE, MAIL]).blank(text) == blanked
