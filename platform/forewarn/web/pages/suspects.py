"""Suspects: the ranked list, and each one's assessment, observations and ties."""

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from forewarn.casework.analysis import hidden_ties
from forewarn.casework.decisions import alerts
from forewarn.casework.facts import corrections
from forewarn.casework.operations import crossings
from forewarn.casework.views import cells, exports, observations, published, suspects, ties
from forewarn.casework.waiting.turns import QUEUE
from forewarn.web import charts
from forewarn.web.guard import desk
from forewarn.web.pages.lists import with_names
from forewarn.web.shell import done, number, page, typed, window

blueprint = Blueprint("suspects", __name__)

STRONGEST = 6


@blueprint.get("/suspects")
def index() -> str:
    everyone = "everyone" in request.args
    found = (suspects.listed if everyone else suspects.ranked)(desk(), page())
    return render_template("suspects/index.html", found=found, everyone=everyone)


@blueprint.get("/suspects.csv")
def export() -> Response:
    return with_names("suspects", exports.suspects(desk()))


@blueprint.get("/suspects/<id:suspect>")
def one(suspect: str) -> str:
    dossier, strongest = suspects.dossier(desk(), suspect, window()), ties.of_suspect(desk(), suspect, size=STRONGEST)
    return render_template(
        "suspects/one.html",
        dossier=dossier,
        crossings=crossings.touching(desk(), suspect),
        chart=charts.states(dossier.history),
        ties=strongest.items,
        people=published.people(desk(), [end for tie in strongest.items for end in (tie.a, tie.b)]),
        cells=cells.several(desk(), dossier.cells),
        alerts=alerts.page(desk(), None, suspect=suspect, limit=STRONGEST),
    )


@blueprint.get("/suspects/<id:suspect>/timeline")
def timeline(suspect: str) -> str:
    found = observations.timeline(desk(), suspect, number("last"))
    return render_template("suspects/timeline.html", title="Timeline", suspect=suspect, timeline=found)


@blueprint.get("/suspects/<id:suspect>/observations")
def seen(suspect: str) -> str:
    found = observations.recent(desk(), suspect, contacts="conduct" not in request.args, page=page())
    people = published.people(
        desk(), [end for each in found.items for end in (each.suspect, each.recipient, *each.parties) if end]
    )
    dossier = suspects.dossier(desk(), suspect, slices=0)
    return render_template("suspects/observations.html", dossier=dossier, found=found, people=people)


@blueprint.post("/suspects/<id:suspect>/observations/<int(max=999999999999):observation>/<any(retract,reinstate):deed>")
def correct(suspect: str, observation: int, deed: str) -> ResponseReturnValue:
    change = corrections.retract if deed == "retract" else corrections.reinstate
    change(desk(), suspect, observation, typed("reason"), wait=QUEUE)
    notice = "The observation no longer counts." if deed == "retract" else "The observation counts again."
    return done(f"{notice} The next update replays what it touches.", ".seen", suspect=suspect)


@blueprint.get("/suspects/<id:suspect>/ties")
def tied(suspect: str) -> str:
    dossier, found = suspects.dossier(desk(), suspect, slices=0), ties.of_suspect(desk(), suspect, page())
    hidden = hidden_ties.suggest(desk(), suspect).to_dicts() if dossier.person.threat is not None else []
    ends = [end for tie in found.items for end in (tie.a, tie.b)]
    ends += [one for row in hidden for one in (row["a"], row["b"], *row["shared"])]
    people = published.people(desk(), ends)
    return render_template("suspects/ties.html", dossier=dossier, found=found, hidden=hidden, people=people)
