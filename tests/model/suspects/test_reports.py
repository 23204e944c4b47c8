"""Reports become events. Every expected amount is worked out by hand."""

import itertools
from datetime import UTC, datetime

import polars as pl
import pytest

from forewarn.errors import InputError
from forewarn.intake import read_case
from forewarn.model.records import SCHEMAS, TIME, Facts
from forewarn.model.spec.grades import READY, Grades
from forewarn.model.suspects.reports import counted, regraded
from tests.cases import write_case
from tests.model.support import MONDAY, keys_with, model_with

GRADES = {"tables": ["admiralty"], "ungraded": 0.8, "weights": {"half": 0.5, "false": 0}}
MODEL = model_with({"discount": 0.7}, grades=GRADES)
OBSERVABLE = next(iter(MODEL.observables))


def at(day, hour=12):
    return datetime(2024, 1, day, hour, tzinfo=UTC)


def report(source, grade, event="e", amount=1, time=None, suspect="p"):
    seen = {"time": time or at(1), "suspect": suspect, "observable": OBSERVABLE, "amount": amount}
    return seen | {"source": source, "grade": grade, "event": event}


def events(*reports, model=MODEL, coverage=()):
    facts = Facts(
        activities=pl.DataFrame(reports, SCHEMAS["activities"]), coverage=pl.DataFrame(coverage, SCHEMAS["coverage"])
    )
    rows = counted(model, facts).activities
    return rows.select("slice", pl.col("amount").round(12), "source").sort("slice", "amount").rows()


@pytest.mark.parametrize(
    ("reports", "expected"),
    [
        ([report("owl", "A"), report("wren", "B"), report("lark", "E")], [(1, 1, None)]),
        ([report("owl", "half"), report("wren", "half")], [(1, 0.75, None)]),
        ([report("owl", "half"), report("owl", "half"), report("owl", "E")], [(1, 0.5, "owl")]),
        ([report(None, "half"), report(None, "half")], [(1, 0.5, None)]),
        ([report("owl", None, amount=2)], [(1, 1.6, "owl")]),
        # One visit is certain, and nine more have a chance of a tenth.
        ([report("owl", "A"), report("wren", "E", amount=10)], [(1, 1.9, None)]),
        ([report("owl", "half"), report("wren", "false")], [(1, 0.5, "owl")]),
        ([report("wren", "false")], []),
        ([report("owl", "half", time=at(1, 23)), report("wren", "half", time=at(2, 0))], [(1, 0.75, None)]),
        ([report("owl", "A", None), report("wren", "E", None)], [(1, 0.1, "wren"), (1, 1, "owl")]),
        ([report("owl", "A"), report("wren", "E", suspect="q")], [(1, 0.1, "wren"), (1, 1, "owl")]),
    ],
)
def test_an_event_counts_once_in_any_order(reports, expected):
    for order in itertools.permutations(reports):
        assert events(*order) == expected


def test_without_grades_every_report_counts_in_full():
    reports = report("owl", "E"), report("owl", "unheard of", amount=2, time=at(2))
    assert events(*reports, model=model_with({"discount": 0.7})) == [(1, 1, "owl"), (2, 2, "owl")]


def test_an_innocent_explanation_takes_the_events_that_begin_in_its_period():
    explained = {"stream": OBSERVABLE, "status": "explained", "suspect": "p", "from": at(2), "to": at(4)}
    reports = [
        report("owl", "A", "before", time=at(2, 11)),
        report("owl", "A", "before", time=at(2, 13)),
        report("owl", "A", "within", time=at(4, 11)),
        report("owl", "A", "within", time=at(4, 13)),
        report("wren", "A", None, time=at(3), suspect="q"),
        report("lark", "A", None, time=at(4)),
    ]
    assert events(*reports, coverage=[explained]) == [(2, 1, "owl"), (3, 1, "wren"), (4, 1, "lark")]


def test_the_latest_regrading_that_applies_holds():
    reports = [report("Owl", "A", time=at(1)), report("owl", "A", time=at(3)), report("wren", "A"), report(None, "A")]
    schema = {"source": pl.String, "grade": pl.String, "from": TIME}
    regradings = pl.DataFrame([("OWL", "C", None), ("owl", "E", at(2))], schema, orient="row")
    assert regraded(pl.DataFrame(reports, SCHEMAS["activities"]), regradings)["regrade"].to_list() == [
        *"CE",
        None,
        None,
    ]


def test_the_ready_tables_know_every_grade_however_it_is_written():
    grades = Grades(tables=["admiralty", "3x5x2"], ungraded=1, weights={"c 3": 0.25, "A-": 0.33})
    assert all(0 < grades.weight(letter + digit) <= 1 for letter in "ABCDEF" for digit in ["", *"123456"])
    assert all(0 < grades.weight("".join(parts)) <= 1 for parts in itertools.product("123", "ABCDE", ["", *"PC"]))
    assert [grades.weight(grade) for grade in ("A", "B", "E", "C3", "A-")] == [1, 1, 0.1, 0.25, 0.33]
    assert grades.weight("b-2") == READY["admiralty"]["B2"]
    assert grades.weight("2/c/p") == grades.weight("2C") == READY["3x5x2"]["2C"]
    assert [grades.weight(grade) for grade in ("G1", "A7", "4A", "1AX", "B-")] == [None] * 5


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"activities": [report("owl", "Z9")]}, r"(?s)unknown grade.*A1 to F6, half.*Z9"),
        ({"coverage": [{"stream": OBSERVABLE, "status": "explained", "from": MONDAY, "reason": "job"}]}, "one suspect"),
        ({"coverage": [{"stream": OBSERVABLE, "status": "explained", "from": MONDAY, "suspect": "p"}]}, "a reason"),
        (
            {"coverage": [{"stream": "texts", "status": "explained", "from": MONDAY, "suspect": "p", "reason": "job"}]},
            "only an observable",
        ),
    ],
)
def test_what_cannot_be_weighed_is_refused(tmp_path, files, message):
    suspects = [{"id": "p", "opened": MONDAY, "authority": "invented"}]
    write_case(tmp_path, keys_with({"discount": 0.7}, grades=GRADES), 1, suspects=suspects, **files)
    with pytest.raises(InputError, match=message):
        read_case(tmp_path)
