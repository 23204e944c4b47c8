"""Stopped feeds, and the growth that brings a dismissal back. Each limit is worked out by hand."""

import polars as pl
import pytest

from forewarn.model.alerts.feeds import FeedLog, Period
from forewarn.model.alerts.growth import grown_by
from forewarn.model.records import SCHEMAS, Facts
from forewarn.model.suspects.repeats import likely_repeats
from forewarn.model.suspects.support import sole_source
from tests.model.support import model_with
from tests.model.suspects.test_reports import GRADES, OBSERVABLE, at, report

TABLES = {"grades": GRADES, "dismissals": {}, "observables": {OBSERVABLE: {"mean": 0.25, "deviation": 0.4}}}
MODEL = model_with({"discount": 0.7}, feeds={}, **TABLES)


def silences(counts, periods=(), model=MODEL):
    tallies = {number: {"texts": count} for number, count in enumerate(counts, start=1)}
    spans = [Period(status, True, *model.calendar.span(first, last)) for status, first, last in periods]
    return [(one.first, one.last, one.evident) for one in FeedLog(model, tallies, {"texts": spans}).silences(1)]


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        # At 4 a slice, two empty slices have a chance of e^-8 = 0.0003, and three of 0.000006.
        ([4] * 5 + [0] * 2, []),
        ([4] * 5 + [0] * 3, [(6, 8, 8)]),
        ([4] * 5 + [0] * 4 + [4] * 2, [(6, 9, 8)]),
        ([0] * 9 + [4] * 5 + [0] * 3, [(15, 17, 17)]),
        # The same mean in bursts: with a variance of 36, each empty slice has a chance of 9^(-1/2) = 1/3.
        ([13, 1, 1, 1] + [0] * 3, []),
        ([1, 0, 0, 0, 1, 0] + [0] * 20, []),
        ([30, 0], [(2, 2, 2)]),
        ([4] * 5 + [0] * 200, [(6, 205, 8)]),
        # Nothing is known of the first weekend, but the second is like it.
        (([30] * 5 + [0] * 2) * 3, [(6, 7, 6)]),
    ],
)
def test_a_silence_is_judged_by_the_feeds_own_past(counts, expected):
    assert silences(counts) == expected


def test_a_recorded_outage_leaves_only_what_it_does_not_cover():
    assert silences([30] * 3 + [0] * 4, [("outage", 4, 7)]) == []
    assert silences([30] * 3 + [0] * 4, [("outage", 5, 6)]) == [(4, 4, 4), (7, 7, 4)]


def test_without_the_table_only_a_large_feed_is_watched():
    older = model_with({"discount": 0.7})
    assert (silences([4] * 5 + [0] * 9, model=older), silences([30, 0], model=older)) == ([], [(2, 2, 2)])


def facts(*reports, judged=()):
    judgements = [{"time": at(day), "suspect": "p", "task": "any", "ratio": ratio} for day, ratio in judged]
    return Facts(
        activities=pl.DataFrame(reports, SCHEMAS["activities"]),
        judgements=pl.DataFrame(judgements, SCHEMAS["judgements"]),
    )


def on(*days, grade="A", source="owl", event=None):
    return [report(source, grade, event, time=at(day)) for day in days]


@pytest.mark.parametrize(
    ("later", "judged", "expected"),
    [
        # Eight reports in four slices are 7 above the everyday 0.25 a slice, so 3.5 more are needed.
        (on(5), [], None),
        (on(5, 5, 6), [], None),
        (on(5, 5, 6, 6), [], 6),
        (on(28, 28, 28, 28), [], 28),
        (on(*range(5, 31, 4)), [], None),
        (on(*[5] * 30, grade="E"), [], None),
        (on(*[5] * 9, event="one"), [], None),
        (on(1, 2, 3, 4), [], 4),
        ([], [(7, 81)], 7),
        ([], [(7, 9)], None),
    ],
)
def test_only_material_growth_brings_a_dismissal_back(later, judged, expected):
    seen = on(1, 1, 2, 2, 3, 3, 4, 4)
    assert grown_by(MODEL, MODEL.dismissals, 1, facts(*seen), facts(*seen, *later, judged=judged), 4, 31) == expected


def test_one_report_is_never_enough_however_little_was_dismissed():
    assert grown_by(MODEL, MODEL.dismissals, 1, facts(), facts(*on(5)), 4, 9) is None
    assert grown_by(MODEL, MODEL.dismissals, 1, facts(), facts(*on(5, 5)), 4, 9) == 5


@pytest.mark.parametrize(
    ("reports", "expected"),
    [
        (on(5, 6), "owl"),
        (on(5, 6) + on(7, source="wren"), None),
        (on(5, 6) + on(5, 6, 7, source="wren", grade="E"), "owl"),
        (on(5, event="e") + on(5, source="wren", event="e"), None),
        (on(5, event="e") + on(5, source="wren", grade="E", event="e"), "owl"),
        (on(5, 6) + on(1, 2, 3, source="wren"), "owl"),
        (on(5, 6, source=None), None),
        ([], None),
    ],
)
def test_a_score_rests_on_the_source_that_would_take_its_evidence_away(reports, expected):
    assert sole_source(MODEL, facts(*reports), 4, 9) == expected


def test_everyday_reports_from_others_do_not_hide_a_sole_source():
    busy = {name: one.model_copy(update={"mean": 1.0}) for name, one in MODEL.observables.items()}
    reports = facts(*on(4, 5, 6, 7, 8, 9), *on(4, 6, 8, source="wren"))
    assert sole_source(MODEL.model_copy(update={"observables": busy}), reports, 4, 9) == "owl"
    even = facts(*on(4, 5, 6, 7, 8, 9), *on(4, 5, 6, 7, 8, 9, source="wren"))
    assert sole_source(MODEL.model_copy(update={"observables": busy}), even, 4, 9) is None


def test_likely_repeats_are_close_in_time_from_different_sources_and_not_yet_decided():
    rows = [
        *(report(source, "A", None, time=time) for source, time in [("owl", at(1, 23)), ("wren", at(2, 1))]),
        *(report("owl", "A", None, time=at(4, hour)) for hour in (9, 10)),
        *(report(source, "A", source, time=at(6)) for source in ("owl", "wren")),
        *(report(source, "A", None, time=at(8, hour)) for source, hour in [("owl", 1), ("wren", 8)]),
        *(report(source, "A", event, time=at(10)) for source, event in [("owl", "e"), ("wren", None)]),
        report("lark", "A", None, time=at(10), suspect="q"),
    ]
    groups = likely_repeats(facts(*rows).activities).group_by("group", maintain_order=True).agg(pl.col("time").dt.day())
    assert groups["time"].to_list() == [[1, 2], [10, 10]]
