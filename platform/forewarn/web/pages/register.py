"""Who is on the list, and under what authority: a supervisor's work."""

from datetime import UTC, datetime

from flask import Blueprint, Response, json, render_template, request, session
from flask.typing import ResponseReturnValue

from forewarn.casework.access import Role
from forewarn.casework.analysis import priorities
from forewarn.casework.facts import corrections, recording
from forewarn.casework.privacy import erasure, restriction, subject_report
from forewarn.casework.privacy import reviews as review_dates
from forewarn.casework.running import runs
from forewarn.casework.views import published, suspects
from forewarn.casework.waiting.turns import QUEUE
from forewarn.errors import InputError
from forewarn.web.guard import desk, require
from forewarn.web.shell import LONGEST_NOTICE, done, download, identified, page, seen, typed

blueprint = Blueprint("register", __name__)

REPLAYS = "The next update replays what that touches."


@blueprint.get("/reviews")
def reviews() -> str:
    due = review_dates.due(desk())
    shown = published.paged(page(), published.PAGE_SIZE, lambda skip, limit: due.slice(skip, limit).to_dicts())
    low = priorities.closing(desk()).to_dicts() if runs.status(desk()).slice else []
    people = published.people(desk(), [row["id"] for row in shown.items] + [row["suspect"] for row in low])
    return render_template("suspects/reviews.html", due=shown, low=low, people=people)


@blueprint.get("/restricted")
def restricted() -> str:
    return render_template("suspects/restricted.html", restricted=restriction.restricted(desk()).to_dicts())


@blueprint.get("/enrol")
def enrolment() -> str:
    require(Role.SUPERVISOR)
    return render_template("suspects/enrol.html")


@blueprint.post("/enrol")
def enrol() -> ResponseReturnValue:
    recording.enrol(desk(), typed("id"), typed("authority"), _spell(), wait=QUEUE)
    return done(
        "Enrolled. They are scored by the first update that covers their time on the list.", ".one", suspect=typed("id")
    )


@blueprint.get("/suspects/<id:suspect>/authority")
def one(suspect: str) -> str:
    return render_template("suspects/authority.html", dossier=suspects.dossier(desk(), suspect, slices=0))


@blueprint.post("/suspects/<id:suspect>/review")
def review(suspect: str) -> ResponseReturnValue:
    new = {name: typed(name) for name in ("authority", "review_by", "name")}
    recording.correct(
        desk(), "suspects", {"id": suspect, "opened": typed("opened")}, new, typed("reason"), QUEUE, seen()
    )
    return done("The review is recorded.", ".one", suspect=suspect)


@blueprint.post("/suspects/<id:suspect>/close")
def close(suspect: str) -> ResponseReturnValue:
    recording.close(desk(), suspect, typed("closed") or None, typed("reason"), QUEUE, seen())
    return done(f"The spell is closed. {REPLAYS}", ".one", suspect=suspect)


@blueprint.post("/suspects/<id:suspect>/reopen")
def reopen(suspect: str) -> ResponseReturnValue:
    recording.reopen(desk(), suspect, typed("authority"), _spell(), wait=QUEUE)
    return done("Reopened. Their assessment starts afresh.", ".one", suspect=suspect)


@blueprint.post("/suspects/<id:suspect>/identifiers/<any(edit,end,remove):deed>")
def identifier(suspect: str, deed: str) -> ResponseReturnValue:
    old = {"suspect": suspect, "identifier": typed("held"), "from": typed("since")}
    # A day on the form may stand for a time within it, so what was not touched is not sent.
    edited = {name: typed(name) for name in ("identifier", "from", "to") if typed(name) != typed(f"shown_{name}")}
    new = {"edit": edited, "end": {"to": typed("to") or datetime.now(UTC).isoformat()}, "remove": None}[deed]
    outcome = recording.correct(desk(), "identifiers", old, new, typed("reason"), wait=QUEUE, seen=seen())
    done_to = {"edit": "changed", "end": "ended", "remove": "removed"}[deed]
    return done(f"The identifier is {done_to}. {REPLAYS}", ".one", outcome.warnings, suspect=suspect)


@blueprint.post("/suspects/<id:suspect>/merge")
def merge(suspect: str) -> ResponseReturnValue:
    kept = identified(typed("kept"))
    corrections.merge(desk(), suspect, kept, typed("reason"), wait=QUEUE)
    return done(f"Merged. {REPLAYS} It can be undone under Imports.", ".one", suspect=kept)


@blueprint.post("/suspects/<id:suspect>/restrict")
def restrict(suspect: str) -> ResponseReturnValue:
    restriction.order(desk(), suspect, typed("reason"))
    return done("They are hidden from now on. A worker restricts them, and scores the others again.", "waiting.index")


@blueprint.post("/suspects/<id:suspect>/lift")
def lift(suspect: str) -> ResponseReturnValue:
    restriction.order(desk(), suspect, typed("reason"), lifting=True)
    return done("A worker lifts the restriction, and scores them again.", "waiting.index")


@blueprint.post("/suspects/<id:suspect>/erase")
def erase(suspect: str) -> ResponseReturnValue:
    require(Role.SUPERVISOR)
    if typed("confirmation") != suspect:
        raise InputError(f"Nothing was erased. To confirm, type the id: {suspect}")
    session["erased"] = erasure.order(desk(), suspect, typed("reason"))[:LONGEST_NOTICE]
    return done("They are hidden from now on. A worker erases them, and scores the others again.", "waiting.index")


@blueprint.get("/suspects/<id:suspect>/report.json")
def report(suspect: str) -> Response:
    held = json.dumps(subject_report.subject_report(desk(), suspect), indent=2, ensure_ascii=False, sort_keys=False)
    return download("subject-report.json", "application/json", [held])


def _spell() -> dict[str, str]:
    return {
        name: typed(name)
        for name in ("name", "identifiers", "opened", "review_by", "profile", "operations")
        if request.form.get(name)
    }
