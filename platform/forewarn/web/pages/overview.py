"""The first page."""

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from forewarn.casework.decisions import alerts
from forewarn.casework.handover import news
from forewarn.casework.running import runs
from forewarn.casework.views import cells, overview, suspects
from forewarn.web.guard import desk
from forewarn.web.pages.handover import people_in
from forewarn.web.shell import may, menu

blueprint = Blueprint("overview", __name__)

ALERTS, CELLS, SUSPECTS, NEWS = 4, 5, 8, 4


@blueprint.get("/")
def index() -> ResponseReturnValue:
    if not may("viewer"):
        return redirect(url_for(menu()["System"][0].endpoint))
    glance = overview.glance(desk())
    if not runs.status(desk()).slice:
        return render_template("welcome.html", glance=glance)
    waiting, new = alerts.page(desk(), "open", limit=ALERTS), news.look(desk(), NEWS)
    return render_template(
        "overview.html",
        glance=glance,
        news=new,
        alerts=waiting,
        open_alerts=alerts.counts(desk()).get("open", 0),
        people=people_in(new, *(member for alert in waiting for member in alert.members)),
        cells=cells.ranked(desk(), size=CELLS).items,
        suspects=suspects.ranked(desk(), size=SUSPECTS).items,
        feeds=overview.feeds(desk()),
    )
