"""Assigning, notes and the news, through the three doors. The tests share one case, and run in order."""

import csv
import io
import json
import shutil
from datetime import timedelta

import pytest

import forewarn
from forewarn.accounts import looks
from forewarn.accounts import users as accounts
from forewarn.casework.access import Desk
from forewarn.casework.admin import users
from forewarn.casework.decisions import alerts
from forewarn.casework.facts import corrections, imports, recording
from forewarn.casework.handover import assignment, news, notes
from forewarn.casework.operations import membership
from forewarn.casework.privacy import erasure, restriction, retention, subject_report
from forewarn.casework.running import runs
from forewarn.casework.stale import StaleError
from forewarn.errors import ForbiddenError, InputError, NotFoundError
from tests.services import Cli
from tests.web.support import MARKUP, PASSWORD, UNTIL, Visitor, read_rows

QUIET = ["s34", "s35", "s36", "s37"]
LATE = [
    {"time": f"2026-{day}", "suspect": suspect, "observable": what}
    for suspect in QUIET
    for day in ("02-10", "02-17", "02-24", "03-03")
    for what in ("site_visit", "rented_vehicle", "met_radicals", "sold_assets", "met_dealer")
]


def at(owner, name, door="web"):
    return Desk(accounts.get(owner.store, name).at(door), owner.settings)


def alert_on(owner, suspect):
    return min(alerts.page(owner, None, suspect), key=lambda one: len(one.members)).id


def texts(desk, kind, subject):
    return [note.text for note in notes.on(desk, kind, subject)]


def names(folder):
    return {row["id"]: row["name"] for row in read_rows(folder / "suspects.csv")}


def threats(folder):
    return {row["id"]: row["threat"] for row in forewarn.assess(folder, UNTIL).suspects.sort("slice").to_dicts()}


def test_an_alert_is_handed_over_through_each_door_and_keeps_its_history(app, owner):
    alert, analyst = alert_on(owner, "p1"), Visitor(app, "analyst")
    token = {"Authorization": f"Bearer {users.issue_token(owner, 'test', owner='supervisor')}"}
    before = assignment.stamp(None)

    assert analyst.post(f"/alerts/{alert}/assignee", assignee="supervisor", note=MARKUP, seen=before).status_code == 303
    assert [one["id"] for one in analyst.get("/api/v1/news", headers=token).json["mine"]] == [alert]
    with pytest.raises(StaleError, match="now assigned to supervisor"):
        assignment.assign(at(owner, "all"), alert, "all", seen=before)
    analyst.client.post(f"/api/v1/alerts/{alert}/assignee", json={"assignee": "Analyst"}, headers=token)
    alerts.decide(at(owner, "analyst"), alert, "confirmed", "Worth a look.")
    assert [one.id for one in news.look(at(owner, "analyst")).mine] == [alert]
    assert [one.id for one in alerts.page(owner, None, assignee="analyst")] == [alert]
    alerts.decide(at(owner, "all"), alert, "dismissed", "Explained.")
    assert news.look(at(owner, "analyst")).mine == []
    cli = Cli(owner.settings.home)
    cli("alerts", "assign", alert, "--nobody")

    history = list(csv.DictReader(io.StringIO(cli("notes", "list", "alert", alert, "--format", "csv").out)))
    assert [(row["event"], row["by"], row["assignee"] or row["text"]) for row in history] == [
        ("raised", "", ""),
        ("assigned", "analyst", "supervisor"),
        ("", "analyst", MARKUP),
        ("assigned", "supervisor", "analyst"),
        ("confirmed", "analyst", "Worth a look."),
        ("dismissed", "all", "Explained."),
        ("unassigned", owner.actor.name, ""),
    ]
    page = analyst.get(f"/notes/alert/{alert}").text
    assert ("Worth a look." in page, "&lt;img" in page, MARKUP in page) == (True, True, False)
    assert all(
        "onerror" not in entry.note for entry in owner.trail.read() if entry.use_case.startswith(("notes", "ass"))
    )


