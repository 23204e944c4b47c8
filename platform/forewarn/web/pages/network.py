"""The link chart. Its address holds whom it shows: `suspect`s, a `cell`, and those it was expanded `around`."""

from dataclasses import asdict
from typing import Any

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from forewarn.casework.charts import exporting
from forewarn.casework.views import cells, network, published, suspects
from forewarn.web.formats import dates
from forewarn.web.guard import desk
from forewarn.web.shell import download, identified, number
from forewarn.web.wording.ties import contact

blueprint = Blueprint("network", __name__)

FIRST_SHOWN = 5


@blueprint.get("/network")
def index() -> ResponseReturnValue:
    if (name := request.args.get("name")) is not None:
        return redirect(url_for(".index", around=identified(name)))
    focus = _focus()
    if not focus and (highest := [person.id for person in suspects.ranked(desk(), size=FIRST_SHOWN).items]):
        return redirect(url_for(".index", suspect=highest, around=highest))
    people = list(published.people(desk(), focus).values())
    return render_template("network.html", people=people, first=network.first_slice(desk()))


@blueprint.get("/network.json")
def data() -> dict[str, Any]:
    focus = _focus()
    found = network.around(desk(), focus, request.args.getlist("around"), past="past" in request.args)
    people = [
        asdict(person) | {"ties": found.degrees[person.id], "page": url_for("suspects.one", suspect=person.id)}
        for person in found.people
    ]
    return {
        **{name: getattr(found, name) for name in ("first", "last", "full")},
        "people": people,
        "ties": [vars(tie) | {"contact": ", ".join(contact(tie))} for tie in found.ties],
        "focus": focus,
        "dates": [dates(each) for each in range(found.first, found.last + 1)],
        "tie_page": url_for("ties.one"),
    }


@blueprint.get("/network.graphml")
def graphml() -> Response:
    found = exporting.graphml(desk(), _focus(), request.args.getlist("around"), number("slice"))
    return download("network.graphml", "application/graphml+xml", [found])


@blueprint.get("/network.anx")
def anx() -> Response:
    found = exporting.anx(desk(), _focus(), request.args.getlist("around"), number("slice"))
    return download("network.anx", "application/octet-stream", [found])


def _focus() -> list[str]:
    members = [person.id for cell in request.args.getlist("cell")[:1] for person in cells.one(desk(), cell, 1).members]
    return members + request.args.getlist("suspect") or request.args.getlist("around")[:1]
