"""The stories on the model's page are what a case folder with those people would give."""

import tomllib

import pytest

import forewarn
from forewarn.model.checks.stories import stories
from forewarn.model.spec import parse_model
from forewarn.model.spec.converting import template
from tests.cases import write_case
from tests.model.cells.support import MODEL_FILE

WEEKLY = template("1w", "2026-01-05", "UTC")
MONDAYS = ["2026-03-02", "2026-03-09", "2026-03-16", "2026-03-23"]  # of weeks 9 to 12


def chances(told):
    return {story.plot: story.threat for story in told.people} | {story.plot: story.chance for story in told.groups}


def test_they_are_the_scores_of_such_people(tmp_path):
    signs = {"a": "site_visit", "b": "rented_vehicle", "c": "sold_assets"}
    seen = [("several", sign, day) for sign in signs.values() for day in MONDAYS[1:]]
    seen += [(who, sign, day) for who, sign in signs.items() for day in MONDAYS]
    folder = write_case(
        tmp_path / "case",
        tomllib.loads(WEEKLY),
        0,
        suspects=[{"id": who, "opened": "2026-01-05", "authority": "invented"} for who in ("several", *signs)],
        activities=[{"suspect": who, "observable": sign, "time": day} for who, sign, day in seen],
        contacts=[{"a": a, "b": b, "channel": "texts", "time": day} for a, b in ("ab", "ac", "bc") for day in MONDAYS],
        cells=[{"cell": "trio", "suspect": who} for who in signs],
    ).folder
    assessed, told = forewarn.assess(folder, "2026-03-30"), stories(parse_model(WEEKLY))
    (several,) = (story for story in told.people if story.plot == "several")
    assert told.signs == list(signs.values())
    expected = assessed.suspects.filter(slice=12, id="several").select("threat", "alone").row(0)
    assert (several.threat, several.alone) == pytest.approx(expected, rel=1e-9)
    assert chances(told)["sharing"] == pytest.approx(assessed.cells["chance"][-1], rel=1e-9)


def test_days_and_weeks_tell_the_same_stories():
    weeks, days = (chances(stories(parse_model(template(length)))) for length in ("1w", "1d"))
    assert days == pytest.approx(weeks, abs=0.2)
    assert weeks["several"] > 0.5 > max(weeks[plot] for plot in ("nothing", "habit", "rumours", "apart", "friends"))


def test_a_model_without_the_methods_has_only_threats():
    told = stories(parse_model(MODEL_FILE))
    assert (told.groups, {story.alone for story in told.people}) == ([], {None})
    assert "rumours" not in chances(told)
