"""Candidates, alerts and decisions through Neo4j and the workers."""

from datetime import timedelta

import pytest

from forewarn.casework.analysis import queries
from forewarn.casework.decisions import alerts, cells
from forewarn.casework.facts import corrections, recording
from forewarn.casework.privacy import erasure, restriction, retention
from forewarn.engine.jobs.alerts import raise_file_alert
from forewarn.errors import InputError, NotFoundError
from tests.cases import assert_row
from tests.model.cells.support import case, end_of, noon, pick, seen, table, talk
from tests.model.cells.test_groups import clique
from tests.services import empty


def days(first, last):
    return range(first, last + 1)


def update(cli, day, **options):
    return cli("update", "--until", end_of(day), **options)


def trio(folder, **more):
    """a, b and c are a cell. r is a's relative, and has nothing of their own."""
    files = {"activities": seen("abc", days(1, 4)), "contacts": talk("abc", days(1, 12)) + talk("ar", days(1, 12))}
    return case(folder, "abcdr", **files | more)


def saga(folder, without="", late=()):
    """abc and def form, merge, split and go their ways; g joins late; x is a lone actor whose family talks."""
    activities = [*seen("abc", days(1, 16)), *seen("def", days(3, 20), "sale"), *seen("g", days(12, 20))]
    activities += seen("x", days(1, 20)) + seen("x", days(1, 20), "sale")
    contacts = talk("abc", days(1, 14)) + talk("def", days(1, 20)) + talk("xyz", days(1, 20), 9)
    contacts += talk("ad", days(7, 9)) + talk("be", days(7, 9)) + talk("cf", days(7, 14))
    contacts += talk("dg", days(10, 20)) + talk("de", [18], 60)
    files = {
        "activities": [row for row in activities if row["suspect"] != without and row not in late],
        "contacts": [row for row in contacts if without not in (row["a"], row["b"]) and row not in late],
    }
    return case(folder, [one for one in "abcdefgxyz" if one != without], "[candidates]\nwindow = 6", **files)


def story(cli, *, with_alerts=True):
    events = (
        "MATCH (e:CellEvent) RETURN e.slice, e.cell, e.event AS event, e.members, e.others ORDER BY e.slice, e.cell"
    )
    told = {"cells": table(cli, "export", "cells", "--history"), "events": table(cli, "query", events)}
    return told | ({"alerts": table(cli, "export", "alerts", "--history")} if with_alerts else {})


def assert_same(found, expected):
    for name, rows in found.items():
        assert len(rows) == len(expected[name]), name
        for row, wanted in zip(rows, expected[name], strict=True):
            assert_row(row, {k: float(v) if k[:-1] in ("m", "phi", "valu") else v for k, v in wanted.items()})


@pytest.mark.drill
def test_candidates_ids_and_alerts_do_not_depend_on_the_way_there(cli, settings, desk, tmp_path):
    cli("import", saga(tmp_path / "whole"))
    update(cli, 20)
    whole = story(cli)
    assert {row["event"] for row in whole["events"]} >= {"formed", "merged", "absorbed", "split", "grew", "dissolved"}
    assert {row["rule"] for row in whole["alerts"]} == {"cell", "suspect", "surge", "silence"}
    assert not {"x", "y", "z"} & {one for row in whole["cells"] for one in row["members"].split(";")}
    assert pick(table(cli, "query", "brokers"), "suspect") == []

    empty(settings)
    cli("import", tmp_path / "whole")
    for day in (2, 3, 4, 7, 8, 11, 12, 15, 16, 18, 20):
        update(cli, day, env={"FOREWARN_SHARDS": "3" if day == 11 else "1"})
        if day == 12:
            assert {row["suspect"] for row in table(cli, "query", "brokers")} == {"c", "f"}
    assert_same(story(cli), whole)

    empty(settings)
    late = {"activities": seen("b", days(1, 5)), "contacts": talk("ad", days(7, 9))}
    cli("import", saga(tmp_path / "early", late=late["activities"] + late["contacts"]))
    update(cli, 20)
    assert story(cli)["events"] != whole["events"]
    for kind, rows in late.items():
        recording.record(desk, kind, rows)
        update(cli, 20)
    assert_same(story(cli, with_alerts=False), whole)

    erasure.erase(desk, "a", "a test")
    erased = story(cli, with_alerts=False)
    assert not alerts.page(desk, None, "a")
    empty(settings)
    cli("import", saga(tmp_path / "never", without="a"))
    update(cli, 20)
    assert_same(erased, story(cli, with_alerts=False))


