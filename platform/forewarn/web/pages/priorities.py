"""Whom to follow, given room for only so many."""

from flask import Blueprint, render_template

from forewarn.casework.analysis import hidden_ties, priorities
from forewarn.casework.running import runs
from forewarn.casework.views import published
from forewarn.web.guard import desk
from forewarn.web.shell import number

blueprint = Blueprint("priorities", __name__, url_prefix="/priorities")

ROOM = 10


@blueprint.get("")
def index() -> str:
    room = number("room") or ROOM
    chosen = priorities.priorities(desk(), room).to_dicts() if runs.status(desk()).slice else []
    people = published.people(desk(), [member for row in chosen for member in row["members"]])
    return render_template("priorities.html", room=room, chosen=chosen, people=people)


@blueprint.get("/hidden-ties")
def hidden() -> str:
    found = hidden_ties.suggest(desk()).to_dicts() if runs.status(desk()).slice else []
    people = published.people(desk(), [one for row in found for one in (row["a"], row["b"], *row["shared"])])
    return render_template("hidden_ties.html", title="Possibly hidden ties", hidden=found, people=people)
