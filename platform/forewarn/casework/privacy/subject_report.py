"""The subject report: all that is held on one person."""

from datetime import UTC, datetime
from typing import Any

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.privacy import in_notes
from forewarn.casework.privacy.restriction import is_restricted
from forewarn.casework.privacy.scrub import People
from forewarn.graph.answers import plain

_OTHERS = ("a", "b", "suspect", "other", "recipient")
# These can tell of an operation that the reader does not hold.
_OF_OTHER_OPERATIONS = ("operations", "row", "others", "returns")


@use_case("reports.subject_report", Role.SUPERVISOR, "export", about="suspect", shows_restricted=True)
def subject_report(desk: Desk, suspect: str) -> dict[str, Any]:
    """Plain JSON values, by kind of record. It covers a restricted person too, and holds other people's ids.

    It is `complete` only if made by someone who has all operations. Otherwise it lacks what names anyone hidden.
    """
    report: dict[str, Any] = {
        "id": suspect,
        "made": datetime.now(UTC).isoformat(timespec="seconds"),
        "restricted": is_restricted(desk, suspect),
        "complete": desk.graph.whole_case,
        "facts": {},
        "assessments": {},
    }
    reached = desk.graph.row("marks/reached")["slice"]
    for part, query in {"facts": "people/facts_held", "assessments": "people/scores_held"}.items():
        rows = desk.graph.whole.rows(query, id=suspect, reached=reached)
        hidden = desk.graph.hidden_among({one for row in rows for one in _named_in(row["record"])})
        for row in rows:
            if hidden.isdisjoint(named := _named_in(row["record"])):
                record = {key: plain(value) for key, value in sorted(row["record"].items()) if value is not None}
                for key in () if report["complete"] else _OF_OTHER_OPERATIONS:
                    record.pop(key, None)
                report[part].setdefault(row["kind"], []).append(record)
                desk.concerning(named)
    report["notes"] = _notes(desk, suspect)
    trail = desk.trail
    alone = trail.set_of([suspect])
    report["trail"] = [
        {key: getattr(entry, key) for key in ("number", "actor", "action", "use_case", "outcome")}
        # The note of an entry about many is not this person's to see.
        | {"at": entry.at.isoformat(), "note": entry.note if entry.subjects == alone else None}
        for entry in trail.read(suspect=suspect)
    ]
    return report


def _notes(desk: Desk, suspect: str) -> list[dict[str, Any]]:
    naming = in_notes.naming(desk.graph.whole, People.read(desk.graph.whole, [suspect]).certain())
    found = [row["note"] for row in desk.graph.rows("notes/held", id=suspect, elements=naming)]
    desk.concerning(member for note in found for member in note["members"])
    return [{key: plain(value) for key, value in sorted(note.items())} for note in found]


def _named_in(record: dict[str, Any]) -> set[str]:
    return {*(record.get("members") or ()), *(record[key] for key in _OTHERS if record.get(key))}