@pytest.mark.drill
def test_ids_and_episodes_go_on_after_retention(cli, desk, tmp_path):
    cli("import", saga(tmp_path))
    update(cli, 20)
    before = table(cli, "export", "cells"), table(cli, "export", "alerts", "--history")
    retention.apply(desk, timedelta(days=1))
    cells.search_again(desk)
    update(cli, 20)
    assert pick(table(cli, "export", "cells", "--history"), "slice")[0] == ("15",)
    assert int(before[0][0]["cell"][1:].partition("-")[0]) < 15  # it formed before the horizon
    assert_same({"cells": table(cli, "export", "cells")}, {"cells": before[0]})
    assert pick(table(cli, "export", "alerts", "--history"), "id") == pick(before[1], "id")


def test_an_alerts_life(cli, desk, tmp_path):
    cli("import", trio(tmp_path, model="[alerts]\nsuspect.enabled = false"))
    update(cli, 4)
    (alert,) = alerts.page(desk)
    assert (alert.slice, alert.members, alert.ended, alert.version) == (3, ["a", "b", "c"], None, 1)
    assert len(alert.evidence["observations"]) == 9
    assert "visit" in cli("alerts", "show", alert.id).out

    for row in alert.evidence["observations"]:
        if row["suspect"] == "c" and row["slice"] < 3:
            corrections.retract(desk, "c", row["number"], "someone else")
    update(cli, 4)
    later, undermined = alerts.page(desk)
    assert "no longer fires" in undermined.undermined
    assert (undermined.evidence, later.slice) == (alert.evidence, 4)

    with pytest.raises(InputError, match="needs a reason"):
        alerts.decide(desk, later.id, "dismissed", " ")
    cli("alerts", "dismiss", alert.id, "--reason", "withdrawn")
    cli("alerts", "dismiss", later.id, "--reason", "a walking club")
    update(cli, 5)
    assert table(cli, "export", "cells")[0]["members"] == "a;b;c"
    assert alerts.counts(desk) == {"open": 0, "confirmed": 0, "dismissed": 2}

    recording.record(desk, "activities", seen("b", [2], "sale"))  # late, and so new
    update(cli, 5)
    (again,) = alerts.page(desk)
    assert again.returns == later.id
    assert alerts.decide(desk, again.id, "confirmed", "the sale").status == "confirmed"

    restriction.restrict(desk, "a", "a test")
    assert alerts.page(desk, None) == []
    with pytest.raises(NotFoundError):
        alerts.get(desk, again.id)


def test_dismissing_confirming_and_editing_a_candidate(cli, desk, tmp_path):
    activities = seen("abc", days(1, 4)) + seen("abc", days(6, 9)) + seen("d", days(6, 9))
    cli("import", trio(tmp_path, activities=activities, contacts=talk("abcd", days(1, 9)) + talk("ar", days(1, 9))))
    update(cli, 4)
    (cell,) = cells.ranked(desk)["cell"]
    cli("cells", "dismiss", cell, "--reason", "a walking club")
    assert [alert.status for alert in alerts.page(desk, None) if alert.kind == "cell"] == ["dismissed"]
    cli("cells", "restore", cell)
    assert len(cells.ranked(desk)) == 1
    cells.dismiss(desk, cell, "a walking club")
    update(cli, 5)
    assert cells.ranked(desk).is_empty()
    assert "cell" not in {row["kind"] for row in table(cli, "priorities", "--room", 3)}
    update(cli, 6)
    (before,) = table(cli, "export", "cells")
    assert cells.ranked(desk)["cell"].to_list() == [cell]

    cli("cells", "confirm", cell)
    update(cli, 6)
    assert_same({"cells": table(cli, "export", "cells")}, {"cells": [before | {"origin": "declared"}]})
    assert [alert.status for alert in alerts.page(desk, None) if alert.kind == "cell"] == ["open", "dismissed"]

    update(cli, 8)
    assert set(pick(table(cli, "cells"), "cell", "members")) == {(cell, "a;b;c"), (cell + "+", "a;b;c;d")}
    cli("cells", "edit", cell, *"abcdr")
    update(cli, 9)
    assert pick(table(cli, "cells"), "cell", "members") == [(cell, "a;b;c;d;r")]
    cli("cells", "edit", cell, *"abcd")
    update(cli, 9)
    assert pick(table(cli, "cells", "history", cell), "slice", "event", "joined", "left") == [
        ("1", "declared", "", ""),
        ("3", "formed", "a;b;c", ""),
        ("4", "dismissed", "", ""),
        ("7", "grew", "d", ""),
        ("8", "changed", "d;r", ""),
        ("9", "changed", "", "r"),
    ]


