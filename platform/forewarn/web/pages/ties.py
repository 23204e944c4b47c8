"""One tie, through time."""

from flask import Blueprint, render_template, request

from forewarn.casework.analysis import explanations
from forewarn.casework.views import observations, published, ties
from forewarn.web import charts
from forewarn.web.guard import desk
from forewarn.web.shell import number, page, window

blueprint = Blueprint("ties", __name__, url_prefix="/tie")

CONTACTS = 15


@blueprint.get("")
def one() -> str:
    wanted = number("slice")
    tie = ties.history(desk(), *_ends(), window(), wanted)
    step = next((step for step in tie.steps if step.posterior.slice == wanted), tie.steps[-1] if tie.steps else None)
    drawn = step and {
        "weight": charts.weight(tie, step.posterior),
        "contacts": charts.contacts(tie),
        "laws": charts.densities(step),
    }
    contacts = observations.recent(desk(), tie.a.id, tie.b.id, page=page(), size=CONTACTS)
    return render_template("tie.html", tie=tie, step=step, charts=drawn, contacts=contacts)


@blueprint.get("/why")
def why() -> str:
    found = explanations.tie(desk(), *_ends(), number("slice"))
    return render_template("tie_why.html", title="Why", why=found, people=published.people(desk(), _ends()))


def _ends() -> tuple[str, str]:
    return request.args.get("a", ""), request.args.get("b", "")
