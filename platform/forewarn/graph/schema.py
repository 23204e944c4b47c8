"""Generates the graph's manual page from the definitions in cypher/schema/*.toml.

Run `python -m forewarn.graph.schema > docs/analyst/graph.md` after changing them.
"""

import tomllib
from importlib.resources import files
from typing import Any

_HEAD = """# The graph

<!-- Generated from cypher/schema/*.toml by `python -m forewarn.graph.schema`. -->

Every label, relationship and property in Neo4j. Only Forewarn may write them: a change made by hand marks nothing
for replay and leaves no trail.
"""


def topics() -> list[dict[str, Any]]:
    definitions = [
        file for file in files("forewarn_cypher").joinpath("schema").iterdir() if file.name.endswith(".toml")
    ]
    return [tomllib.loads(file.read_text(encoding="utf-8")) for file in sorted(definitions, key=lambda file: file.name)]


def page() -> str:
    parts = [_HEAD]
    for topic in topics():
        parts.append(f"## {topic.pop('title')}\n\n{topic.pop('about')}\n")
        for pattern, properties in topic.items():
            parts.append(f"### `{pattern}`\n\n{properties.pop('about')}\n")
            if properties:
                rows = "".join(f"| `{name}` | {meaning} |\n" for name, meaning in properties.items())
                parts.append(f"| property | meaning |\n| --- | --- |\n{rows}")
    return "\n".join(parts)


if __name__ == "__main__":
    print(page(), end="")
