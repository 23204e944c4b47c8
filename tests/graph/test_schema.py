import re
from pathlib import Path

import pytest

from forewarn.errors import ServiceError
from forewarn.graph import schema
from forewarn.graph.migrations import current_format, migrate
from forewarn.graph.store import read_store
from tests.cases import random_case
from tests.services import CHECKOUT


def test_the_graphs_page_is_what_the_definitions_generate():
    assert (CHECKOUT / "docs/analyst/graph.md").read_text() == schema.page()


def test_every_query_says_what_it_is_for():
    bare = [file.name for file in Path(CHECKOUT / "cypher").rglob("*.cypher") if not file.read_text().startswith("//")]
    assert bare == []


def test_everything_in_the_graph_is_on_the_page(cli, graph, tmp_path):
    case = random_case(tmp_path, 7)
    cli("import", case.folder)
    cli("update", "--until", case.until)
    sections = [set(re.findall(r"[`:](\w+)", section)) for section in schema.page().split("### ")]
    with graph.session() as session:
        used = session.run(
            "MATCH (n) UNWIND keys(n) AS key RETURN DISTINCT labels(n) AS names, key UNION "
            "MATCH ()-[r]->() UNWIND keys(r) + type(r) AS key RETURN DISTINCT [type(r)] AS names, key"
        ).values()
    assert len(used) > 100
    assert [(names, key) for names, key in used if not any({*names, key} <= words for words in sections)] == []


def test_a_graph_of_a_newer_format_is_refused_untouched(graph):
    graph.run("schema/set_format", format=current_format() + 1)
    for touch in (migrate, read_store):
        with pytest.raises(ServiceError, match="upgrade Forewarn"):
            touch(graph)
    assert graph.row("schema/format")["format"] == current_format() + 1
