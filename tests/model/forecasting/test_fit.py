"""`fit` on simulated data, whose parameters are known, and on public traffic."""

import tomllib

import numpy as np
import pytest

from benchmarks import forecasts as benchmark
from forewarn.model.forecasting.backtest import PAPER, RUNNING, THIS, WEIGHTED
from forewarn.model.forecasting.fit import fit, rewritten
from forewarn.model.forecasting.record import Record, with_ties
from forewarn.model.spec import parse_model
from tests.model.support import MONDAY, case_of, day, facts_of, keys_with, model_with, simulate

EXTENSION = {"discount": 0.8, "dispersion": 4, "baseline": {"alpha": 1, "beta": 2}, "new_tie": {"alpha": 1, "beta": 2}}


def fitted_to(truth, slices, pairs):
    facts = facts_of(simulate(truth, slices, pairs))
    return fit(model_with({"discount": 0.5}), facts, None, lambda warning: None, temper=True).ties


def test_it_recovers_the_extension_and_adds_nothing():
    found = fitted_to(EXTENSION, 20, 1500)
    assert found.discount == pytest.approx(0.8, abs=0.03)
    assert found.dispersion == pytest.approx(4, rel=0.15)
    assert found.baseline.model_dump() == pytest.approx(EXTENSION["baseline"], rel=0.3)
    assert found.new_tie.model_dump() == pytest.approx(EXTENSION["new_tie"], rel=0.3)
    assert (found.size_power, found.long_run.weight, found.weekdays, found.tempered) == (1, 0, None, True)


@pytest.mark.parametrize(("already", "advice"), [(False, "--temper"), (True, "cells may go unfound")])
def test_it_does_not_start_tempering_unasked(already, advice):
    warnings, facts = [], facts_of(simulate(EXTENSION, 12, 200))
    assert (
        fit(model_with({"discount": 0.5, "tempered": already}), facts, None, warnings.append).ties.tempered == already
    )
    assert advice in warnings[-1]


def test_it_recovers_the_extra_keys():
    weekdays = [1.2, 1.3, 1.2, 1.2, 1.1, 0.6, 0.4]
    extras = {"size_power": 0.6, "long_run": {"weight": 0.15, "discount": 0.93}, "weekdays": weekdays}
    truth = EXTENSION | extras | {"discount": 0.4}
    found = fitted_to(truth, 22, 900)
    assert found.size_power == pytest.approx(0.6, abs=0.1)
    assert found.long_run.weight == pytest.approx(0.15, rel=0.5)
    assert found.weekdays == pytest.approx(weekdays, abs=0.12)
    # The two discounts can stand in for each other, so they are judged by their forecasts of fresh data.
    true = model_with(truth)
    fresh = Record.of(true, facts_of(simulate(truth, 22, 900, seed=1)), 22)
    assert fresh.loss(true.model_copy(update={"ties": found})) == pytest.approx(fresh.loss(true), rel=0.001)


@pytest.mark.parametrize(("quiet_day_later", "kept"), [(5, True), (2, False)])
def test_an_extra_key_must_also_win_on_later_slices(quiet_day_later, kept):
    """Saturdays are quiet for two weeks. Over all three, weekdays are worth their keys even if the third differs."""
    counts = simulate(EXTENSION, 22, 400)
    for t in (5, 12, 14 + quiet_day_later):
        counts[t] = np.random.default_rng(t).binomial(counts[t], 0.1)
    found = fit(model_with({"discount": 0.5}), facts_of(counts), None, lambda warning: None, ("weekdays",)).ties
    assert (found.weekdays is not None) == kept


def test_a_model_with_the_chance_is_tempered_unasked():
    warnings, facts = [], facts_of(simulate(EXTENSION, 10, 200))
    model = model_with({"discount": 0.5}, baselines={}, chance={})
    assert fit(model, facts, None, warnings.append).ties.tempered
    assert [warning for warning in warnings if "temper" in warning] == []


