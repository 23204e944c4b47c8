"""Updates, their schedule, and the health of the services."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from forewarn.casework import monitoring, runs
from forewarn.durations import parse_duration
from forewarn.errors import NotFoundError
from forewarn.web.guard import desk
from forewarn.web.shell import done, status, typed

blueprint = Blueprint("runs", __name__, url_prefix="/runs")

LISTED, KEPT = 12, 200


@blueprint.get("")
def index() -> str:
    return render_template("runs/index.html")


@blueprint.get("/latest")
def latest() -> str:
    found = runs.runs(desk(), LISTED)
    steps = runs.steps(desk(), found[0].id) if found else []
    return render_template("runs/latest.html", title="Runs", runs=found, steps=steps, now=status())


@blueprint.get("/services")
def services() -> str:
    return render_template("runs/services.html", title="Services", services=monitoring.health(desk()))


@blueprint.get("/<run>/steps")
def one(run: str) -> str:
    for found in runs.runs(desk(), KEPT):
        if found.id == run:
            return render_template("runs/one.html", run=found, steps=runs.steps(desk(), run))
    raise NotFoundError(f"There is no such run. The last {KEPT} are kept.")


@blueprint.post("")
def update() -> ResponseReturnValue:
    runs.request_update(desk(), typed("until") or None)
    return done("The update is asked for. It shows below once a worker takes it, if there is anything to do.", ".index")


@blueprint.post("/schedule")
def schedule() -> ResponseReturnValue:
    on = "on" in request.form
    runs.schedule(desk(), parse_duration(typed("delay") or "0") if on else None)
    return done(f"The schedule is {'on' if on else 'off'}.", ".index")
