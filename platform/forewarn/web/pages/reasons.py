"""The panels that a suspect's page and a cell's share: why the threat moved, its outlook, and what-if."""

from itertools import combinations

from flask import Blueprint, render_template, request

from forewarn.casework.analysis import explanations, outlook, what_if
from forewarn.casework.views import published
from forewarn.web.guard import desk
from forewarn.web.shell import identified, number
from forewarn.web.wording.sentences import mentioned

blueprint = Blueprint("reasons", __name__, url_prefix="/<any(suspects,cells):kind>/<id:subject>")


@blueprint.get("/why")
def why(kind: str, subject: str) -> str:
    explain = explanations.suspect if kind == "suspects" else explanations.cell
    found = explain(desk(), subject, number("slice"), number("slices") or 1)
    people = published.people(desk(), [*found.observations["suspect"].drop_nulls(), *mentioned(found.sentences)])
    return render_template("why.html", title="Why it moved", why=found, people=people, kind=kind, subject=subject)


@blueprint.get("/outlook")
def ahead(kind: str, subject: str) -> str:
    found = (outlook.suspect if kind == "suspects" else outlook.cell)(desk(), subject)
    return render_template("outlook.html", title="Outlook", outlook=found.to_dicts())


@blueprint.get("/what-if")
def suppose(kind: str, subject: str) -> str:
    kept, tied, ticked = request.args.getlist("kept"), _ties("tie"), _ties("tied")
    change = what_if.Supposition(
        without=[member for member in request.args.getlist("member") if member not in kept],
        without_ties=[(a, b) for a, b in tied - ticked if a in kept and b in kept],
        adding_ties=[(a, b) for a, b in ticked - tied if a in kept and b in kept],
        adding=[added] if (added := identified(request.args.get("adding", ""))) else [],
        without_source=request.args.get("without_source", "").strip() or None,
        without_observation=number("without_observation"),
    )
    found = (what_if.suspect if kind == "suspects" else what_if.cell)(desk(), subject, change)
    people = published.people(desk(), mentioned(found.sentences))
    return render_template("what_if.html", title="What if", found=found, people=people)


def _ties(field: str) -> set[tuple[str, str]]:
    """Each value is two places in the list of members, since an id may hold any character."""
    pairs = {f"{i}-{j}": (a, b) for (i, a), (j, b) in combinations(enumerate(request.args.getlist("member")), 2)}
    return {pairs[value] for value in request.args.getlist(field) if value in pairs}
