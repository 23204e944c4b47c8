"""The example under the paper's method, scored once: its story, every shipped query, and the commands that only read.

Its model and its reports are those of the first release. test_example_by_chance.py has the example as it is shipped.
"""

import math
import re
import runpy
import shutil
from importlib.resources import files
from pathlib import Path

import pytest
from scipy.special import logit

import forewarn
from forewarn.casework.access import Desk
from forewarn.casework.analysis import explanations, queries, what_if
from tests import paper
from tests.model.cells.support import pick, table
from tests.reference import Reference
from tests.services import CHECKOUT, Cli, empty

SHIPPED, UNTIL = Path(str(files("forewarn") / "example")), "2026-03-16"
UNDECLARED = "s11;s12;s13;s14"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = shutil.copytree(SHIPPED, tmp_path_factory.mktemp("example") / "case")
    return shutil.copytree(Path(__file__).with_name("released_example"), folder, dirs_exist_ok=True)


@pytest.fixture(scope="module")
def cli(services, folder):
    empty(services)
    cli = Cli(services.home)
    cli("import", folder)
    cli("update", "--until", UNTIL)
    return cli


@pytest.fixture(scope="module")
def desk(cli, services):
    return Desk.local(services)


@pytest.fixture(scope="module")
def candidate(cli):
    return table(cli, "cells")[1]["cell"]


@pytest.fixture(scope="module")
def reference(tmp_path_factory, folder):
    """Of the undeclared cell's members alone, since the reference is slow."""
    members = tmp_path_factory.mktemp("members")
    for file in folder.glob("*.csv"):
        header, *lines = file.read_text().splitlines()
        kept = [line for line in lines if set(re.findall(r"\b(?:p\d|s\d\d)\b", line)) <= set(UNDECLARED.split(";"))]
        (members / file.name).write_text("\n".join([header, *kept]))
    shutil.copy(folder / "model.toml", members)
    return Reference(members, 10)


@pytest.fixture(scope="module")
def assessed(folder):
    return forewarn.assess(folder, UNTIL)


def test_the_script_writes_the_shipped_files(tmp_path):
    runpy.run_path(CHECKOUT / "scripts" / "make_example.py")["write"](tmp_path)
    assert {file.name: file.read_text() for file in tmp_path.glob("*.csv")} == {
        file.name: file.read_text() for file in SHIPPED.glob("*.csv")
    }
    assert "INVENTED" in (SHIPPED / "model.toml").read_text()


def test_it_holds_the_papers_ten_weeks(cli):
    ties = [row for row in table(cli, "export", "ties", "--history") if row["a"].startswith("p")]
    paper.assert_ten_weeks(ties, table(cli, "export", "cells", "--history"))


def test_the_undeclared_cell_is_found_without_relatives_or_friends(cli, candidate, reference):
    declared, found = table(cli, "export", "cells")
    assert pick([declared, found], "origin", "members") == [("declared", "p1;p2;p3;p4"), ("candidate", UNDECLARED)]
    assert float(found["phi1"]) == pytest.approx(reference.candidate(UNDECLARED.split(";"), 10)["phi1"], rel=1e-9)
    history = table(cli, "cells", "history", candidate)
    assert pick(history, "slice", "event", "joined") == [("7", "formed", "s11;s12;s13"), ("9", "grew", "s14")]


def test_alerts_name_only_the_two_cells_and_the_lone_actor(cli):
    alerts = table(cli, "export", "alerts")
    assert pick([row for row in alerts if row["rule"] == "cell"], "slice") == [("7",), ("7",)]
    named = {one for row in alerts for one in row["members"].split(";")}
    assert {"p1", "s11", "s31"} <= named <= {"p1", "p2", "p3", "p4", *UNDECLARED.split(";"), "s31"}


@pytest.mark.parametrize("slices", [1, 3])
def test_explanations_lead_from_one_published_score_to_the_next(cli, desk, candidate, slices):
    scores = {(row["cell"], int(row["slice"])): float(row["m1"]) for row in table(cli, "export", "cells", "--history")}
    for row in table(cli, "query", "threat_history", "--param", "suspect=s12"):
        scores["s12", int(row["slice"])] = float(row["threat"])
    for explain, name in ((explanations.cell, "paper"), (explanations.cell, candidate), (explanations.suspect, "s12")):
        found = explain(desk, name, slices=slices)
        change = logit(scores[name, 10]) - logit(scores[name, 10 - slices])
        assert found.terms["log_odds"].sum() == pytest.approx(change, abs=1e-8)


