"""Models and cases that the random ones do not reach, against the same reference."""

from datetime import date, datetime, timedelta
from itertools import combinations

import pytest

import forewarn
from tests.cases import assert_agrees, write_case
from tests.engine.support import small_model
from tests.reference_chance import ChanceReference, periods

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
START = date(2025, 1, 6)


def model_by_chance(*start_and_length):
    return small_model(*start_and_length or [START]) | {"baselines": {}, "chance": {}}


def day(number):
    return START + timedelta(days=number - 1)


def visits(people, times, amount=1):
    return [{"time": time, "suspect": who, "observable": "visit", "amount": amount} for who in people for time in times]


def calls(people, times):
    return [{"time": time, "a": a, "b": b, "channel": "calls"} for a, b in combinations(people, 2) for time in times]


def assessed(folder, model, slices, people, **files):
    """Everyone is in one declared cell. Returns its last row, once every row agrees with the reference."""
    suspects = [{"id": who, "opened": START, "authority": "invented"} for who in people]
    cells = [{"cell": "all", "suspect": who} for who in people]
    files = {"cells": cells} | files
    case = write_case(folder, model, slices, suspects=suspects, **files)
    found = forewarn.assess(case.folder, until=case.until)
    assert_agrees(case.reference(), suspects=found.suspects, cells=found.cells)
    return found.cells.row(-1, named=True)


@pytest.mark.parametrize("lacking", ["tasks", "observables", "channels", "danger"])
def test_a_model_that_lacks_a_part(tmp_path, lacking):
    model, days = model_by_chance(), [day(n) for n in range(2, 6)]
    files = {"activities": visits("ab", days), "contacts": calls("ab", days)}
    if lacking in ("tasks", "danger"):
        del model["profiles"]["generic"]["states"]["Preparing"]["tasks"]
    if lacking == "tasks":
        del model["tasks"]
    if lacking == "observables":
        del model["observables"], files["activities"]
        model["tasks"]["look"]["observables"] = {}
        files["judgements"] = [{"time": day(3), "suspect": who, "task": "look", "ratio": 15} for who in "ab"]
    if lacking == "channels":
        del model["channels"], files["contacts"]
    assert assessed(tmp_path, model, 5, "abc", **files)["chance"] < 0.5


def test_a_cell_of_thirty_pools_everyones_events_and_is_weighed_by_eight(tmp_path):
    model, people = model_by_chance(), [f"p{number:02}" for number in range(30)]
    model["tasks"]["look"]["combine"] = "pooled"
    model["observables"]["visit"] |= {"mean": 0.3, "shape": 5}
    cells = [{"cell": "all", "suspect": who, "from": day(3)} for who in people]
    activities = visits(people[::3], [day(1), day(2), day(3)]) + visits(people[-2:], [day(2), day(3)], amount=50)
    last = assessed(
        tmp_path, model, 3, people, cells=cells, activities=activities, contacts=calls(people[-2:], [day(3)])
    )
    assert last["m1"] > 0.1, "ten events are expected of thirty, and more were seen"
    assert sum(chance > 1e-12 for chance in last["belonging"]) <= 8


def test_judgements_that_cancel_out_make_nobody_a_lead(tmp_path):
    """In floating point, log 10 + log 0.1 is above 0."""
    model = model_by_chance()
    model["observables"]["visit"]["mean"] = 0.01
    judgements = [{"time": day(3), "suspect": who, "task": "look", "ratio": r} for who in "ab" for r in (10, 0.1)]
    files = {"activities": visits("ab", [day(3)]), "contacts": calls("ab", [day(3)]), "judgements": judgements}
    assert assessed(tmp_path, model, 3, "ab", **files)["chance"] < 1e-3


def test_hourly_slices(tmp_path):
    start = datetime.fromisoformat("2025-01-06T00:00")
    model = model_by_chance(start, "1h")
    model["observables"]["visit"]["mean"] = 0.002
    model["baselines"] = {"rate": 0.02, "lasts": 720, "memory": 4320}
    model["chance"] = {"window": 168, "ordinary": {"alpha": 0.3, "beta": 20}, "in_cell": {"alpha": 1.5, "beta": 8}}
    hours = [start + timedelta(hours=hour, minutes=5) for hour in range(20, 50, 6)]
    assessed(tmp_path, model, 50, "ab", activities=visits("ab", hours), contacts=calls("ab", hours))


def test_evidence_beyond_floating_point_leaves_every_figure_a_probability(tmp_path):
    """The factor against habit passes 1e308 within a month, which the reference cannot follow."""
    model, days = model_by_chance(), [day(n) for n in range(3, 41)]
    model["tasks"]["look"]["bound"] = 1e12
    judgements = [
        {"time": time, "suspect": who, "task": "look", "ratio": ratio}
        for who, ratio in zip("abc", (1e12, 1e12, 1e-12), strict=True)
        for time in days
    ]
    files = {"activities": visits("ab", days, 1e9), "contacts": calls("abc", days), "judgements": judgements}
    suspects = [{"id": who, "opened": START, "authority": "invented"} for who in "abc"]
    case = write_case(
        tmp_path, model, 40, suspects=suspects, cells=[{"cell": "c", "suspect": s} for s in "abc"], **files
    )
    found = forewarn.assess(case.folder, until=case.until)
    for column in (
        *found.suspects["threat", "alone"],
        *found.cells["m1", "chance"],
        found.cells["belonging"].explode(),
    ):
        assert column.is_between(0, 1 + 1e-12).all(ignore_nulls=False), column.name
    a, b, c = found.cells["belonging"][-1]
    assert a == pytest.approx(b)
    assert c < 1e-6 < 0.1 < a


def test_the_start_of_a_long_change_outlives_its_onset(tmp_path):
    days = [day(n) for n in range(8, 31)]
    assessed(tmp_path, model_by_chance(), 30, "ab", activities=visits("ab", days, 2), contacts=calls("ab", days))
    assert 8 not in periods(30)
    assert ChanceReference(tmp_path, 30).anchor("a", "look", 30) == 8
