"""Whether Neo4j is ready for queries."""

from forewarn.graph.client import connect, cypher
from forewarn.settings import Settings


def ping(settings: Settings) -> None:
    """Raises a ServiceError, without retrying, unless the database answers."""
    with connect(settings).session() as session:
        session.run(cypher("store/ping")).consume()
