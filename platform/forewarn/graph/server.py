"""Whether a Neo4j server is one on which Forewarn's answers can be trusted."""

import re

from forewarn.errors import ServiceError
from forewarn.graph.client import DATABASE, Graph, cypher

OLDEST = (5, 26)


def check_server(graph: Graph) -> None:
    """Raises a ServiceError, without retrying, unless the database answers and is fit."""
    with graph.session() as session:
        agent = session.run(cypher("store/ping")).consume().server.agent
        # An older server may not understand the question.
        require_fit(agent, copies=1)
        require_fit(agent, len(session.run(cypher("store/copies"), database=DATABASE).values()))


def require_fit(agent: str, copies: int) -> None:
    """`agent` is what the server calls itself, such as Neo4j/5.26.30."""
    if tuple(map(int, re.findall(r"\d+", agent.partition("/")[2])[:2])) < OLDEST:
        raise ServiceError(f"The server is {agent}, and Forewarn needs Neo4j 5.26 or later. Upgrade it.")
    if copies > 1:
        raise ServiceError(
            f"The database has {copies} copies in a cluster, where one process may not yet see what another has "
            "written. Give Forewarn a database on a single server."
        )
