"""The queue of alerts."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from forewarn.casework.decisions import alerts, standing
from forewarn.casework.views import cells, published
from forewarn.web.guard import desk
from forewarn.web.shell import done, page, seen, typed

blueprint = Blueprint("alerts", __name__, url_prefix="/alerts")


@blueprint.get("")
def index() -> str:
    shown = request.args.get("status", "open")
    found = published.paged(
        page(), published.PAGE_SIZE, lambda skip, limit: alerts.page(desk(), shown, limit=limit, offset=skip)
    )
    people = published.people(desk(), [member for alert in found.items for member in alert.members])
    return render_template("alerts/index.html", found=found, people=people, shown=shown, counts=alerts.counts(desk()))


@blueprint.get("/<id:alert>")
def one(alert: str) -> str:
    found = alerts.get(desk(), alert)
    about = (
        [standing.confirmed_as(desk(), found.subject) or found.subject]
        if found.kind == "cell" and found.subject
        else []
    )
    cell = next(iter(cells.several(desk(), about)), None)
    return render_template("alerts/one.html", alert=found, cell=cell, people=published.people(desk(), found.members))


@blueprint.post("/<id:alert>")
def decide(alert: str) -> ResponseReturnValue:
    alerts.decide(desk(), alert, typed("status"), typed("reason"), seen())
    return done(f"The alert is {typed('status')}.", ".index")
