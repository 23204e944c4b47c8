"""The main job through Neo4j and the workers, against the independent reference."""

import pytest

from tests import paper
from tests.cases import random_case
from tests.engine.support import assert_published, exported, queried


def test_the_papers_three_channels(cli, tmp_path):
    case = paper.three_channels(tmp_path)
    cli("import", case.folder)
    cli("update", "--until", case.until)
    paper.assert_three_channels(exported(cli, "--history")["ties"])


def test_the_papers_ten_weeks(cli, tmp_path):
    case = paper.ten_weeks(tmp_path)
    cli("import", case.folder)
    cli("update", "--until", case.until)
    tables = exported(cli, "--history")
    paper.assert_ten_weeks(tables["ties"], tables["cells"])


@pytest.mark.parametrize(
    ("seed", "shards", "stops"),
    [
        (0, 1, []),
        (3, 3, [1, 2, 9, 13]),
        *(pytest.param(*one, marks=pytest.mark.drill) for one in [(1, 4, []), (2, 1, range(1, 20))]),
    ],
)
def test_any_shards_and_any_stops_give_the_references_numbers(cli, tmp_path, seed, shards, stops):
    case = random_case(tmp_path, seed, slices=20)
    cli("import", case.folder)
    for stop in [*stops, case.slices]:
        cli("update", "--until", case.end_of(stop), env={"FOREWARN_SHARDS": str(shards)})
    latest = assert_published(cli, case)

    suspects = queried(cli, "MATCH (s:Suspect) WHERE s.threat IS NOT NULL RETURN s.id AS id, s.threat AS threat")
    assert {row["id"]: float(row["threat"]) for row in suspects} == pytest.approx(
        {row["id"]: row["threat"] for row in latest.suspects}, rel=1e-9
    )
    for name in ("mean", "p_active"):
        ties = queried(cli, f"MATCH (a)-[t:TIE]->(b) RETURN a.id AS a, b.id AS b, t.{name} AS value")
        assert len(ties) == len(latest.ties)
        assert {(row["a"], row["b"]): float(row["value"]) for row in ties} == pytest.approx(
            {(row["a"], row["b"]): row[name] for row in latest.ties}, abs=1e-4
        )
