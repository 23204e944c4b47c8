import pytest

from forewarn.engine.run.steps import describe
from forewarn.errors import ServiceError


def test_a_failed_step_is_described_without_the_words_of_a_library_or_of_neo4j(graph):
    with pytest.raises(ServiceError, match="Indigo Spiral") as refused, graph.session() as session:
        session.run("RETURN date($name)", name="Indigo Spiral").consume()
    assert describe(refused.value).startswith("Neo4j failed (Neo.ClientError.")
    assert "Indigo" not in describe(refused.value) + describe(KeyError("Indigo Spiral"))
