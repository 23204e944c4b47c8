"""The example as it is shipped, with own baselines and the chance of a cell, through the workers."""

from importlib.resources import files
from pathlib import Path

import pytest
from scipy.special import logit

import forewarn
from forewarn.casework.access import Desk
from forewarn.casework.analysis import explanations, what_if
from tests.model.cells.support import pick, table
from tests.services import Cli, empty

FOLDER, UNTIL = Path(str(files("forewarn") / "example")), "2026-03-16"
PAPER, UNDECLARED = "p1;p2;p3;p4", "s11;s12;s13;s14"


@pytest.fixture(scope="module")
def cli(services):
    empty(services)
    cli = Cli(services.home)
    cli("import", FOLDER)
    cli("update", "--until", "2026-02-23")
    cli("update", "--until", UNTIL)
    return cli


@pytest.fixture(scope="module")
def cells(cli):
    return {row["members"]: row for row in table(cli, "export", "cells")}


def test_both_cells_come_first_with_a_high_chance_and_sure_members(cli, cells):
    assert set(list(cells)[:2]) == {PAPER, UNDECLARED}
    assert [row["members"] for row in table(cli, "cells")] == list(cells)
    for members in (PAPER, UNDECLARED):
        assert float(cells[members]["chance"]) > 0.95
        assert min(map(float, cells[members]["belonging"].split(";"))) > 0.8


def test_the_workers_give_the_chances_of_assess(cli, cells):
    assessed = forewarn.assess(FOLDER, UNTIL)
    assert float(cells[PAPER]["chance"]) == pytest.approx(assessed.cells["chance"][-1], rel=1e-9)
    alone = {row["id"]: float(row["alone"]) for row in table(cli, "export", "suspects")}
    assert alone == pytest.approx(dict(assessed.suspects.filter(slice=10).select("id", "alone").rows()), rel=1e-9)


def test_alerts_name_every_plotter_and_nobody_else(cli):
    alerts = table(cli, "export", "alerts")
    assert {one for row in alerts for one in row["members"].split(";") if one} == {
        *f"{PAPER};{UNDECLARED};s31".split(";")
    }
    assert ("suspect", "s31") in pick(alerts, "rule", "members")


def test_priorities_go_by_the_chances(cli):
    assert {row["members"] for row in table(cli, "priorities", "--room", 9)} == {PAPER, UNDECLARED, "s31"}


@pytest.mark.parametrize("members", [PAPER, UNDECLARED])
def test_the_chance_is_explained_and_falls_without_any_member(cli, services, cells, members):
    cell, chance = cells[members]["cell"], float(cells[members]["chance"])
    why = explanations.cell(Desk.local(services), cell)
    assert why.chance_terms["log_odds"].sum() == pytest.approx(logit(chance), abs=1e-8)
    assert why.sentences[0].startswith("The chance that there is a cell among")
    without = table(cli, "what-if", "cell", cell)
    assert len(without) == 4
    assert all(float(row["fall"]) == pytest.approx(chance - float(row["chance"])) for row in without)
    assert min(float(row["fall"]) for row in without) > 0


def test_supposing_ties_away_or_there_moves_the_chance(cli, services, cells):
    desk, cell = Desk.local(services), cells[UNDECLARED]["cell"]
    cut_off = what_if.cell(desk, cell, what_if.Supposition(without_ties=[("s11", f"s1{n}") for n in (2, 3, 4)]))
    assert cut_off.before["chance"] == pytest.approx(float(cells[UNDECLARED]["chance"]), rel=1e-9)
    assert cut_off.after["chance"] < cut_off.before["chance"]
    pair = {"without": ["s13", "s14", "s11"], "adding": ["s31"]}
    apart, tied = (
        what_if.cell(desk, cell, what_if.Supposition(**pair, adding_ties=ties)).after for ties in ([], [("s31", "s12")])
    )
    assert tied["chance"] > 5 * apart["chance"]
