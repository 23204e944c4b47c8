"""The model's commands that need the graph: set, show, versions, health and sensitivity."""

import csv
import io

import numpy as np
import pytest

from forewarn.casework.modelling import checks
from forewarn.engine.replay.fold import fold
from forewarn.graph.lease import hold
from tests.model.support import case_of, day, keys_with, simulate


def table(cli, *arguments):
    return list(csv.DictReader(io.StringIO(cli(*arguments, "--format", "csv").out)))


def test_health_is_the_backtest_and_follows_a_new_model(cli, desk, tmp_path, monkeypatch):
    truth = {"discount": 0.8, "dispersion": 8, "baseline": {"alpha": 2, "beta": 1}, "new_tie": {"alpha": 1, "beta": 1}}
    case = case_of(tmp_path / "case", keys_with({"discount": 0.7}), simulate(truth, 12, 150))
    cli("import", case.folder)
    assert "No forecast" in cli("model", "health").out
    cli("update", "--until", case.until)
    found, offline = checks.health(desk), table(cli, "backtest", case.folder)[0]
    assert (found.ties, found.sampled, found.overall.forecasts) == (150, False, int(offline["forecasts"]))
    assert found.overall.loss == pytest.approx(float(offline["loss"]))
    assert "too sure of itself" in cli("model", "health").err

    (tmp_path / "fitted.toml").write_text(fitted := cli("fit", case.folder, "--until", day(9)).out)
    assert "version 2" in cli("model", "set", tmp_path / "fitted.toml").out
    assert cli("model", "show").out == fitted != cli("model", "show", "--version", 1).out
    assert sorted(row["version"] for row in table(cli, "model", "versions")) == ["1", "2"]
    assert cli("model", "health").err == ""

    monkeypatch.setattr(checks, "SAMPLE", 50)
    sample = checks.health(desk)
    assert sample.sampled
    assert 25 < sample.ties < 80


def test_sensitivity_starts_from_the_published_cells(cli, desk, tmp_path):
    visits = {"a0": range(3, 9), "b0": range(3, 9), "a1": [2, 7], "b2": [6]}
    case = case_of(
        tmp_path,
        keys_with({"discount": 0.7}, candidates={"window": 5}),
        np.tile([4, 2, 3], (8, 1)),
        activities=[
            {"time": day(number), "suspect": suspect, "observable": "site_visit"}
            for suspect, slices in visits.items()
            for number in slices
        ],
        cells=[{"cell": f"pair {i}", "suspect": f"{end}{i}", "to": ""} for i in (1, 2) for end in "ab"]
        + [{"cell": "pair 2", "suspect": "a1", "to": day(3)}],
    )
    cli("import", case.folder)
    assert "no cell" in cli("model", "sensitivity", code=1).err
    cli("update", "--until", case.until)
    published = table(cli, "export", "cells")
    assert [row["origin"] for row in published] == ["candidate", "declared", "declared"]

    still = table(cli, "model", "sensitivity", "--trials", 1, "--spread", 0)
    for column in ("phi1", "phi1_low"):
        found = {row["cell"]: float(row[column]) for row in still}
        assert found == pytest.approx({row["cell"]: float(row["phi1"]) for row in published}, rel=1e-9)

    moved = table(cli, "model", "sensitivity", "--top", 2, "--trials", 5)
    assert sum(float(row["on_top"]) for row in moved) == pytest.approx(2)
    assert float(moved[1]["phi1_low"]) < float(moved[1]["phi1_high"])

    with hold(desk.graph, "retention") as lease:
        fold(lease, 3)
    best = checks.sensitivity(desk, trials=2).row(0, named=True)
    assert (best["cell"], best["phi1"]) == (published[0]["cell"], pytest.approx(float(published[0]["phi1"])))
    assert [one.slice for one in checks.health(desk).slices] == [4, 5, 6, 7, 8]
