"""What a suspect is looked up by, as their spells give it: a name, the words of that name, and operations."""

from functools import partial

from forewarn import operations
from forewarn.graph.client import Graph, Transaction
from forewarn.words import folded_words

_BATCH = 10_000


def refresh(tx: Transaction, ids: list[str]) -> None:
    people = []
    for row in tx.rows("register/known_by", ids=ids):
        named = {operations.key(name): name for name in operations.parse([row["operations"] or ""])}
        people.append(row | {"words": _words(row["id"], row["name"] or ""), "operations": list(named), "named": named})
    tx.run("register/set_known_by", people=people)
    tx.run("operations/drop_empty")


def refresh_everyone(graph: Graph) -> None:
    ids = graph.row("people/ids")["ids"]
    for start in range(0, len(ids), _BATCH):
        graph.write(partial(refresh, ids=ids[start : start + _BATCH]))


def _words(suspect: str, name: str) -> str:
    """The name's words come first. O'Brien and as-Salam are also found without their punctuation."""
    joined = ["".join(parts) for parts in map(folded_words, name.split()) if 1 < len(parts) <= 4]
    return " ".join([*folded_words(name), "|", *joined, *folded_words(suspect)])
