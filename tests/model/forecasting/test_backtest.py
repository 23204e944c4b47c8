"""Forecasts, their scores, and the warnings drawn from them."""

import csv
import io
import math

import numpy as np
import pytest
from scipy import integrate, stats

from forewarn.model.forecasting import scores
from forewarn.model.forecasting.backtest import PAPER, RUNNING, THIS, WEIGHTED, backtest
from forewarn.model.forecasting.health import health_of
from forewarn.model.ties.step import run_ties
from tests.cases import assert_agrees, random_case
from tests.model.support import case_of, day, facts_of, keys_with, model_with, simulate

TRUTH = {"discount": 0.8, "dispersion": 4, "baseline": {"alpha": 1, "beta": 1}, "new_tie": {"alpha": 1, "beta": 2}}


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_loss_tail_and_pit_are_the_negative_binomials():
    rng = np.random.default_rng(0)
    mean, size = rng.lognormal(0, 2, (2, 300))
    s = rng.poisson(rng.lognormal(0, 1.5, 300)).astype(float)
    law = stats.nbinom(size, size / (size + mean))
    assert scores.loss(s, mean, size) == pytest.approx(-law.logpmf(s))
    assert scores.tail(s, mean, size) == pytest.approx(law.sf(s - 1))
    drawn = law.cdf(s - 1) + rng.random((2000, 300)) * law.pmf(s)
    expected = np.histogram(np.minimum(drawn, 1), scores.BINS, (0, 1))[0] / 2000
    assert scores.pit_histogram(s, mean, size) == pytest.approx(expected, abs=0.3)


def test_the_joint_forecast_integrates_over_the_one_weight():
    s, efficiency, alpha, beta = np.array([3.0, 0.0, 5.0]), np.array([0.8, 0.5, 1.0]), 2.5, 1.2

    def density(weight):
        return stats.poisson.pmf(s, efficiency * weight).prod() * stats.gamma.pdf(weight, alpha, scale=1 / beta)

    found = scores.log_probability(s[None], efficiency[None] * alpha / beta, np.array([alpha]))
    assert found == pytest.approx(math.log(integrate.quad(density, 0, 60)[0]))


def test_a_forecast_that_underflowed_has_finite_scores():
    s, nothing = np.array([0.0, 2.0]), np.zeros(2)
    assert scores.loss(s, nothing, nothing)[0] == 0
    assert 600 < scores.loss(s, nothing, nothing)[1] < 1000
    assert scores.pit_histogram(s, nothing, nothing).sum() == 2


@pytest.mark.parametrize("seed", [1, 2])
def test_the_forecasts_file_agrees_with_the_reference(offline_cli, tmp_path, seed):
    case = random_case(tmp_path / "case", seed, slices=10)
    offline_cli("backtest", case.folder, "--forecasts", tmp_path / "made.csv")
    made = rows_of((tmp_path / "made.csv").read_text(encoding="utf-8"))
    assert list(made[0]) == ["slice", "a", "b", "channel", "observed", "mean", "size"]
    assert_agrees(case.reference(), forecasts=made)


def test_a_different_future_moves_no_earlier_forecast_and_no_fit(offline_cli, tmp_path):
    counts = simulate(TRUTH, 16, 60)
    counts[:, :5] = 0
    changed = counts.copy()
    changed[10:] = 50  # from slice 11, and five new ties among them

    def run(name, counts):
        folder = case_of(tmp_path / name, keys_with({"discount": 0.7}), counts).folder
        (tmp_path / "fitted.toml").write_text(fitted := offline_cli("fit", folder, "--until", day(11)).out)
        offline_cli("backtest", folder, "--model", tmp_path / "fitted.toml", "--forecasts", tmp_path / "made.csv")
        made = rows_of((tmp_path / "made.csv").read_text())
        forecasts = [(int(row["slice"]), row["a"], row["mean"], row["size"]) for row in made]
        return fitted, [row for row in forecasts if row[0] <= 11], [row for row in forecasts if row[0] == 12]

    (fit, early, late), (other_fit, other_early, other_late) = run("one", counts), run("two", changed)
    assert "dispersion" in fit
    assert (fit, early) == (other_fit, other_early)
    assert early[-1][0] == 11
    assert not set(late) & set(other_late)


def test_the_true_model_is_honest_and_beats_its_rivals():
    result = backtest(model_with(TRUTH), facts_of(simulate(TRUTH, 30, 600)), 16, 30)
    true = result.scores[THIS]
    assert true.forecasts == 15 * 600
    assert (true.within_50, true.within_90) == pytest.approx((0.5, 0.9), abs=0.015)
    assert true.surprises <= 1.5 < result.scores[PAPER].surprises
    assert true.loss < result.scores[WEIGHTED].loss <= result.scores[RUNNING].loss
    assert true.log_likelihood == pytest.approx(-true.loss * true.forecasts)
    assert result.notes == []


def test_the_report_by_hand_without_the_unmonitored_slices(offline_cli, tmp_path):
    outage = [{"stream": "texts", "status": "outage", "from": day(3), "to": day(4)}]
    case = case_of(tmp_path, keys_with({"discount": 0.5}), np.array([[2], [1], [0], [7]]), coverage=outage)
    result = offline_cli("backtest", case.folder, "--format", "csv")
    this = rows_of(result.out)[0]
    # Gamma(1, 0.5) gives a geometric count: P(1) = 1/3 * 2/3.
    assert (int(this["forecasts"]), float(this["loss"])) == (1, pytest.approx(-math.log(2 / 9)))
    assert "saw the slices that they are scored on" in result.err


def test_it_says_when_the_likelihood_is_approximate_or_nothing_can_be_scored(offline_cli, tmp_path):
    channels = {"texts": {"efficiency": 1, "summary": "sum", "max": 7}}
    case = case_of(tmp_path, keys_with({"discount": 0.5}, channels=channels), np.array([[2], [1], [3]]))
    warnings = offline_cli("backtest", case.folder).err
    assert "2 summaries are not whole numbers" in warnings
    assert "scaled channels (texts)" in warnings
    assert "nothing to score from slice 9" in offline_cli("backtest", case.folder, "--from", day(9), code=1).err
    refusal = offline_cli("backtest", case.folder, "--forecasts", case.folder / "contacts.csv", code=1)
    assert "one of the case's own files" in refusal.err


def warnings_on(counts):
    steps = run_ties(model_with(TRUTH), facts_of(counts), 1, len(counts))
    return " ".join(health_of(steps, len(counts), counts.shape[1], sampled=False).warnings)


def test_drift_is_flagged_and_steady_traffic_is_not():
    assert [warnings_on(simulate(TRUTH, 20, 400, seed)) for seed in range(5)] == [""] * 5
    bursty, stopped = simulate(TRUTH, 20, 400), simulate(TRUTH, 20, 400)
    bursty[-2, :12] += 60
    stopped[-1] = 0
    assert "too sure of itself" in warnings_on(bursty)
    assert "Since slice 20 contact has come to 0.0" in warnings_on(stopped)
