"""The subject report: all that is held on one person."""

from datetime import UTC, datetime
from typing import Any

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.privacy.restriction import is_restricted
from forewarn.graph.answers import plain

_OTHERS = ("a", "b", "suspect", "other", "recipient")


@use_case("reports.subject_report", Role.SUPERVISOR, "export", about="suspect")
def subject_report(desk: Desk, suspect: str) -> dict[str, Any]:
    """Plain JSON values, by kind of record. It covers a restricted person too, and holds other people's ids."""
    report: dict[str, Any] = {
        "id": suspect,
        "made": datetime.now(UTC).isoformat(timespec="seconds"),
        "restricted": is_restricted(desk, suspect),
        "facts": {},
        "assessments": {},
    }
    reached = desk.graph.row("marks/reached")["slice"]
    for part, query in {"facts": "people/facts_held", "assessments": "people/scores_held"}.items():
        for row in desk.graph.rows(query, id=suspect, reached=reached):
            record = {key: plain(value) for key, value in sorted(row["record"].items()) if value is not None}
            report[part].setdefault(row["kind"], []).append(record)
            desk.concerning([*record.get("members", []), *(record[key] for key in _OTHERS if key in record)])
    trail = desk.trail
    alone = trail.set_of([suspect])
    report["trail"] = [
        {key: getattr(entry, key) for key in ("number", "actor", "action", "use_case", "outcome")}
        # The note of an entry about many is not this person's to see.
        | {"at": entry.at.isoformat(), "note": entry.note if entry.subjects == alone else None}
        for entry in trail.read(suspect=suspect)
    ]
    return report
