"""Numbered migrations: each folder of cypher/schema/ takes the graph to the format that it is named for.

A folder's files run in the order of their names. Each is one transaction, so it changes either indexes or data and
never both. Each is safe to run twice, so an interrupted migration is simply run again.
"""

import re
from functools import cache
from importlib.resources import files

import neo4j

from forewarn.errors import ServiceError
from forewarn.graph import lookup
from forewarn.graph.client import Graph, cypher

# What Cypher cannot do, after a format's own files.
_AFTERWARDS = {2: lookup.refresh_everyone}


@cache
def migrations() -> dict[int, list[str]]:
    folders = [folder for folder in files("forewarn_cypher").joinpath("schema").iterdir() if folder.name.isdigit()]
    return {
        int(folder.name): sorted(
            f"schema/{folder.name}/{file.name.removesuffix('.cypher')}"
            for file in folder.iterdir()
            if file.name.endswith(".cypher")
        )
        for folder in sorted(folders, key=lambda folder: folder.name)
    }


def current_format() -> int:
    return max(migrations())


def refuse_newer(stored: int) -> None:
    if stored > current_format():
        raise ServiceError(
            f"The graph is in format {stored}, and this Forewarn reads up to {current_format()}. "
            "It was left untouched: upgrade Forewarn."
        )


def migrate(graph: Graph) -> None:
    stored = graph.row("schema/format")["format"]
    refuse_newer(stored)
    for number, names in migrations().items():
        if number > stored:
            with graph.session() as session:
                for name in names:
                    session.execute_write(_run_script, cypher(name))
            if number in _AFTERWARDS:
                _AFTERWARDS[number](graph)
            graph.run("schema/await_indexes")
            graph.run("schema/set_format", format=number)


def _run_script(transaction: neo4j.ManagedTransaction, script: str) -> None:
    for statement in re.split(r";\s*$", script, flags=re.MULTILINE):
        if statement.strip():
            transaction.run(statement).consume()
