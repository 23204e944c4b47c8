"""Another length of slice: the numbers, by hand, and what the same reports then give."""

import random
from datetime import UTC, datetime, timedelta

import polars as pl
import pytest

from forewarn.model.explain import attribution
from forewarn.model.records import TIME, Facts, empty
from forewarn.model.spec import parse_model
from forewarn.model.spec.converting import converted, is_unconverted, template, with_time
from forewarn.model.suspects.step import step_suspects
from tests.model.cells.stories import Story

WEEKLY, DAILY = (parse_model(template(length, "2026-01-05", "UTC")) for length in ("1w", "1d"))


def test_every_number_is_converted():
    states = DAILY.profiles["generic"].states
    assert DAILY.ties.discount**7 == pytest.approx(0.7, rel=1e-4)
    assert (DAILY.ties.threshold, DAILY.ties.kinds["co_offending"].beta) == pytest.approx((1 / 7, 14), rel=1e-4)
    visits = DAILY.observables["site_visit"]
    assert (visits.mean, visits.deviation) == pytest.approx((0.05 / 7, 0.4 / 7**0.5), rel=1e-4)
    assert (states["Active"].holding.mean, states["Training"].holding.scale) == (140, 56)
    assert (DAILY.baselines.lasts, DAILY.chance.window, DAILY.time.span) == (84, 84, 7)
    assert (DAILY.alerts["feed"].within, DAILY.alerts["feed"].usual) == (21, 20)


def test_converting_back_gives_the_numbers_and_keeps_the_comments():
    back = with_time(template("1d", "2026-01-05", "UTC"), "1w")
    assert "EVERY NUMBER HERE IS INVENTED" in back
    again = parse_model(back)
    assert (again.time, again.profiles) == (WEEKLY.time, WEEKLY.profiles)
    assert again.chance.ordinary.beta == pytest.approx(WEEKLY.chance.ordinary.beta, rel=1e-3)


def test_the_command_takes_the_time_and_refuses_a_wrong_one(offline_cli):
    time = parse_model(
        offline_cli("model", "template", "--slice", "6h", "--start", "2025-03-01", "--zone", "Asia/Tokyo").out
    ).time
    assert (time.slice, str(time.start.date()), time.zone, time.span) == ("6h", "2025-03-01", "Asia/Tokyo", 28)
    assert "not a count of h, d or w" in offline_cli("model", "template", "--slice", "daily", code=1).err
    assert "Europe/Paris" in offline_cli("model", "template", "--zone", "Europe/Pari", code=1).err


@pytest.mark.parametrize("methods", [{}, {"baselines": None, "chance": None}], ids=["own baselines", "one mean"])
def test_the_same_reports_give_about_the_same_threat_in_days_and_in_weeks(methods):
    """From one report a month to a dozen in a week, on up to four observables, for up to two months."""
    rng, start, rows = random.Random(1), datetime(2026, 1, 5, tzinfo=UTC), []
    signs = ["site_visit", "rented_vehicle", "sold_assets", "seen_with_weapon", "met_radicals", "range_visit"]
    for person in range(150):
        first, weeks, own = rng.randrange(6), rng.choice([1, 1, 4, 8]), rng.sample(signs, rng.randint(1, 4))
        for _ in range(rng.choice([1, 3, 6, 12])):
            rows.append((start + timedelta(weeks=first + rng.random() * weeks), f"{person:03}", rng.choice(own), 1.0))
    schema = {"time": TIME, "suspect": pl.String, "observable": pl.String, "amount": pl.Float64}
    reports = pl.DataFrame(rows, schema, orient="row")
    facts = Facts(
        pl.concat([empty("suspects"), reports.select(id="suspect").unique()], how="diagonal"), activities=reports
    )
    weeks, days = (
        [step.threat for step in step_suspects(model.model_copy(update=methods), facts, 1, 12 * model.time.span)]
        for model in (WEEKLY, DAILY)
    )
    assert sum((week > 0.5).sum() for week in weeks) > 20  # so that agreeing on nothing cannot pass
    # With one mean for everyone a week of days is exactly a week, but for the rounding of the file's numbers.
    most = 1e-3 if methods else 0.2
    assert max(abs(week - day).max() for week, day in zip(weeks, days[6::7], strict=True)) < most


@pytest.mark.parametrize("weekday", range(7))
def test_a_weekly_habit_is_no_threat_in_days_whichever_day_it_falls_on(weekday):
    times = [datetime(2026, 1, 5 + weekday, 12, tzinfo=UTC) + timedelta(weeks=week) for week in range(8)]
    reports = pl.DataFrame({"time": pl.Series(times, dtype=TIME)}).with_columns(
        suspect=pl.lit("a"), observable=pl.lit("site_visit"), amount=1.0
    )
    facts = Facts(pl.concat([empty("suspects"), pl.DataFrame({"id": ["a"]})], how="diagonal"), activities=reports)
    weeks, days = (
        [step.threat[0] for step in step_suspects(model, facts, 1, 8 * model.time.span)] for model in (WEEKLY, DAILY)
    )
    assert days[6::7] == pytest.approx(weeks, abs=0.2)
    assert days[-1] < 0.1


def test_a_slice_that_was_changed_by_itself_is_noticed_and_converted():
    weekly = template("1w", "2026-01-05", "UTC")
    typed = weekly.replace('slice = "1w"', 'slice = "1d"').replace("ideal_size = 3", "ideal_size = 5")
    assert is_unconverted(WEEKLY, parse_model(typed))
    assert not any(is_unconverted(WEEKLY, model) for model in (WEEKLY, DAILY))
    mended = parse_model(converted(WEEKLY, typed))
    assert (mended.ties, mended.time, mended.profiles["generic"].ideal_size) == (DAILY.ties, DAILY.time, 5)


def test_within_a_span_a_stored_state_goes_on_alike_and_each_days_move_is_explained():
    story, state = Story("a", days=16, model=DAILY).does("a", "site_visit", 3).does("a", "sold_assets", 9), None
    for whole in story.steps():
        (step,) = step_suspects(DAILY, story.facts, whole.number, whole.number, state)
        state = step.state()
        assert state.equals(whole.state())
        one = attribution.FilterStep.of_suspect(step, 0)
        moved = one.log_odds(one.belief) - one.log_odds(one.origin)
        assert attribution.from_time(one) + attribution.from_tasks(one).sum() == pytest.approx(moved[0], abs=1e-9)
