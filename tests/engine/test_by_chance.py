"""Own baselines and chances through the workers: however the facts arrive, the results are one clean import's."""

import csv
from datetime import date, timedelta

import pytest

from forewarn.casework.facts import imports
from forewarn.casework.modelling import rank_preview, versions
from forewarn.casework.modelling.rank_preview import rank_changes
from forewarn.casework.privacy import erasure, restriction, retention
from forewarn.casework.running import runs
from forewarn.model.spec.upgrade import upgraded
from tests.cases import BY_CHANCE, assert_agrees, assert_row, random_case, write_case
from tests.casework.privacy.support import ask, assert_same, load, numbers, rewrite, without
from tests.engine.support import small_model
from tests.reference import Clock
from tests.services import empty

SEED, SLICES = BY_CHANCE + 5, 20
pytestmark = pytest.mark.usefixtures("services")


def candidates(tables):
    return [row for row in tables["cells"] if row["origin"] == "candidate"]


def assert_references(case, tables):
    reference = case.reference()
    assert_agrees(reference, **tables)
    for row in candidates(tables):
        assert_row(row, reference.candidate(row["members"].split(";"), row["slice"], row["profile"]))


def alerted(desk):
    query = "MATCH (a:Alert) WHERE a.watch IN ['chance', 'alone'] RETURN a.watch, a.slice, a.ended, a.members"
    return sorted(ask(desk, query))


def clean(desk, case):
    empty(desk.settings)
    load(desk, case)
    return numbers(desk)


@pytest.mark.drill
def test_any_shards_and_stops_and_retention_on_the_way(desk, tmp_path, monkeypatch):
    case = random_case(tmp_path, SEED, SLICES)
    expected, alerts = clean(desk, case), alerted(desk)
    assert_references(case, expected)
    assert {watch for watch, *_ in alerts} == {"chance", "alone"}
    assert any(row["slice"] == SLICES and row["chance"] > 0.5 for row in candidates(expected))

    empty(desk.settings)
    monkeypatch.setenv("FOREWARN_SHARDS", "3")
    desk = desk.local(desk.settings.load(desk.settings.home))
    load(desk, case, 1)
    for stop in (8, 12, 13, 18):
        runs.update(desk, case.end_of(stop))
    assert_same(numbers(desk), {kind: [row for row in rows if row["slice"] <= 18] for kind, rows in expected.items()})

    model = case.model
    assert retention.apply(desk, timedelta(days=1)).horizon == 18 - max(
        model["chance"]["window"], model["candidates"]["window"]
    )
    expected = {kind: [row for row in rows if row["slice"] >= 18] for kind, rows in expected.items()}
    runs.update(desk, case.until)
    assert_same(numbers(desk, since=18), expected)
    assert alerted(desk) == alerts
    desk.graph.run("marks/everything")
    runs.update(desk, case.until)
    assert_same(numbers(desk, since=18), expected)


@pytest.mark.drill
def test_late_records_a_correction_restriction_and_erasure(desk, tmp_path):
    case = random_case(tmp_path / "case", SEED, SLICES)
    expected, clock = clean(desk, case), Clock(case.model["time"])
    a, b, *_ = max(candidates(expected), key=lambda row: (row["slice"], row["chance"]))["members"].split(";")

    def during(number):
        return (clock.until(number) - timedelta(minutes=5)).isoformat()

    def add(kind, rows):
        """Each change has to move a figure, and to leave all of them as the reference has them."""
        before = numbers(desk)
        folder = write_case(tmp_path / "late", {}, 0, **{kind: rows}).folder
        report = imports.import_path(desk, folder / f"{kind}.csv")
        runs.update(desk, case.until)
        assert numbers(desk)["cells"] != before["cells"], kind
        return report.id

    def keep(kind, rows):
        add(kind, rows)
        with (case.folder / f"{kind}.csv").open(encoding="utf-8", newline="") as file:
            held = list(csv.DictReader(file))
        write_case(case.folder, case.model, SLICES, **{kind: held + rows})

    signs = case.model["observables"]
    false = add("activities", [{"time": during(14), "suspect": a, "observable": sign} for sign in signs])
    imports.undo_import(desk, false)
    runs.update(desk, case.until)
    assert_same(numbers(desk), expected)

    restriction.restrict(desk, a, "contested")
    restricted = numbers(desk)
    restriction.lift(desk, a, "settled")
    assert_same(numbers(desk), expected)

    leads = [lead for (lead,) in ask(desk, "MATCH (l:Lead {slice: $n}) RETURN l.suspect ORDER BY l.suspect", n=SLICES)]
    keep("activities", [{"time": during(15), "suspect": b, "observable": sign, "amount": 2} for sign in signs])
    keep(
        "coverage",
        [{"stream": name, "status": "outage", "from": during(15), "to": during(17)} for name in case.model["channels"]],
    )
    keep(
        "contacts",
        [
            {"time": during(number), "a": b, "b": other, "channel": "by_count", "amount": 9}
            for other in leads
            for number in range(14, 19)
            if other != b
        ],
    )
    found = numbers(desk)
    assert_references(case, found)
    erasure.erase(desk, a, "no grounds")
    erased = numbers(desk)
    assert_same(found, clean(desk, case))

    rewrite(case, without(a))
    assert_same(erased, clean(desk, case))
    first = random_case(tmp_path / "first", SEED, SLICES)
    rewrite(first, without(a))
    assert_same(restricted, clean(desk, first))


