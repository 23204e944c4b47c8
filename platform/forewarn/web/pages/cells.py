"""Cells: the ranked list, each one's page, and an analyst's decisions on them."""

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from forewarn.casework.analysis import explanations, what_if
from forewarn.casework.decisions import alerts, standing
from forewarn.casework.decisions import cells as decisions
from forewarn.casework.views import cells, exports, published, ties
from forewarn.casework.waiting.turns import QUEUE
from forewarn.web import charts
from forewarn.web.guard import desk
from forewarn.web.pages import briefs
from forewarn.web.pages.lists import with_names
from forewarn.web.shell import WAIT, done, identified, page, seen, typed, window
from forewarn.web.wording.sentences import mentioned

blueprint = Blueprint("cells", __name__)


@blueprint.before_request
def _follow_a_confirmed_candidate() -> ResponseReturnValue | None:
    cell = (request.view_args or {}).get("cell")
    if cell and request.method == "GET" and request.endpoint and (name := standing.confirmed_as(desk(), cell)):
        return redirect(url_for(request.endpoint, cell=name))
    return None


@blueprint.get("/cells")
def index() -> str:
    shown = request.args.get("show")
    origin = shown if shown in ("declared", "candidate") else None
    found = cells.ranked(desk(), page(), origin=origin, dismissed=shown == "dismissed")
    unscored = cells.unscored(desk()) if shown in (None, "declared") and not found.more else []
    return render_template("cells/index.html", found=found, unscored=unscored, shown=shown, origin=origin)


@blueprint.get("/cells.csv")
def export() -> Response:
    return with_names("cells", exports.cells(desk()))


@blueprint.get("/cells/<id:cell>")
def one(cell: str) -> str:
    found, events = cells.one(desk(), cell, window()), decisions.history(desk(), cell).to_dicts()
    members = [person.id for person in found.members]
    moved = [suspect for event in events for key in ("joined", "left") for suspect in event[key] or ()]
    return render_template(
        "cells/one.html",
        cell=found,
        events=events,
        standing=standing.standing(desk(), cell),
        ties=ties.among(desk(), members),
        people=published.people(desk(), [*members, *found.named, *moved]),
        alerts=alerts.page(desk(), None, cell=cell, limit=published.PAGE_SIZE),
        charts={
            "chance": charts.chances({"Chance": charts.of_cell(found.history)}, height=130),
            "measures": charts.measures(found.history),
            "indicators": charts.indicators(found.history),
        },
    )


@blueprint.get("/cells/<id:cell>/brief")
def brief(cell: str) -> str:
    return briefs.of_cell(cell)


@blueprint.get("/cells/<id:cell>/grounds")
def grounds(cell: str) -> str:
    """Why, what speaks against it, and what is not known."""
    why = explanations.cell(desk(), cell, slices=briefs.SLICES)
    people = published.people(desk(), mentioned(why.sentences))
    return render_template("cells/grounds.html", title="Grounds", why=why, people=people)


@blueprint.get("/cells/<id:cell>/terms")
def terms(cell: str) -> str:
    why = explanations.cell(desk(), cell)
    people = published.people(desk(), why.belonging["suspect"])
    return render_template(
        "cells/terms.html", title="The mathematics", terms=why.chance_terms.to_dicts(), people=people
    )


@blueprint.get("/cells/<id:cell>/tasks")
def tasks(cell: str) -> str:
    found, members = explanations.cell(desk(), cell).tasks, cells.one(desk(), cell, 1).members
    return render_template("cells/tasks.html", title="Tasks", tasks=found.to_dicts(), members=members)


@blueprint.get("/cells/<id:cell>/key-members")
def key_members(cell: str) -> str:
    found = what_if.key_members(desk(), cell)
    people = published.people(desk(), found["suspect"])
    return render_template("cells/key_members.html", title="Key members", rows=found.to_dicts(), people=people)


@blueprint.post("/cells/<id:cell>/confirm")
def confirm(cell: str) -> ResponseReturnValue:
    declared = decisions.confirm(desk(), cell, request.form.getlist("member"), typed("name") or None, QUEUE, seen())
    return done("Confirmed: it is now a declared cell.", ".one", cell=declared)


@blueprint.post("/cells/<id:cell>/members")
def edit(cell: str) -> ResponseReturnValue:
    members = [member for member in (*request.form.getlist("member"), identified(typed("adding"))) if member]
    decisions.edit(desk(), cell, members, QUEUE, seen())
    return done("The members are changed. The next update scores them.", ".one", cell=cell)


@blueprint.post("/cells/<id:cell>/dismiss")
def dismiss(cell: str) -> ResponseReturnValue:
    # Not queued: after an update it would dismiss evidence that nobody has seen.
    decisions.dismiss(desk(), cell, typed("reason"), WAIT, seen())
    return done("Dismissed. It comes back only on new evidence.", ".one", cell=cell)


@blueprint.post("/cells/<id:cell>/restore")
def restore(cell: str) -> ResponseReturnValue:
    decisions.restore(desk(), cell, wait=QUEUE)
    return done("It is a candidate again.", ".one", cell=cell)
