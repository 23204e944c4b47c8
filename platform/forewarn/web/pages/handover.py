"""Notes, assigning an alert, and the news in full."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from forewarn.casework.decisions import alerts
from forewarn.casework.handover import assignment, news, notes
from forewarn.casework.handover.news import News
from forewarn.casework.views import published
from forewarn.casework.views.published import Person
from forewarn.web.guard import desk, from_htmx
from forewarn.web.shell import done, may, typed

blueprint = Blueprint("handover", __name__)

_NOTES = "/notes/<any(suspect,cell,alert):kind>/<id:subject>"


@blueprint.get(_NOTES)
def notes_on(kind: str, subject: str) -> str:
    found = notes.on(desk(), kind, subject)
    people = published.people(desk(), [one for note in found for one in note.mentions])
    return render_template("handover/notes.html", kind=kind, subject=subject, notes=found, people=people)


@blueprint.post(_NOTES)
def add_note(kind: str, subject: str) -> ResponseReturnValue:
    return _back_to(notes.add(desk(), kind, subject, typed("text")), "The note is added.")


@blueprint.post("/notes/<note>/remove")
def remove_note(note: str) -> ResponseReturnValue:
    removed = notes.remove(desk(), note)
    return done("The note is removed.", f"{removed.kind}s.one", **{removed.kind: removed.subject})


@blueprint.get("/alerts/<id:alert>/assignee")
def assignee(alert: str) -> str:
    found = alerts.get(desk(), alert)
    analysts = assignment.analysts(desk()) if may("analyst") else []
    return render_template(
        "handover/assignee.html", alert=found, analysts=analysts, seen=assignment.stamp(found.assignee)
    )


@blueprint.post("/alerts/<id:alert>/assignee")
def assign(alert: str) -> ResponseReturnValue:
    found = assignment.assign(desk(), alert, typed("assignee") or None, typed("note"), request.form.get("seen"))
    return done(f"The alert is assigned to {found.assignee or 'nobody'}.", "alerts.one", alert=alert)


@blueprint.get("/news")
def all_news() -> str:
    found = news.look(desk())
    return render_template("handover/news.html", news=found, people=people_in(found))


@blueprint.post("/news/seen")
def clear_news() -> ResponseReturnValue:
    news.clear(desk())
    return done("", "overview.index")


def people_in(found: News, *others: str) -> dict[str, Person]:
    of_alerts = [member for alert in (*found.mine, *found.raised) for member in alert.members]
    of_notes = [note.subject for note in found.notes if note.kind == "suspect"]
    return published.people(desk(), [*of_alerts, *of_notes, *others])


def _back_to(note: notes.Note, notice: str) -> ResponseReturnValue:
    """With scripts the panel is drawn again in its place."""
    if from_htmx():
        return notes_on(note.kind, note.subject)
    return done(notice, f"{note.kind}s.one", **{note.kind: note.subject})