def test_it_recovers_the_papers_model():
    nothing = {"alpha": 0, "beta": 0}
    found = fitted_to({"discount": 0.7, "dispersion": 1, "baseline": nothing, "new_tie": nothing}, 20, 600)
    assert (found.discount, found.dispersion) == pytest.approx((0.7, 1), rel=0.08)
    assert found.baseline.alpha < 0.01
    assert not found.tempered


def test_maxima_and_observables(offline_cli, tmp_path):
    rng = np.random.default_rng(0)
    counts, visits = rng.integers(1, 80, (6, 10)), rng.poisson(1.5, (6, 10))
    channels = {"texts": {"efficiency": 1, "summary": "sum", "max": 5}, "calls": {"efficiency": 1, "summary": "sum"}}
    observables = {"site_visit": {"mean": 0.05, "deviation": 0.4, "monitored": "recorded"}}
    case = case_of(
        tmp_path,
        keys_with({"discount": 0.7}, channels=channels, observables=observables),
        counts,
        activities=[
            {"time": day(t + 1), "suspect": f"a{i}", "observable": "site_visit", "amount": visits[t, i]}
            for t, i in np.argwhere(visits)
        ],
        # The last one's visits were reported unasked, so their quiet slices are unknown.
        coverage=[
            {"stream": "site_visit", "status": "monitored", "from": MONDAY, "suspect": f"a{i}"} for i in range(9)
        ],
    )
    result = offline_cli("fit", case.folder)
    found = tomllib.loads(result.out)
    assert found["channels"]["texts"]["max"] == counts.max()
    assert "max" not in found["channels"]["calls"]
    watched = {"mean": visits[:, :9].mean(), "deviation": visits[:, :9].std(ddof=1)}
    assert {key: found["observables"]["site_visit"][key] for key in watched} == pytest.approx(watched, rel=1e-3)
    assert "ties.new_tie stays as it was" in result.err
    assert "new_tie" not in found["ties"]


def test_with_too_little_data_the_file_comes_back_as_it_was(offline_cli, tmp_path):
    case = case_of(tmp_path, {}, np.array([[3], [1]]))
    text = offline_cli("model", "template").out.replace("2026-01-05", str(MONDAY)).replace("# max =", "max =")
    (case.folder / "model.toml").write_text(text)
    result = offline_cli("fit", case.folder)
    assert result.out == text
    for key in ("[ties] stays", "channels.calls.max stays", "site_visit stay"):
        assert key in result.err
    assert "No slice has ended" in offline_cli("fit", case.folder, "--until", MONDAY, code=1).err


def test_comments_stay_and_keys_come_and_go(offline_cli):
    text = offline_cli("model", "template").out.replace('"1w"', '"1d"').replace("# weekdays", "weekdays")
    old = parse_model(text)
    baseline = old.ties.baseline.model_copy(update={"alpha": 0.25, "beta": 2.0})
    long_run = old.ties.long_run.model_copy(update={"weight": 0.1})
    new = with_ties(old, discount=0.4, baseline=baseline, long_run=long_run, tempered=True, weekdays=None)
    written = rewritten(text, old, new)
    assert parse_model(written).model_dump() == new.model_dump()

    def comments(text):
        return [line.partition("#")[2] for line in text.splitlines() if "#" in line and not line.startswith("weekdays")]

    assert comments(written) == comments(text)


@pytest.mark.drill
def test_public_traffic(shared_data, tmp_path):
    # The paper's loss, and the loss to beat: that of a baseline and a dispersion alone.
    known = {
        "Copenhagen texts, daily": (1.412, 0.748),
        "Copenhagen calls, daily": (0.510, 0.418),
        "CollegeMsg, weekly": (0.071, 0.039),
    }
    gains = []
    for name, (papers, extensions) in known.items():
        scores = benchmark.halves(benchmark.write_folder(name, shared_data, tmp_path))[0].scores
        assert scores[PAPER].loss == pytest.approx(papers, abs=0.0005)
        assert scores[THIS].loss < min(extensions, scores[RUNNING].loss, scores[WEIGHTED].loss)
        assert scores[THIS].surprises <= 1
        gains.append(1 - scores[THIS].loss / extensions)
    assert np.mean(gains) >= 0.04