def test_only_the_author_or_a_supervisor_removes_a_note(owner):
    with pytest.raises(InputError, match="from 1 to 10,000"):
        notes.add(owner, "cell", "paper", " \n")
    others, own = (notes.add(at(owner, name), "cell", "paper", name).id for name in ("all", "analyst"))
    with pytest.raises(ForbiddenError):
        notes.remove(at(owner, "analyst"), others)
    notes.remove(at(owner, "analyst"), own)
    assert texts(owner, "cell", "paper") == ["all"]
    notes.remove(at(owner, "supervisor"), others)
    assert texts(owner, "cell", "paper") == []


def test_the_overview_tells_what_a_late_record_changed(app, owner, folder, tmp_path, monkeypatch):
    viewer = Visitor(app, "viewer")
    assert "New alerts" in viewer.get("/").text
    viewer.post("/news/seen")
    assert "Nothing is new" in viewer.get("/").text

    added = recording.post_observations(owner, "activities", LATE)
    runs.update(owner, UNTIL)
    viewer.post("/news/seen")  # from the page that was opened before, so it must not clear this

    rows = [*read_rows(folder / "activities.csv"), *LATE]
    with (shutil.copytree(folder, tmp_path / "late") / "activities.csv").open(
        "w", newline="", encoding="utf-8"
    ) as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
    before, after = threats(folder), threats(tmp_path / "late")
    assert all(after[one] - before[one] > 0.5 for one in QUIET)
    found = news.look(at(owner, "viewer"))
    assert {move.person.id: (move.before, move.after) for move in found.revised} == {
        one: (pytest.approx(before[one]), pytest.approx(after[one])) for one in QUIET
    }
    assert {alert.subject for alert in found.raised if alert.kind == "suspect"} == set(QUIET)
    for _ in range(2):
        assert "Late or corrected records moved 4 published threats" in viewer.get("/").text
    assert Cli(owner.settings.home)("news").out.count("revised") == 4

    with monkeypatch.context() as patch:
        patch.setattr(looks, "VISIT", timedelta())
        assert "Nothing is new" in viewer.get("/").text

    imports.undo_import(owner, added.id, "a test")
    runs.update(owner, UNTIL)
    found = news.look(at(owner, "viewer"))
    assert {move.person.id: move.after for move in found.revised} == {one: pytest.approx(before[one]) for one in QUIET}
    assert notes.on(owner, "alert", alert_on(owner, QUIET[0]))[-1].event == "undermined"
    assert "undermined" in {note.event for note in found.notes}
    assert news.look(at(owner, "viewer", "api")).revised == []  # up and down again, for one who saw neither


def test_moves_are_told_from_the_slice_last_seen(owner, reference):
    reader, latest = at(owner, "all", "api"), max(row["slice"] for row in reference.suspects)
    mark = looks.look(owner.store, reader.actor, looks.Mark(None, 3))
    looks.clear(owner.store, reader.actor)
    then, now = ({row["id"]: row["threat"] for row in reference.suspects if row["slice"] == n} for n in (3, latest))
    expected = {one: (then.get(one), now[one]) for one in now if abs(now[one] - then.get(one, 0)) >= 0.1}
    assert (mark.slice, len(expected) > 3) == (2, True)
    assert {move.person.id: (move.before, move.after) for move in news.look(reader).moved} == {
        one: pytest.approx(pair) for one, pair in expected.items()
    }


