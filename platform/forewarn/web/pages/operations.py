"""Operations: one's own, their suspects, and the findings that cross them."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from forewarn.casework.operations import crossings, membership
from forewarn.casework.views import published
from forewarn.casework.waiting.turns import QUEUE
from forewarn.web.guard import desk
from forewarn.web.shell import done, page, seen, typed

blueprint = Blueprint("operations", __name__)


@blueprint.get("/operations")
def index() -> str:
    across = crossings.across(desk())
    people = published.people(desk(), [member for finding in across for member in finding.members])
    held = membership.list_operations(desk())
    return render_template("operations/index.html", operations=held, across=across, people=people)


@blueprint.get("/operations/<id:operation>")
def one(operation: str) -> str:
    return render_template("operations/one.html", name=operation, found=membership.members(desk(), operation, page()))


@blueprint.get("/crossings")
def touching() -> str:
    """The panel of the overview and of the alerts."""
    found = crossings.touching(desk())
    people = published.people(desk(), [crossing.suspect for crossing in found])
    return render_template("operations/touching.html", title="Operations", crossings=found, people=people)


@blueprint.post("/suspects/<id:suspect>/operations")
def assign(suspect: str) -> ResponseReturnValue:
    if membership.set_operations(desk(), suspect, [typed("operations")], typed("reason"), seen(), wait=QUEUE):
        return done("Their operations are changed.", "register.one", suspect=suspect)
    return done("They have left your operations.", "suspects.index")