def test_the_search_owes_nothing_to_the_other_slices_of_its_run(desk, tmp_path):
    """Listing b again in slice 9 ends the tie of b and c, whose earlier contact stays in the window."""
    start = date(2025, 1, 6)

    def day(number):
        return start + timedelta(days=number - 1)

    model = small_model(start) | {"baselines": {"change": 1e-4}, "chance": {"cells": 0.2, "least": 1e-4}}
    model["candidates"] = {"max_size": 2}
    suspects = [{"id": who, "opened": start, "authority": "invented"} for who in "ac"]
    suspects += [{"id": "b", "opened": day(n), "closed": day(8) if n == 1 else "", "authority": "x"} for n in (1, 9)]
    activities = [{"time": day(n), "suspect": who, "observable": "visit"} for who in "abc" for n in range(1, 15)]
    contacts = [
        {"time": day(n), "a": a, "b": b, "channel": "calls"}
        for a, b, days in [("b", "c", range(1, 9)), ("a", "b", [10]), ("a", "c", [10])]
        for n in days
    ]
    case = write_case(tmp_path, model, 14, suspects=suspects, activities=activities, contacts=contacts)
    expected = clean(desk, case)
    empty(desk.settings)
    load(desk, case, 9)
    runs.update(desk, case.until)
    assert_same(numbers(desk), expected)


@pytest.mark.drill
def test_an_old_model_is_previewed_against_its_upgrade_and_upgraded_after_retention(desk, tmp_path, monkeypatch):
    case = random_case(tmp_path, SEED, SLICES)
    old = {table: keys for table, keys in case.model.items() if table not in ("baselines", "chance")}
    write_case(tmp_path, old, SLICES)
    load(desk, case, 18)
    text = upgraded((tmp_path / "model.toml").read_text())
    assert rank_changes(desk, text).suspects.height

    horizon = retention.apply(desk, timedelta(days=1)).horizon
    # A preview lists only those whose rank moves. Here everyone's new score is wanted.
    ranked = rank_preview._ranked
    monkeypatch.setattr(rank_preview, "_ranked", lambda now, then: ranked(now.clear(), then))
    foretold = rank_changes(desk, text)
    versions.set_model(desk, text)
    runs.update(desk, case.end_of(18))
    now = numbers(desk, since=18)
    threats = {row["id"]: row["threat"] for row in now["suspects"]}
    chances = {row["cell"]: row["chance"] for row in now["cells"] if row["origin"] == "declared"}
    for rows, scores in ((foretold.suspects, threats), (foretold.cells, chances)):
        moved = {name: score for name, score in rows.select("id", "new_score").iter_rows() if name in scores}
        assert moved
        assert moved == pytest.approx({name: scores[name] for name in moved}, rel=1e-9)

    runs.update(desk, case.until)
    later = numbers(desk, since=horizon + 1)
    assert all(0 <= row["alone"] <= 1 for row in later["suspects"])
    assert all(0 <= row["chance"] <= 1 for row in later["cells"])
