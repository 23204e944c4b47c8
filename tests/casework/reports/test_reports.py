"""Grades, events, explanations, dismissals and stopped feeds, through the commands and the workers."""

import tomllib
from datetime import date

import pytest

from forewarn.casework.privacy import erasure
from forewarn.casework.reports import events, sources
from forewarn.casework.views import suspects
from tests.cases import assert_agrees, write_case
from tests.casework.facts.support import ask
from tests.engine.support import rows_of, small_model
from tests.services import Cli

WEIGHTS = {"A": 1, "C": 0.5, "E": 0.1}
MODEL = small_model(date(2026, 1, 1)) | {"grades": {"ungraded": 1, "weights": WEIGHTS}, "dismissals": {}, "feeds": {}}
PEOPLE = [{"id": name, "opened": "2026-01-01", "authority": "invented"} for name in "pqrs"]


def seen(day, source="owl", grade="A", event="", who="p", hour=12):
    time = f"2026-01-{day:02}T{hour:02}:00"
    return {"time": time, "suspect": who, "observable": "visit", "source": source, "grade": grade, "event": event}


@pytest.fixture
def folder(tmp_path):
    def write(model=MODEL, slices=8, **files):
        return write_case(tmp_path / str(len(list(tmp_path.iterdir()))), model, slices, suspects=PEOPLE, **files)

    return write


@pytest.fixture
def agrees(cli, folder):
    """Updates to slice 8, and holds the scores against the reference's for a case with just these files."""

    def check(**files):
        case = folder(**files)
        cli("update", "--until", case.until)
        assert_agrees(case.reference(), suspects=rows_of(cli("export", "suspects", "--history")))

    return check


def table(cli, *command):
    return rows_of(cli(*command, "--format", "csv"))


def test_every_correction_of_reports_replays_to_the_reference(cli, desk, folder, agrees):
    late, early = seen(4, "wren", "C", "e", hour=0), seen(3, "owl", "C", "e", hour=23)
    twins = [seen(6, "owl", "C"), seen(6, "wren", "C")]
    cli("import", folder(activities=[late, twins[0]]).folder)
    agrees(activities=[late, twins[0]])
    assert "rests on one source" not in cli("explain", "suspect", "p").out

    # A later file moves the event a slice back, and its second source of the same moment is kept.
    assert "1 row may repeat" in cli("import", folder(activities=[early, late, twins[1]]).folder).err
    agrees(activities=[early, late, *twins])
    assert [row["source"] for row in table(cli, "events", "of", "p") if row["group"] == "3"] == ["owl", "wren"]
    assert [(event.counted, len(event.reports)) for event in events.of_suspect(desk, "p").items] == [
        (0.5, 1),
        (0.5, 1),
        (0.75, 2),
    ]

    numbers = [row["number"] for row in table(cli, "events", "repeats")]
    cli("events", "join", "p", *numbers)
    assert "0 added" in cli("import", folder(activities=twins).folder).out
    joined = [row | {"event": "joined"} for row in twins]
    cli("sources", "regrade", "WREN", "A", "--reason", "proved right")
    agrees(activities=[early, late | {"grade": "A"}, joined[0], joined[1] | {"grade": "A"}])

    cli("events", "part", "p", *numbers)
    assert table(cli, "events", "repeats") == []
    cli("sources", "take-back", sources.listed(desk)[1].regradings[0].number)
    cli("sources", "regrade", "wren", "E", "--from", "2026-01-04", "--reason", "turned")
    cli("innocent", "add", "p", "visit", "--from", "2026-01-02", "--reason", "delivers there")
    cli("innocent", "end", "p", "visit", "--at", "2026-01-04")
    explained = {"stream": "visit", "status": "explained", "suspect": "p", "from": "2026-01-02", "to": "2026-01-04"}
    agrees(activities=[early, late, twins[0], twins[1] | {"grade": "E"}], coverage=[explained])
    said = cli("explain", "suspect", "p").out
    assert "rests on one source, owl" in said
    assert "innocent explanation from 2 Jan 2026 to 4 Jan 2026, and counts neither way: delivers there." in said


def test_a_later_file_fills_in_what_a_stored_report_lacked(settings, graph, folder):
    run = Cli(settings.home)
    run("import", folder(activities=[seen(1, "", ""), seen(2)]).folder)
    assert "another grade" in run("import", folder(activities=[seen(1, event="e"), seen(2, grade="E")]).folder).err
    stored = ask(graph, "MATCH (a:Activity) RETURN a.source, a.grade, a.event ORDER BY a.at")
    assert stored == [("owl", "A", "e"), ("owl", "A", None)]


def test_a_column_that_holds_kinds_of_event_is_warned_of(settings, folder):
    case = folder(activities=[seen(day, event="sighting") for day in (1, 2, 6, 7)])
    assert "2 rows came over 3 days after" in Cli(settings.home)("import", case.folder).err


