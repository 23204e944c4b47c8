"""Own baselines: what they conclude about one person, and the tallies that they rest on."""

import math

import numpy as np
import polars as pl
import pytest
from scipy import stats

from forewarn.model.suspects import counts
from forewarn.model.suspects.onsets import onset_priors, onsets_at
from forewarn.model.suspects.step import step_suspects
from tests.model.cells.stories import MODEL, PLOT, Story


@pytest.fixture(scope="module")
def year():
    """Each person's threat and chance of acting alone, by day."""
    story = Story("dhlpqu", days=365).does("d", "rented_vehicle", every=1).does("h", "site_visit")
    story.does("l", "site_visit", 30)
    for observable in PLOT:
        story.does("p", observable, 30).does("u", observable)
    table = pl.concat(step.table() for step in story.steps())
    return {who: table.filter(id=who) for who in story.people}


@pytest.mark.parametrize("who", "dh")
def test_a_habit_is_learnt_and_never_looks_like_a_plot(year, who):
    assert year[who]["alone"].max() < 0.05
    assert year[who]["threat"][60:].max() < 0.2


def test_a_plot_is_not_learnt_as_a_habit_in_a_year(year):
    assert year["p"]["alone"][:29].max() < 0.01
    assert year["p"]["alone"][40:].min() > 0.95
    assert year["p"]["threat"][40:].min() > 0.8


def test_someone_already_at_it_when_listed_registers_and_goes_on_doing_so(year):
    assert year["u"]["alone"][14:].min() > 0.95
    assert year["u"]["threat"][14:].min() > 0.8


def test_one_new_task_stays_a_departure_but_is_no_plot(year):
    assert year["l"]["threat"][-1] > 5 * year["h"]["threat"][-1]
    assert year["l"]["alone"].max() < 0.5


def test_a_heap_of_reports_on_one_day_is_no_plot():
    story = Story("a")
    story.activities = [(20, "a", "seen_with_weapon", 1.0)] * 40
    assert max(step.alone[0] for step in story.steps()) < 0.2


@pytest.mark.parametrize("events", [0, 1, 7])
def test_the_ratio_for_counts_is_that_of_two_negative_binomials(events):
    # The baseline is Gamma(0.5, 10). With an extra rate of mean 0.4 and variance 0.064, the sum has 0.45 and 0.069.
    scale, exposure = 0.069 / 0.45, 12
    expected = stats.nbinom.logpmf(events, 0.45 / scale, 1 / (1 + scale * exposure))
    expected -= stats.nbinom.logpmf(events, 0.5, 10 / (10 + exposure))
    arguments = (np.array([float(value)]) for value in (events, 0.05, 0.005, 0.4, 0.4, exposure))
    assert counts.log_ratio(*arguments)[0] == pytest.approx(expected, rel=1e-12)


def test_more_events_are_never_less_evidence_even_against_a_wide_baseline():
    events = np.arange(0, 400.0)
    ratios = counts.log_ratio(events, *(np.full(400, value) for value in (0.5, 2.0, 0.1, 0.1, 10)))
    assert (np.diff(ratios) > 0).all()


def test_onsets_thin_out_with_age_and_never_come_back():
    assert onsets_at(28).tolist() == [1, 5, 9, 13, 17, 19, 21, 23, 24, 25, 26, 27, 28]
    for number in range(2, 1100):
        assert set(onsets_at(number)) - set(onsets_at(number - 1)) == {number}
        assert len(onsets_at(number)) <= 3 * math.log2(number) + 1
    assert onset_priors(3, 2) == pytest.approx([0.2 + 0.8 * (1 - 2 / 4), 0.8 * (2 / 4 - 1 / 3), 0.8 / 3])


def test_stepping_on_from_the_stored_bytes_gives_the_same_bits():
    story = Story("abc", days=40).does("a", "site_visit", 7, 20).does("b", "met_dealer", 1, every=9)
    state = None
    for whole in story.steps():
        (step,) = step_suspects(MODEL, story.facts, whole.number, whole.number, state)
        state = step.state()
        assert state.equals(whole.state())