def test_a_note_is_hidden_with_anyone_whom_it_names_and_an_alert_goes_only_to_who_sees_it(owner, folder):
    name = names(folder)["p2"]
    users.add_user(owner, "alder", PASSWORD, ["analyst"], ["Alder"])
    membership.set_operations(owner, "p2", ["Birch"])
    alder = at(owner, "alder")
    for text in (f"Met {name.upper()}.", "Met p2.", "Rang 020 7946 0123."):
        notes.add(owner, "suspect", "s31", text)
    assert [note.mentions for note in notes.on(owner, "suspect", "s31")] == [["p2"], ["p2"], ["007"]]
    assert texts(alder, "suspect", "s31") == ["Rang 020 7946 0123."]
    assert [note.text for note in news.look(alder).notes if note.kind == "suspect"] == ["Rang 020 7946 0123."]
    # Writing a name must not tell whether it is on the list.
    assert notes.add(alder, "suspect", "s32", f"Who is {name}?").mentions == []
    assert texts(alder, "suspect", "s32") == [f"Who is {name}?"]

    for user, said in (("alder", "cannot see this alert"), ("viewer", "no analyst"), ("nobody", "no analyst")):
        with pytest.raises(InputError, match=said):
            assignment.assign(owner, alert_on(owner, "p2"), user)


def test_notes_follow_a_merge_and_its_undoing(owner):
    notes.add(owner, "suspect", "s38", "On the duplicate.")
    corrections.merge(owner, "s38", "s39")
    assert texts(owner, "suspect", "s39") == ["On the duplicate."]
    corrections.unmerge(owner, "s38")
    assert (texts(owner, "suspect", "s38"), texts(owner, "suspect", "s39")) == (["On the duplicate."], [])


def test_the_subject_report_restriction_and_erasure_reach_notes(owner, folder):
    name, alert = names(folder)["p2"], alert_on(owner, "p2")
    surname = name.split()[-1]
    notes.add(owner, "suspect", "p2", "On them.")
    notes.add(owner, "alert", alert, "On their alert.")
    notes.add(owner, "cell", "paper", f"{surname} drives.")
    theirs = {"On them.", "On their alert.", f"{surname} drives.", f"Met {name.upper()}.", "Met p2.", f"Who is {name}?"}
    held = subject_report.subject_report(owner, "p2")["notes"]
    assert {note["text"] for note in held if "event" not in note} == theirs

    restriction.restrict(owner, "p2", "a test")
    with pytest.raises(NotFoundError):
        notes.on(owner, "suspect", "p2")
    assert (texts(owner, "suspect", "s32"), texts(owner, "cell", "paper")) == ([], [])
    assert theirs.isdisjoint(note.text for note in news.look(at(owner, "supervisor")).notes)

    erasure.erase(owner, "p2", "a test")
    assert texts(owner, "suspect", "s31") == ["Met [erased].", "Met [erased].", "Rang 020 7946 0123."]
    assert (texts(owner, "suspect", "s32"), texts(owner, "cell", "paper")) == (
        ["Who is [erased]?"],
        ["[erased] drives."],
    )
    with owner.graph.session() as session:
        left = json.dumps(session.run("MATCH (n:Note|Revision) RETURN properties(n)").value(), default=str)
    assert [word for word in ('"p2"', surname, "On them", "On their alert") if word in left] == []


def test_retention_takes_old_notes_but_those_on_an_alert_that_stays(owner):
    runs.update(owner, "2026-06-01")
    kept, decided = alert_on(owner, "p3"), alert_on(owner, "s31")
    alerts.decide(owner, decided, "dismissed", "Withdrawn.")
    for kind, subject in (("alert", kept), ("suspect", "s33")):
        notes.add(owner, kind, subject, "Old.")
    with owner.graph.session() as session:
        session.run("MATCH (note:Note) SET note.at = datetime('2026-01-06')").consume()
    notes.add(owner, "suspect", "s33", "New.")
    expected = retention.dry_run(owner, timedelta(days=1)).removed["notes"]
    assert retention.apply(owner, timedelta(days=1)).removed["notes"] == expected > 0
    assert (texts(owner, "suspect", "s33"), texts(owner, "alert", kept)) == (["New."], [None, "Old."])
    with owner.graph.session() as session:
        orphans = "MATCH (n:Note {kind: 'alert'}) WHERE NOT EXISTS { (:Alert {id: n.subject}) } RETURN count(n)"
        assert session.run(orphans).value() == [0]
