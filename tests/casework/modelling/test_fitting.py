"""Fit and backtest on the stored case give what they give on the folder that it came from."""

import re
from dataclasses import replace
from datetime import timedelta
from importlib.resources import files
from pathlib import Path

import pytest

from forewarn.casework.access import Desk
from forewarn.casework.modelling import fit_queue, fitting, versions
from forewarn.casework.privacy import restriction, retention
from forewarn.graph.lease import hold
from forewarn.model.spec import parse_model
from tests.model.cells.support import table
from tests.services import Cli, empty, wait_until

FOLDER = Path(str(files("forewarn") / "example"))


@pytest.fixture(scope="module")
def cli(services):
    empty(services)
    cli = Cli(services.home)
    cli("import", FOLDER)
    cli("update", "--until", "2026-03-16")
    return cli


@pytest.fixture
def desk(services, cli):
    return Desk.local(services)


def ended(desk):
    return wait_until(lambda: not (task := fit_queue.latest(desk)).running and task, "the worker")


def test_the_fit_is_the_folders_and_ends_in_the_preview(cli, desk):
    stored = cli("fit", "--until", "2026-03-02")
    assert stored.out == cli("fit", FOLDER, "--until", "2026-03-02").out != versions.show(desk)
    assert re.search(r"the rank of \d+ of 63 suspects changes", stored.err)
    assert len(versions.versions(desk)) == 1


def test_the_backtest_and_its_forecasts_are_the_folders(cli, tmp_path):
    stored, folder = (
        table(cli, "backtest", *case, "--from", "2026-02-16", "--forecasts", tmp_path / f"{len(case)}.csv")
        for case in ([], [FOLDER])
    )
    assert [float(row["loss"]) for row in stored] == pytest.approx([float(row["loss"]) for row in folder], rel=1e-6)
    ours, theirs = ([line.split(",")[:4] for line in (tmp_path / name).open()] for name in ("0.csv", "1.csv"))
    assert ours == theirs


def test_a_model_of_another_calendar_is_refused(cli, tmp_path):
    (tmp_path / "daily.toml").write_text((FOLDER / "model.toml").read_text().replace('"1w"', '"1d"'))
    assert "the same start, slice and zone" in cli("backtest", "--model", tmp_path / "daily.toml", code=1).err
    assert "most numbers still suit 1w" in cli("model", "set", tmp_path / "daily.toml", "--dry-run").err


@pytest.mark.drill
def test_a_worker_waits_its_turn_and_tests_the_fit_on_weeks_that_it_never_saw(cli, desk, tmp_path):
    with hold(desk.graph, "an import"):
        fit_queue.start(desk, refit=True)
        wait_until(lambda: fit_queue.latest(desk).stage == "Waiting for an import to end", "the worker")
    found = ended(desk).appraisal  # Its message is spent, so a tick has sent it again.
    assert (found.backtest.first, found.backtest.last, found.fitted.text) == (8, 10, cli("fit", FOLDER).out)
    (tmp_path / "earlier.toml").write_text(cli("fit", FOLDER, "--until", "2026-02-23").out)
    unseen = table(cli, "backtest", FOLDER, "--model", tmp_path / "earlier.toml", "--from", "2026-02-23")
    assert found.refitted.loss == pytest.approx(float(unseen[0]["loss"]), rel=1e-3)


def test_a_task_that_keeps_killing_its_worker_is_given_up(desk):
    fit_queue.start(desk, refit=False)
    killed = replace(ended(desk), appraisal=None, attempts=3)
    fit_queue._save(desk.settings.home / "files" / fit_queue.FOLDER, killed)
    fit_queue.work(desk.settings)
    assert ended(desk).error == fit_queue.CUT_SHORT


@pytest.mark.drill
def test_weeks_that_retention_has_deleted_are_no_silence(cli, desk):
    def observed(first):
        parts = fitting.forecasts(desk, first, 10)
        return [row for part in parts for row in part.filter(a="p1", b="p2").select("slice", "observed").rows()]

    before = observed(6)
    cli("update", "--until", "2026-04-13")
    horizon = retention.apply(desk, timedelta(days=1)).horizon
    assert 0 < horizon < 5
    tested = fitting.backtest(desk)
    assert (tested.first, tested.last, observed(6)) == (horizon + 1, 10, before)
    assert observed(horizon + 1)[0][0] == horizon + 2
    assert parse_model(fitting.fit(desk).text).time == parse_model(versions.show(desk)).time


def test_the_restricted_are_left_out(desk):
    def named():
        return {one for part in fitting.forecasts(desk, 9, 10) for one in (*part["a"], *part["b"])}

    assert "p2" in named()
    restriction.restrict(desk, "p2", "Contested.")
    assert "p2" not in named()
