"""Rejected rows are text as it came, so whom they name is worked out when someone asks for them."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from forewarn.casework.access import Desk
from forewarn.casework.privacy.mentions import Mentions, distinctive

_ROWS_AT_ONCE = 10_000
# The file has the separator of the one that it came from, so an id is looked for between any of them.
_SEPARATORS = (re.compile('[,;|\t\n"]'), re.compile(r"""[,;|:\s"']"""))
_LINE = re.compile(r"\bline \d+[,:]")  # in the reason, where the number is nobody's id


def visible_rows(desk: Desk, path: Path) -> Iterator[bytes]:
    """The file in pieces, without the rows that name someone hidden, by id, name or identifier and in any column."""
    owners = defaultdict[str, set[str]](set)
    for row in desk.graph.whole.rows("people/terms"):
        for term in row["terms"]:
            owners[term].add(row["id"])
    mentions, hidden = Mentions(filter(distinctive, owners)), desk.graph.hidden_among(set().union(*owners.values()))
    yield "\ufeff".encode()
    rows = _rows(path)
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        shown = io.StringIO()
        for text in batch:
            own = _LINE.sub("", text)
            cells = {cell.strip().lstrip("'") for separator in _SEPARATORS for cell in separator.split(own)}
            terms = cells | mentions.terms_in(own)
            named = {suspect for term in terms for suspect in owners.get(term, ())}
            if named.isdisjoint(hidden):
                desk.concerning(named)
                shown.write(text)
        yield shown.getvalue().encode()


def _rows(path: Path) -> Iterator[str]:
    """Each row as it is written, which a quoted line break does not end."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        text = ""
        for line in file:
            text += line
            if text.count('"') % 2 == 0:
                yield text
                text = ""
