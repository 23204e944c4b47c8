"""Notes on suspects, cells and alerts. An alert's also hold its history."""

import re
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.decisions import alerts
from forewarn.casework.privacy.scrub import People
from forewarn.casework.views import cells
from forewarn.casework.views.published import Published
from forewarn.errors import ForbiddenError, InputError, NotFoundError, suggest
from forewarn.graph.client import Row
from forewarn.words import folded_words

KINDS = ("suspect", "cell", "alert")
LONGEST = 10_000


@dataclass(frozen=True)
class Note:
    """Something that a user wrote or, with an `event`, a step in an alert's history."""

    kind: str
    subject: str
    at: datetime
    by: str | None  # None where an update made the step
    text: str | None
    mentions: list[str]  # the suspects whom the text names, beside those whom its subject concerns
    id: str | None = None  # a step has none, and cannot be removed
    event: str | None = None  # raised, assigned, unassigned, confirmed, dismissed, undermined or upheld
    assignee: str | None = None


@use_case("notes.on", Role.VIEWER, "view", noting="kind subject")
def on(desk: Desk, kind: str, subject: str) -> list[Note]:
    """Oldest first."""
    _concerned(desk, kind, subject)
    found = [as_note(desk, row["note"]) for row in desk.graph.rows("notes/on", kind=kind, subject=subject)]
    if kind == "alert":
        found.insert(0, Note(kind, subject, alerts.get(desk, subject).raised, None, None, [], event="raised"))
    return found


@use_case("notes.add", Role.ANALYST, "change", noting="kind subject")
def add(desk: Desk, kind: str, subject: str, text: str) -> Note:
    """It is shown only to those who see everyone whom it names. Its text stays out of the trail."""
    text, concerns = checked(text), _concerned(desk, kind, subject)
    mentions = sorted(_named_in(desk, text).difference(concerns))
    note = {"id": secrets.token_hex(6), "kind": kind, "subject": subject, "text": text, "by": desk.actor.name}
    desk.note(f"note: {note['id']}")
    return as_note(desk, desk.graph.run("notes/add", concerns=concerns, mentions=mentions, **note)[0]["note"])


@use_case("notes.remove", Role.ANALYST, "change", noting="note")
def remove(desk: Desk, note: str) -> Note:
    for row in desk.graph.rows("notes/one", id=note):
        found = as_note(desk, row["note"])
        if found.by != desk.actor.name and not desk.may(Role.SUPERVISOR):
            raise ForbiddenError("Only its author or a supervisor can remove a note.")
        desk.graph.run("notes/delete", id=note)
        return found
    raise NotFoundError(f"There is no note '{note}'.")


def checked(text: str) -> str:
    text = text.strip().encode(errors="replace").decode()
    if not 0 < len(text) <= LONGEST:
        raise InputError(f"A note has from 1 to {LONGEST:,} characters, and this has {len(text):,}.")
    return text


def as_note(desk: Desk, stored: Row) -> Note:
    desk.concerning(stored["members"])
    own: Row = {name: stored.get(name) for name in ("kind", "subject", "by", "text", "id", "event", "assignee")}
    mentions = [one for one in stored["members"] if one not in (*stored["concerns"], stored["subject"])]
    return Note(at=stored["at"].to_native().astimezone(UTC), mentions=mentions, **own)


def _concerned(desk: Desk, kind: str, subject: str) -> list[str]:
    """The suspects of a subject. One that is hidden is refused as one that does not exist."""
    match kind:
        case "suspect":
            return [Published(desk).person(subject).id]
        case "cell":
            cell = cells.one(desk, subject, 1)
            return sorted({*cell.named, *(member.id for member in cell.members)})
        case "alert":
            return alerts.get(desk, subject).members
    raise InputError(f"A note cannot be on a '{kind}'. {suggest(kind, KINDS)}")


def _named_in(desk: Desk, text: str) -> set[str]:
    """Only among those whom the author sees: otherwise writing a name would tell whether it is on the list."""
    tokens = {token.strip(".:") for token in re.split(r"""[\s,;()\[\]"'?!]+""", text)}
    given = {"words": folded_words(text), "lower": text.lower(), "digits": re.sub(r"\D", "", text)}
    return {
        suspect
        for suspect in desk.graph.row("notes/maybe_named", tokens=list(tokens), **given)["ids"]
        # p1 is taken for an id, but not 7.
        if (suspect in tokens and not suspect.isdecimal())
        or People.read(desk.graph.whole, [suspect]).certain().found_in(text)
    }
