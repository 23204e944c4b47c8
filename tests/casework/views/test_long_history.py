"""Windows on the history, and what-ifs that start from a checkpoint, against the reference's whole history."""

import shutil
from bisect import bisect
from collections import Counter

import pytest

from forewarn.casework.access import Desk
from forewarn.casework.analysis import what_if
from forewarn.casework.views import cells, suspects, ties
from forewarn.web import create_app
from tests.cases import Case, assert_row, random_case
from tests.casework.privacy.support import load, rewrite
from tests.services import empty
from tests.web.support import Visitor, add_user

SLICES = 30
SOURCES = ("early", "middle", "late")


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    case = random_case(tmp_path_factory.mktemp("long"), 4, SLICES)
    ends = [str(case.end_of(number))[:10] for number in (13, 26)]

    def sourced(kind, row):
        return row | {"source": SOURCES[bisect(ends, row["time"])]} if kind == "activities" else row

    rewrite(case, sourced)
    return case


@pytest.fixture(scope="module")
def reference(case):
    return case.reference()


@pytest.fixture(scope="module")
def owner(services, case):
    empty(services)
    load(Desk.local(services), case)
    return Desk.local(services)


def test_a_suspects_and_a_cells_window_is_the_last_slices_in_which_they_were_scored(owner, reference):
    scored = Counter(row["id"] for row in reference.suspects)
    assert min(scored.values()) < SLICES  # someone has left, or was away
    for suspect in scored:
        expected = {row["slice"]: row["threat"] for row in reference.suspects if row["id"] == suspect}
        for slices in (5, 20, None):
            found = {past.slice: past.threat for past in suspects.dossier(owner, suspect, slices).history}
            assert found == pytest.approx(dict(sorted(expected.items())[-(slices or SLICES) :]), rel=1e-9)
    for cell in {row["cell"] for row in reference.cells}:
        expected = sorted(row["slice"] for row in reference.cells if row["cell"] == cell)
        assert [past.slice for past in cells.one(owner, cell, 15).history] == expected[-15:]


def test_a_ties_window_is_its_latest_slices_or_lies_around_the_one_asked_for(owner, reference):
    pairs = Counter((row["a"], row["b"]) for row in reference.ties).most_common()
    for (a, b), _ in (*pairs[:2], *pairs[-3:]):
        rows = sorted((row for row in reference.ties if (row["a"], row["b"]) == (a, b)), key=lambda row: row["slice"])
        for showing, expected in ((None, rows[-6:]), (rows[0]["slice"], rows[:6])):
            found = ties.history(owner, a, b, 6, showing)
            assert (found.first, found.last) == (rows[0]["slice"], rows[-1]["slice"])
            for step, row in zip(found.steps, expected, strict=True):
                assert_row(vars(step.posterior), row)


def test_a_page_leads_from_its_window_to_the_whole_history(owner, reference, monkeypatch):
    monkeypatch.setattr("forewarn.web.shell.WINDOW", 12)
    add_user(owner.settings, "viewer", ["viewer"])
    viewer = Visitor(create_app(owner.settings), "viewer")
    (a, b), _ = Counter((row["a"], row["b"]) for row in reference.ties).most_common(1)[0]
    cell, _ = Counter(row["cell"] for row in reference.cells).most_common(1)[0]
    for address, query in ((f"/suspects/{a}", {}), ("/tie", {"a": a, "b": b}), (f"/cells/{cell}", {})):
        part, whole = (viewer.get(address, query_string=query | more).text for more in ({}, {"all": 1}))
        assert ("Show the whole history" in part, "Show the whole history" in whole) == (True, False)
        assert len(part) < len(whole)


@pytest.mark.parametrize("source", SOURCES[1:])  # whose first reports follow the first checkpoint, and the second
def test_a_what_if_is_the_reference_of_a_case_without_that_source(owner, case, reference, tmp_path, source):
    less = Case(shutil.copytree(case.folder, tmp_path / "less"), SLICES)
    rewrite(less, lambda kind, row: None if row.get("source") == source else row)
    without, change = less.reference(), what_if.Supposition(without_source=source)

    for table, key, score, ask in (
        ("suspects", "id", "threat", what_if.suspect),
        ("cells", "cell", "m1", what_if.cell),
    ):
        before, after = (
            {row[key]: row[score] for row in getattr(side, table) if row["slice"] == SLICES}
            for side in (reference, without)
        )
        name = max(before, key=lambda one: abs(before[one] - after[one]))
        assert before[name] != pytest.approx(after[name], rel=1e-6)
        found = ask(owner, name, change)
        assert (found.before[score], found.after[score]) == pytest.approx((before[name], after[name]), rel=1e-9)