def test_a_model_must_know_the_stored_grades(settings, folder, tmp_path):
    run, old = Cli(settings.home), folder(small_model(date(2026, 1, 1)), activities=[seen(1, grade="so-so"), seen(2)])
    run("import", old.folder)
    assert "Upgrade the model" in run("sources", "regrade", "owl", "E", "--reason", "lied", code=1).err
    (file := tmp_path / "new.toml").write_text(run("model", "upgrade", old.folder / "model.toml").out)
    mend = run("model", "set", file, code=1).err.partition("as in: ")[2]
    assert tomllib.loads(mend) == {"weights": {"so-so": 0.5}}
    file.write_text(file.read_text().replace("[grades]\n", f"[grades]\n{mend}"))
    run("model", "set", file)
    assert "no grade of the model" in run("sources", "regrade", "owl", "Z", "--reason", "lied", code=1).err
    assert "Did you mean 'owl'" in run("sources", "regrade", "owls", "E", "--reason", "lied", code=1).err


def test_an_erasure_keeps_two_sources_and_two_events_apart(settings, desk, graph, tmp_path):
    people = [*PEOPLE, {"id": "x", "name": "Teal Square", "opened": "2026-01-01", "authority": "invented"}]
    named = [seen(1, "Teal Square", "C", "met Teal Square"), seen(1, "[erased]", "C", "met Teal Square")]
    case = write_case(tmp_path, MODEL, 1, suspects=people, activities=[*named, seen(2, event="met [erased]")])
    Cli(settings.home)("import", case.folder)
    erasure.erase(desk, "x", "asked to be")
    assert [event.counted for event in events.of_suspect(desk, "p").items] == [1, 0.75]
    assert "Teal" not in str(ask(graph, "MATCH (a:Activity) RETURN properties(a)"))


def test_retention_takes_an_event_whole(cli, graph, folder):
    reports = [seen(2, event="e", hour=23), seen(3, "wren", event="e", hour=0), seen(3, "lark")]
    case = folder(MODEL | {"candidates": {"window": 2}}, 4, activities=reports)
    cli("import", case.folder)
    cli("update", "--until", case.until)
    cli("retention", "run", "--keep", "1d", "--yes")
    cli("import", case.folder)
    assert ask(graph, "MATCH (a:Activity) RETURN a.source") == [("lark",)]


def test_a_dismissed_alert_returns_on_material_growth_alone(cli, folder):
    def alerts_after(slices, *reports):
        case = folder(slices=slices, activities=list(reports))
        cli("import", case.folder)
        cli("update", "--until", case.until)
        return table(cli, "alerts", "--suspect", "p")

    (first,) = alerts_after(3, *(seen(day, hour=hour) for day in (1, 2, 3) for hour in (9, 18)))
    assert "rests on one source" in first["summary"]
    cli("alerts", "dismiss", first["id"], "--reason", "a surveyor")
    assert alerts_after(4, seen(4), *(seen(4, "wren", "E", hour=hour) for hour in range(5))) == []
    (back,) = alerts_after(5, seen(5, hour=9), seen(5, hour=18))
    assert (back["slice"], back["returns"]) == ("5", first["id"])


def test_scores_say_that_they_rest_on_a_stopped_feed_until_someone_decides(cli, desk, folder):
    def flagged():
        return {row["id"] for row in rows_of(cli("export", "suspects")) if row["silent_feeds"] == "visit"}

    busy = [seen(day, who=who, hour=hour) for day in range(1, 6) for who in "pq" for hour in (9, 18)]
    unwatched = {"stream": "visit", "status": "outage", "from": "2026-01-06", "suspect": "s"}
    case = folder(activities=busy, coverage=[unwatched])
    cli("import", case.folder)
    cli("update", "--until", case.until)
    assert flagged() == set("pqr")
    assert "the silence of the feed 'visit', which brought nothing from 6 Jan" in cli("explain", "suspect", "p").out
    assert [one.silent_feeds for one in suspects.listed(desk).items] == [["visit"]] * 3 + [[]]

    (alert,) = (row for row in table(cli, "alerts") if row["kind"] == "feed")
    cli("alerts", "dismiss", alert["id"], "--reason", "it works")
    assert flagged() == set()
    cli("alerts", "confirm", alert["id"], "--reason", "it does not")
    cli("feeds", "working", "visit", "--reason", "asked the supplier")
    assert flagged() == set()
    cli("undo", 2)
    assert "may have stopped" in cli("feeds").err

    cli("feeds", "outage", "visit")
    cli("feeds", "end", "visit", "--at", "2026-01-08")
    cli("update", "--until", case.until)
    assert flagged() == set()
    outage = {"stream": "visit", "status": "outage", "from": "2026-01-06", "to": "2026-01-08"}
    expected = folder(activities=busy, coverage=[unwatched, outage]).reference()
    assert_agrees(expected, suspects=rows_of(cli("export", "suspects", "--history")))
