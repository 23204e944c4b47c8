"""Charts for other programs, and lists with names, against `assess` and the files of the case."""

import csv
import io
from collections import Counter
from xml.etree import ElementTree

import networkx
import pytest
from click.testing import CliRunner

from forewarn.cli import main
from tests.services import Cli
from tests.web.support import MARKUP, ODD, UNTIL, Visitor, read_rows


@pytest.fixture(scope="module")
def export(owner):
    def export(*arguments, code=0):
        ran = CliRunner().invoke(main, ["export", *arguments], env=Cli(owner.settings.home).environment())
        assert ran.exit_code == code, ran.stderr
        return ran.stdout_bytes

    return export


@pytest.fixture(scope="module")
def names(folder):
    return {row["id"]: row["name"] or row["id"] for row in read_rows(folder / "suspects.csv")}


def test_graphml_of_everyone_has_labels_identifiers_counts_and_dates(export, names, reference):
    graph = networkx.read_graphml(io.BytesIO(export("chart", "--format", "graphml")))
    assert dict(graph.nodes(data="label")) == names
    weights = {(row["a"], row["b"]): row["mean"] for row in reference.ties if row["slice"] == 10}
    assert {tuple(sorted(ends)): weight for *ends, weight in graph.edges(data="weight")} == pytest.approx(weights)
    assert graph.nodes["007"]["identifiers"] == "+442079460123"
    assert (graph.nodes["gone"]["listed_from"], graph.nodes["gone"]["listed_until"]) == ("2026-01-05", "2026-02-01")
    link = graph.edges[ODD, "007"]
    assert (link["label"], link["contacts"], link["contacts_calls"]) == ("calls: 2", 2, 2)
    assert (link["first_contact"][:10], link["last_contact"][:10]) == ("2026-03-03", "2026-03-10")
    assert graph.graph["as_of"] < UNTIL


def test_an_i2_chart_of_a_selection(export):
    chart = ElementTree.fromstring(export("chart", "--format", "anx", "--cell", MARKUP, "--suspect", "p2"))
    items = {item.get("Label"): item for item in chart.iter("ChartItem")}
    assert sorted(entity.get("Identity") for entity in chart.iter("Entity")) == sorted([ODD, "007", "p2"])

    def attributes(label):
        return {each.get("AttributeClass"): each.get("Value") for each in items[label].iter("Attribute")}

    assert attributes(MARKUP)["Suspect id"] == ODD
    assert attributes("Zoë Ångström-Sørensen")["Identifiers"] == "+442079460123"
    assert (attributes("calls: 2")["Contacts"], attributes("calls: 2")["First contact"]) == ("2", "2026-03-03 00:00")
    assert items["calls: 2"].get("DateTime").startswith("2026-03-10")
    assert next(items["calls: 2"].iter("LinkStyle")).get("ArrowStyle") == "ArrowOnTail"  # ODD, the second end, rang


@pytest.mark.parametrize("wrong", [["chart"], ["ties", "--format", "anx"], ["suspects", "--suspect", "p1"]])
def test_a_format_or_a_selection_that_does_not_fit_is_refused(export, wrong):
    export(*wrong, code=2)


def test_the_buttons_give_everyone_or_those_shown(app, owner, names):
    viewer = Visitor(app, "viewer")
    sizes = [
        Counter(element.tag for element in ElementTree.fromstring(viewer.get(address).data).iter())["Entity"]
        for address in ("/network.anx", "/network.anx?suspect=007&suspect=p1")
    ]
    assert sizes == [len(names), 2]


@pytest.mark.parametrize(
    ("kind", "ids", "named"),
    [
        ("suspects", "id", "name"),
        ("ties", "b", "b_name"),
        ("cells", "members", "names"),
        ("alerts", "members", "names"),
        ("priorities", "members", "names"),
        ("reviews", "id", "name"),
    ],
)
def test_lists_download_with_names(app, owner, names, kind, ids, named):
    rows = list(csv.DictReader(io.StringIO(Visitor(app, "viewer").get(f"/{kind}.csv").text)))
    assert rows
    for row in rows:
        assert row[named] == ";".join(names[one] for one in row[ids].split(";") if one)


def test_the_command_adds_names_only_when_asked(export):
    plain, named = (export("ties", *flag).splitlines()[0] for flag in ([], ["--names"]))
    assert named == plain + b",a_name,b_name"