def test_an_explanation_says_what_was_not_monitored(cli, candidate):
    assert "says nothing: 'site_visit' for s12." in cli("explain", "cell", candidate, "--slice", 8).out
    assert "says nothing: 'texts' and 'bank'." in cli("explain", "tie", "p2", "p1").out
    assert "review of s22 is overdue" in cli("explain", "suspect", "s22").err


def test_what_ifs_equal_a_case_in_which_they_are_so_and_store_nothing(
    cli, desk, candidate, reference, folder, tmp_path
):
    before = cli("export", "cells", "--history").out
    for file in filter(Path.is_file, folder.iterdir()):
        kept = [line for line in file.read_text().splitlines() if "informant A" not in line and line != "paper,p2"]
        (tmp_path / file.name).write_text("\n".join([*kept, "paper,s31"] if file.name == "cells.csv" else kept))
    so = forewarn.assess(tmp_path, UNTIL)
    changed = what_if.cell(desk, "paper", what_if.Supposition(["p2"], ["s31"], without_source="informant A")).after
    assert changed == pytest.approx(so.cells.select(list(changed)).row(-1, named=True), rel=1e-9)
    alone = what_if.suspect(desk, "s12", what_if.Supposition(without_source="INFORMANT a"))
    assert alone.after["threat"] == pytest.approx(so.suspects.filter(id="s12")["threat"][-1], rel=1e-9)
    assert alone.after["threat"] < alone.before["threat"]

    members = set(UNDECLARED.split(";"))
    without = {row["suspect"]: float(row["phi1"]) for row in table(cli, "what-if", "cell", candidate)}
    assert without == pytest.approx({one: reference.candidate(members - {one}, 10)["phi1"] for one in members})
    assert list(without.values()) == sorted(without.values())

    assert what_if.cell(desk, "paper", what_if.Supposition(without_ties=[("p2", "p1")])).after["m4"] == pytest.approx(
        5 / 6
    )
    tied = what_if.Supposition(adding=["s31"], adding_ties=[("s31", "p1")])
    assert what_if.cell(desk, "paper", tied).after["m4"] == pytest.approx(7 / 10)
    assert what_if.cell(desk, "paper", what_if.Supposition(without=["p1", "p2", "p3"])).after is None
    last_call = next(row for row in table(cli, "query", "timeline", "--param", "suspect=p1") if row["other"] == "p2")
    fewer = what_if.tie(desk, "p1", "p2", what_if.Supposition(without_observation=int(last_call["number"])))
    assert fewer.after["mean"] == pytest.approx(13.72 / 3.34, abs=0.01)  # the paper's last prior, and a silent week
    assert cli("export", "cells", "--history").out == before


def test_priorities_closing_hidden_ties_and_outlook(cli, assessed):
    chosen = table(cli, "priorities", "--room", 9)
    assert pick(chosen, "members") == [("p1;p2;p3;p4",), (UNDECLARED,), ("s31",)]
    assert pick(table(cli, "priorities", "--room", 1), "id") == [("s31",)]

    threats = [row for row in assessed.suspects.to_dicts() if row["slice"] >= 3]
    low = {row["id"] for row in threats if sum(r["threat"] < 0.01 for r in threats if r["id"] == row["id"]) == 8}
    closing = table(cli, "closing", "--slices", 8, "--below", 0.01, "--limit", 99)
    assert {row["suspect"] for row in closing} == low - {"s14"}
    assert table(cli, "closing") == []

    (hidden,) = table(cli, "hidden-ties")
    assert pick([hidden], "a", "b", "shared") == [("s31", "s35", "s32;s33")]
    assert "'calls' (60% of the time)" in hidden["reason"]

    now, _, later = table(cli, "outlook", "suspect", "s13", "--slices", 2)
    (threat,) = (row["threat"] for row in threats if (row["id"], row["slice"]) == ("s13", 10))
    assert float(now["reached"]) == pytest.approx(threat)
    assert float(later["reached"]) > max(threat, float(later["threat"]))


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        ("explain suspect nobody", "No suspect 'nobody' was scored in slice 10"),
        ("explain suspect p1 --slice 11", "Choose from 1 to 10"),
        ("explain cell nothing", "No cell 'nothing'"),
        ("explain tie p1 s01", "have no tie"),
        ("explain tie p1 p1", "have no tie"),
        ("outlook cell paper --slices 0", "from 1 to 520"),
        ("what-if cell paper --without s01", "not a member"),
        ("what-if cell paper --with-tie p1 s01", "joins two members"),
        ("what-if suspect s31 --without-source surveilance", "Did you mean 'surveillance'"),
        ("what-if suspect p1 --without p2", "Only a cell"),
        ("cells history nothing", "no cell 'nothing'"),
        ("cells confirm paper", "no candidate"),
        ("cells edit paper p1", "at least two"),
        ("alerts show nothing", "no alert 'nothing'"),
    ],
)
def test_a_mistake_is_refused_with_its_cause(cli, command, complaint):
    assert complaint in cli(*command.split(), code=1).err


