"""Whatever someone has typed into the graph: read, and rewritten."""

import json
from collections.abc import Callable
from itertools import count
from typing import Any

from forewarn.graph.client import Reader

# Properties that hold what someone typed.
FREE_TEXT = ["authority", "source", "grade", "reason", "file", "error", "text", "reference", "event", "given_event"]
# Scores depend on which of these are the same, so blanking must keep different ones different.
NAMING = ("source", "event", "given_event")
# These hold such properties as JSON: a record's earlier version, what an alert has frozen, and a waiting change.
JSON_TEXT = ["row", "evidence", "arguments"]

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
    texts = reader.rows("people/free_text", keys=FREE_TEXT + JSON_TEXT)
    for found in texts:
        key, text = found["key"], found["text"]
        value = json.loads(text) if key in JSON_TEXT else text
        if (rewritten := within(value, key)) != value:
            changed.setdefault(key, {})[text] = json.dumps(rewritten) if key in JSON_TEXT else rewritten
    _keep_apart(changed, {found["text"].lower() for found in texts if found["key"] in NAMING})
    return changed


def _keep_apart(changes: dict[str, dict[str, str]], taken: set[str]) -> None:
    """Numbers the blanked names that would otherwise become one, as two erased sources would."""
    for keys, identity in ((NAMING[:1], str.lower), (NAMING[1:], str)):
        given: dict[str, str] = {}
        for names in (changes.get(key, {}) for key in keys):
            for text, blanked in sorted(names.items()):
                if identity(text) not in given:
                    numbered = (f"{blanked} {number}" if number > 1 else blanked for number in count(1))
                    given[identity(text)] = free = next(name for name in numbered if name.lower() not in taken)
                    taken.add(free.lower())
                names[text] = given[identity(text)]
