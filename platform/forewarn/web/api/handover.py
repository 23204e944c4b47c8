"""The routes for handing over. A docstring here is that route's description."""

# flask-smorest has no types.
# mypy: allow-untyped-decorators

from flask_smorest import Blueprint
from marshmallow import fields, validate

from forewarn.casework.decisions.alerts import Alert
from forewarn.casework.handover import assignment, news, notes
from forewarn.casework.handover.news import News
from forewarn.casework.handover.notes import Note
from forewarn.web.api.schemas import Strict, shape
from forewarn.web.guard import desk

blueprint = Blueprint("handing_over", __name__, description="Notes, whose an alert is, and what is new.")


class NoteSubject(Strict):
    kind = fields.String(required=True, validate=validate.OneOf(notes.KINDS))
    subject = fields.String(required=True, metadata={"description": "The id of the suspect, the cell or the alert."})


class NewNote(NoteSubject):
    text = fields.String(required=True, validate=validate.Length(1, notes.LONGEST))


class Assignee(Strict):
    assignee = fields.String(required=True, allow_none=True, metadata={"description": "A user, or null for nobody."})
    note = fields.String(validate=validate.Length(0, notes.LONGEST))


@blueprint.get("/notes")
@blueprint.arguments(NoteSubject, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, shape(Note)(many=True))
def list_notes(kind: str, subject: str) -> list[Note]:
    """The notes on a suspect, a cell or an alert, oldest first. Those with an `event` are an alert's history."""
    return notes.on(desk(), kind, subject)


@blueprint.post("/notes")
@blueprint.arguments(NewNote, as_kwargs=True)
@blueprint.response(200, shape(Note))
def add_note(kind: str, subject: str, text: str) -> Note:
    """Adds a note under your name."""
    return notes.add(desk(), kind, subject, text)


@blueprint.post("/notes/<note>/removal")
@blueprint.response(200, shape(Note))
def remove_note(note: str) -> Note:
    """Removes a note of your own or, for a supervisor, anyone's."""
    return notes.remove(desk(), note)


@blueprint.post("/alerts/<alert>/assignee")
@blueprint.arguments(Assignee, as_kwargs=True)
@blueprint.response(200, shape(Alert))
def assign(alert: str, assignee: str | None, note: str = "") -> Alert:
    """Assigns an alert to an analyst who sees it."""
    return assignment.assign(desk(), alert, assignee, note)


@blueprint.get("/news")
@blueprint.response(200, shape(News))
def look() -> News:
    """Your alerts, and what is new since you last looked through the API. Looks within half an hour count as one."""
    return news.look(desk())


@blueprint.post("/news/seen")
@blueprint.response(204)
def clear() -> None:
    """Marks as seen what your last look covered."""
    news.clear(desk())
