"""Updates, their schedule, and the health of the services."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from forewarn.casework.access import Role
from forewarn.casework.running import monitoring, runs
from forewarn.casework.views import overview
from forewarn.durations import parse_duration
from forewarn.web.guard import desk, require
from forewarn.web.shell import done, may, seen, status, typed

blueprint = Blueprint("runs", __name__, url_prefix="/runs")

LISTED = 12
ASKED = "The update is asked for. It waits its turn, and shows below as a run if there is anything to do."


@blueprint.get("")
def index() -> str:
    require(Role.VIEWER, Role.ADMINISTRATOR)
    return render_template("runs/index.html", onward=_onward())


@blueprint.get("/latest")
def latest() -> str:
    found = runs.runs(desk(), LISTED)
    steps = runs.steps(desk(), found[0].id) if found else []
    waiting = {"requests": runs.requests(desk()), "troubles": runs.failing_duties(desk())}
    return render_template("runs/latest.html", title="Runs", runs=found, steps=steps, now=status(), **waiting)


@blueprint.get("/services")
def services() -> str:
    return render_template("runs/services.html", title="Services", services=monitoring.health(desk()))


@blueprint.get("/<run>/steps")
def one(run: str) -> str:
    return render_template("runs/one.html", run=runs.one(desk(), run), steps=runs.steps(desk(), run))


@blueprint.post("/<run>/retry")
def retry(run: str) -> ResponseReturnValue:
    runs.retry(desk(), run)
    return done(ASKED, ".index")


@blueprint.post("")
def update() -> ResponseReturnValue:
    runs.request_update(desk(), typed("until") or typed("reach") or None)
    return done(ASKED, ".index")


@blueprint.post("/schedule")
def schedule() -> ResponseReturnValue:
    on = "on" in request.form
    runs.schedule(desk(), parse_duration(typed("delay") or "0") if on else None, seen())
    return done(f"The schedule is {'on' if on else 'off'}.", ".index")


def _onward() -> bool:
    """Whether an update should go up to today. Not if that would add many slices with no record: it reads as calm."""
    now = status()
    if not (now and now.ends and now.lag > 1 and may("viewer")):
        return True
    return any(feed.latest and feed.latest >= now.ends for feed in overview.feeds(desk()))