def test_a_declared_group_that_only_talks_raises_nothing_but_a_feed_that_stops_does(cli, desk, graph, tmp_path):
    outage = {"stream": "calls", "status": "outage", "from": "2025-01-08", "to": "2025-01-09"}
    files = {
        "contacts": talk("abcdefgh", [1, 2, 3, 6, 7], 50),
        "cells": [{"cell": "friends", "suspect": one} for one in "abc"],
        "coverage": [outage],
    }
    cli("import", case(tmp_path, "abcdefgh", '[alerts.loose]\nwatch = "phi4"\nabove = 0.5', **files))
    update(cli, 9)
    (alert,) = alerts.page(desk)
    assert (alert.rule, alert.subject, alert.slice, alert.ended, alert.value) == ("feed", "calls", 4, 5, 28)

    recording.record(desk, "contacts", {"time": noon(4), "a": "a", "b": "b", "channel": "calls"})
    update(cli, 9)
    assert alerts.get(desk, alert.id).undermined
    refused = alerts.get(desk, raise_file_alert(graph, "calls.csv", "It has no header."))
    assert (refused.kind, refused.subject, refused.status) == ("file", "calls.csv", "open")


def test_a_crowd_is_cut_down_and_the_run_says_so(cli, tmp_path):
    people = [chr(0x100 + number) for number in range(45)]
    contacts = [row for pair in clique(people) for row in talk(pair, [3])]
    cli("import", case(tmp_path, people, activities=seen(people, days(1, 3)), contacts=contacts))
    assert "cut short in slice 3: up to 45 people" in update(cli, 3).err
    found = [row["members"].split(";") for row in table(cli, "export", "cells")]
    assert sorted(map(len, found)) == [3, *[6] * 7]
    assert sorted(one for members in found for one in members) == people


def test_a_site_adds_a_definition_as_a_file(cli, desk, settings, tmp_path):
    kin = [{"a": "a", "b": "b", "kind": "kinship"}, {"a": "a", "b": "r", "kind": "kinship"}]
    cli("import", trio(tmp_path, ties=kin, contacts=[]))
    update(cli, 4)
    assert cells.ranked(desk).is_empty()
    file = settings.home / "cells" / "kin.cypher"
    file.parent.mkdir(exist_ok=True)
    try:
        file.write_text("MATCH (a:Lead {slice: $slice}) RETURN a.suspect")
        cli("cells", "search")
        assert "kin.cypher must return one column" in update(cli, 4, code=1).err
        file.write_text("MATCH (a:Suspect)-[:TIE {kind: 'kinship'}]->(b) RETURN [a.id, b.id] AS members")
        update(cli, 4)
    finally:
        file.unlink()
    assert cells.ranked(desk)["members"].to_list() == [["a", "b"]]


@pytest.mark.drill
def test_no_shipped_query_shows_a_restricted_person(cli, desk, graph, tmp_path):
    cli("import", saga(tmp_path))
    update(cli, 12)
    (cell,) = (row["cell"] for row in table(cli, "cells") if "c" in row["members"])
    given = {"suspect": "b", "from": "b", "to": "f", "a": "a", "b": "b", "cell": cell}

    def showing():
        answers = {
            query.name: queries.run_query(
                desk, query.name, {p.name: given[p.name] for p in query.parameters if p.required}
            )
            for query in queries.list_queries(desk)
        }
        return {name for name, answer in answers.items() if "c" in answer.texts}

    assert len(showing()) >= 10
    # As it is between a restriction and its replay, when the scores still hold them.
    with graph.session() as session:
        session.run("MATCH (suspect:Suspect {id: 'c'}) SET suspect:Restricted").consume()
    assert showing() == set()
