"""Search, and the suggestions of a field that takes a suspect."""

from flask import Blueprint, render_template, request

from forewarn.casework.views import search
from forewarn.web.guard import desk

blueprint = Blueprint("search", __name__, url_prefix="/search")

LONGEST = 200


@blueprint.get("")
def index() -> str:
    sought = request.args.get("q", "")[:LONGEST]
    return render_template("search.html", sought=sought, found=search.find(desk(), sought))


@blueprint.get("/suggestions")
def suggest() -> str:
    sought = request.args.get(request.args.get("field", ""), "")[:LONGEST]
    return render_template("suggestions.html", people=search.find(desk(), sought).people if len(sought) > 1 else [])
