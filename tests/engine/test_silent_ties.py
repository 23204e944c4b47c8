"""Long-silent ties are not rewritten, yet are never misleading in the graph and always exact in an export."""

from datetime import date, timedelta

import pytest

from tests.cases import assert_agrees, write_case
from tests.engine.support import assert_published, queried, rows_of, small_model

START = date(2025, 1, 6)


def day(number):
    return (START + timedelta(days=number - 1)).isoformat()


def call(number, a, b):
    return {"time": f"{day(number)}T12:00", "a": a, "b": b, "channel": "calls"}


@pytest.mark.parametrize(
    "ties",
    [{}, pytest.param({"baseline": {"alpha": 0.6, "beta": 0.5}}, marks=pytest.mark.drill)],
    ids=["paper", "baseline"],
)
def test_a_sleeping_tie_wakes_exactly_for_whatever_concerns_it(cli, tmp_path, ties):
    spells = [{"id": each, "opened": day(1), "authority": "test"} for each in "abcdefghij"]
    spells[3]["closed"] = day(53)
    spells[9]["closed"] = day(53)
    spells.append({"id": "j", "opened": day(54), "authority": "test"})
    case = write_case(
        tmp_path,
        small_model(START, **ties),
        80,
        suspects=spells,
        ties=[{"a": "g", "b": "h", "kind": "social", "discount": 0.9, "from": day(55)}],
        contacts=[*(call(1, *pair) for pair in ("ab", "cd", "ef", "gh", "ij", "bc")), call(52, "b", "a")],
        coverage=[
            {
                "stream": "calls",
                "status": "outage",
                "from": f"{day(51)}T12:00",
                "to": day(70),
                "suspect": "e",
                "other": "f",
            },
            {"stream": "calls", "status": "outage", "from": day(62), "to": day(64)},
        ],
        cells=[{"cell": "trio", "suspect": each} for each in "abc"],
    )
    cli("import", case.folder)
    reference = case.reference()
    everything = reference.ties
    for stop in (50, 53, 56, 63, 80):
        cli("update", "--until", case.end_of(stop))
        reference.ties = [row for row in everything if row["slice"] == stop]
        assert_agrees(reference, ties=rows_of(cli("export", "ties")))
        stored = queried(
            cli,
            "MATCH (a)-[t:TIE]->(b) "
            "RETURN a.id + b.id AS pair, t.mean AS mean, t.p_active AS p_active, t.slice AS slice",
        )
        for name in ("mean", "p_active"):
            assert {row["pair"]: float(row[name]) for row in stored} == pytest.approx(
                {row["a"] + row["b"]: row[name] for row in reference.ties}, abs=1e-4
            )
        if stop == 56:
            written = {row["pair"]: row["slice"] for row in stored}
            assert (written["bc"], written["ab"], written["gh"]) == ("50", "56", "56")
    assert_published(cli, case)
