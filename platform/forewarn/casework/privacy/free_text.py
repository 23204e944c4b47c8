"""Whatever someone has typed into the graph: read, and rewritten."""

import json
from collections.abc import Callable
from typing import Any

from forewarn.graph.client import Reader

# Properties that hold what someone typed.
FREE_TEXT = ["authority", "source", "grade", "reason", "file", "error", "text", "reference"]
# These hold such properties as JSON: a record's earlier version, and what an alert has frozen.
JSON_TEXT = ["row", "evidence"]

Rewrite = Callable[[str, str], str]  # from a property's name and its text, to what it should be


def changes(reader: Reader, rewrite: Rewrite) -> dict[str, dict[str, str]]:
    """By property, each text that would change and what it would become. It reads the whole graph."""

    def within(value: Any, key: str) -> Any:
        match value:
            case dict():
                return {name: within(item, name) for name, item in value.items()}
            case list():
                return [within(item, key) for item in value]
        return rewrite(key, value) if isinstance(value, str) and key in FREE_TEXT else value

    changed: dict[str, dict[str, str]] = {}
    for found in reader.rows("people/free_text", keys=FREE_TEXT + JSON_TEXT):
        key, text = found["key"], found["text"]
        value = json.loads(text) if key in JSON_TEXT else text
        if (rewritten := within(value, key)) != value:
            changed.setdefault(key, {})[text] = json.dumps(rewritten) if key in JSON_TEXT else rewritten
    return changed
