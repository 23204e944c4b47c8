"""Who sees whom: the one rule, for restriction and operations alike.

A query says whom it shows with these conditions, which become plain Cypher for whoever is asking:

    VISIBLE(id)           the suspect with this id
    ALL_VISIBLE(ids)      everyone in a list, passing over nulls
    VISIBLE_RECORD(node)  all its `members`, and the cell that it is about; one with none is about the whole case
    VISIBLE_CELL(id)      everyone who is, or is named, in that cell
    VISIBLE_IMPORT(node)  everyone whom the import names
    WHOLE_CASE()          whether no operation is closed to the asker

A query that has none of them must say `// Names nobody.`, or no answer can be built on it.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache
from typing import Any

from forewarn import operations as operation_names

NAMELESS = "// Names nobody."
# Their queries read the store's own bookkeeping.
NAMELESS_FOLDERS = ("store/", "schema/", "run/", "schedule/")
# Up to so many visible people travel with each query as a list, which the planner can start from.
FEW = 5000

_CONDITION = re.compile(r"\b(VISIBLE(?:_RECORD|_CELL|_IMPORT)?|ALL_VISIBLE|WHOLE_CASE)\(([^()]*)\)")
_MEANINGS = {
    "ALL_VISIBLE": "all(_id IN @ WHERE _id IS NULL OR VISIBLE(_id))",
    # An alert on a cell may name only its likeliest members, but it tells of the whole cell.
    "VISIBLE_RECORD": (
        "(ALL_VISIBLE(@.members) AND CASE WHEN WHOLE_CASE() THEN true WHEN size(@.members) = 0 THEN false "
        "WHEN @.kind = 'cell' THEN VISIBLE_CELL(@.subject) AND NOT EXISTS { "
        "(_then:CellAssessment {cell: @.subject, slice: @.slice}) WHERE NOT ALL_VISIBLE(_then.members) } "
        "ELSE true END)"
    ),
    # A declared cell is scored without a restricted member, so it is shown without them too.
    "VISIBLE_CELL": (
        "NOT EXISTS { MATCH (_cell:Cell {id: @}) "
        "WHERE NOT EXISTS { (_cell)<-[:MEMBER_OF|NAMED_IN]-(_one) WHERE VISIBLE(_one.id) } "
        "OR EXISTS { (_cell)<-[_in:MEMBER_OF|NAMED_IN]-(_one) "
        "WHERE NOT (VISIBLE(_one.id) OR (_one:Restricted AND _in:NAMED_IN)) } }"
    ),
    "VISIBLE_IMPORT": (
        "(EXISTS { (@)-[:NAMES]->() } AND NOT EXISTS { (@)-[:NAMES]->(_part) "
        "WHERE NOT (ALL_VISIBLE(_part.members) AND (WHOLE_CASE() OR size(_part.members) > 0)) })"
    ),
}
_EVERYONE = "true"
_UNRESTRICTED = "NOT EXISTS { (:Restricted:Suspect {id: @}) }"
_NOT_LEAVING = " AND NOT EXISTS { (:Waiting {hides: @}) }"
_NOT_LISTED = "NOT @ IN $sight"
_LISTED = "@ IN $sight"
_IN_OPERATIONS = (
    "EXISTS { (_suspect:%s {id: @}) "
    "WHERE _suspect.operations = [] OR any(_key IN _suspect.operations WHERE _key IN $sight) }"
)


@dataclass(frozen=True)
class Visibility:
    """What VISIBLE means for one asker, just now. `@` stands for the id, and `values` for $sight."""

    test: str = _UNRESTRICTED
    values: tuple[str, ...] = ()
    whole_case: bool = True

    @property
    def hides_nobody(self) -> bool:
        return self.test == _EVERYONE

    def apply(self, text: str) -> tuple[str, dict[str, Any]]:
        """Plain Cypher, and the parameters that it needs besides its own."""
        plain = _expanded(text, self.test, self.whole_case)
        return plain, {"sight": list(self.values)} if "$sight" in plain else {}

    def hidden_among(self, ids: Collection[str]) -> set[str] | None:
        """None if only the graph can tell."""
        if self.test == _LISTED:
            return set(ids).difference(self.values)
        return set(self.values).intersection(ids) if self.test in (_EVERYONE, _NOT_LISTED) else None


class Sight:
    """Whom someone may see. It asks the graph once, so make a new one for each request.

    `operations` is None for all. With `restricted`, restriction hides nobody. A `strict` one refuses a query that
    does not say whom it shows. For a change that is made `in_turn`, an order that waits behind it hides nobody yet.
    """

    def __init__(
        self, operations: Collection[str] | None, restricted: bool = False, strict: bool = False, in_turn: bool = False
    ) -> None:
        self._keys = None if operations is None else sorted(map(operation_names.key, operations))
        self._restricted, self._strict, self._orders = restricted, strict, not (restricted or in_turn)
        self._rule: Visibility | None = None

    def rule(self, ask: Callable[..., dict[str, Any]]) -> Visibility:
        if self._rule is None:
            self._rule = self._read(ask)
        return self._rule

    def admit(self, name: str, text: str) -> None:
        """For a query that has no condition."""
        if self._strict and not (NAMELESS in text or name.startswith(NAMELESS_FOLDERS)):
            raise RuntimeError(
                f"cypher/{name}.cypher does not say whom it shows. Filter it with VISIBLE(id), or give it the line "
                f"`{NAMELESS}`, or run it on `graph.whole` and filter the answer. See graph/sight.py."
            )

    def _read(self, ask: Callable[..., dict[str, Any]]) -> Visibility:
        found = ask("sight/read", keys=self._keys, restricted=self._restricted, orders=self._orders, most=FEW + 1)
        if self._keys is None or not (self._keys or found["operations"]):
            return Visibility(_NOT_LISTED if found["hidden"] else _EVERYONE, tuple(found["hidden"]))
        if len(found["visible"]) <= FEW:
            return Visibility(_LISTED, tuple(found["visible"]), whole_case=False)
        label = "Suspect" if self._restricted else "Suspect&!Restricted"
        test = _IN_OPERATIONS % label + (_NOT_LEAVING if found["leaving"] else "")
        return Visibility(test, tuple(self._keys), whole_case=False)


@cache
def has_conditions(text: str) -> bool:
    return bool(_CONDITION.search(re.sub(r"//.*", "", text)))


@cache
def _expanded(text: str, test: str, whole_case: bool) -> str:
    def meaning(condition: re.Match[str]) -> str:
        name, argument = condition.groups()
        if name == "WHOLE_CASE" or test == _EVERYONE:
            return str(whole_case).lower()
        if name == "VISIBLE":
            return f"({test.replace('@', argument)})"
        return _CONDITION.sub(meaning, _MEANINGS[name].replace("@", argument))

    return _CONDITION.sub(meaning, text)