# Each query's parameters, some of its columns, and how its rows begin. All follow from scripts/make_example.py.
QUERIES = {
    "top_cells": ({}, "members", [(["p1", "p2", "p3", "p4"],), (UNDECLARED.split(";"),)]),
    "top_suspects": ({}, "suspect", [("s31",), ("p4",), ("p1",)]),
    "rising_threat": ({"slices": 9}, "suspect", [("s31",)]),
    "strongest_ties": ({}, "a b", [("p1", "p4")]),
    "new_ties": ({"slices": 6, "among": 3}, "a b began", [("p3", "p4", 6), ("p2", "p4", 5), ("p1", "p3", 5)]),
    "ties_of": ({"suspect": "p1"}, "other kind", [("p4", "observed"), ("p3", "observed"), ("p2", "social")]),
    "path_between": ({"from": "s15", "to": "s14"}, "from to", [("s15", "s12"), ("s12", "s14")]),
    "brokers": ({}, "suspect", []),
    "shared_contacts": ({"a": "p1", "b": "p2"}, "suspect", [("p4",), ("p3",)]),
    "timeline": ({"suspect": "p3", "limit": 1}, "slice what", [(10, "rented_vehicle")]),
    "threat_history": ({"suspect": "s60"}, "slice", [(7,), (8,), (9,), (10,)]),
    "cell_history": ({"cell": "paper"}, "slice m5", [(1, pytest.approx(1 / math.cosh(1 / 3)))]),
    "lone_leads": ({}, "suspect tasks", [("s31", ["threaten_publicly", "obtain_vehicle", "reconnoitre"])]),
    "sources": ({"cell": "paper"}, "", None),
    "coverage_gaps": ({}, "stream suspect other", [("calls", "s31", "s35"), ("site_visit", "s12", None)]),
    "open_alerts": ({}, "members", [(["s31"],)]),
}


def test_every_shipped_query_has_a_question_and_a_test(desk):
    assert {query.name for query in queries.list_queries(desk) if query.question.count("?")} == set(QUERIES)


@pytest.mark.parametrize("name", QUERIES)
def test_a_shipped_query(desk, name):
    parameters, columns, expected = QUERIES[name]
    answer = queries.run_query(desk, name, parameters)
    found = [dict(zip(answer.columns, row, strict=True)) for row in answer.rows]
    if name == "sources":
        # p1 has six reports on money, and p3 two.
        assert ("bank reports", 8, ["p1", "p3"]) in pick(found, "source", "reports", "about")
    else:
        assert pick(found, *columns.split())[: len(expected) or None] == expected


def test_the_ranking_queries_give_the_numbers_of_assess(cli, assessed):
    threat = {(row["id"], row["slice"]): row["threat"] for row in assessed.suspects.to_dicts()}
    rises = [now - threat.get((one, 1), now) for (one, number), now in threat.items() if number == 10]
    means = [row["mean"] for row in assessed.ties.to_dicts() if row["slice"] == 10]
    for query, column, values in (("rising_threat --param slices=9", "rise", rises), ("strongest_ties", "mean", means)):
        found = table(cli, "query", *query.split(), "--param", "limit=6")
        assert [float(row[column]) for row in found] == pytest.approx(sorted(values, reverse=True)[:6])
