"""The Cypher console."""

import re
from collections.abc import Mapping
from typing import Any

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from forewarn.casework.access import Role
from forewarn.casework.analysis import queries
from forewarn.casework.analysis.queries import Query
from forewarn.casework.analysis.query_header import Parameter
from forewarn.casework.views import published
from forewarn.spreadsheet import csv_chunks
from forewarn.web.guard import desk, require
from forewarn.web.shell import done, download, seen, typed

blueprint = Blueprint("console", __name__, url_prefix="/query")

SHOWN_ROWS = 500
MOST_DRAWN = 300
MOST_PARAMETERS = 30
EXAMPLE = Query(
    "",
    "MATCH path = (a:Suspect)-[tie:TIE]->(b:Suspect)\nWHERE a.threat > 0.2 AND b.threat > 0.2\n"
    "RETURN a.id AS a, b.id AS b, tie.mean AS weight, path\nORDER BY weight DESC LIMIT 25",
)


@blueprint.get("")
def index() -> str:
    name = request.args.get("name")
    return _console(queries.find_query(desk(), name, request.args.get("owner")) if name else EXAMPLE, {})


@blueprint.get("/behind/<name>")
def behind(name: str) -> str:
    return _console(Query("", published.query_behind(desk(), name).text), request.args)


@blueprint.post("/parameters")
def parameters() -> str:
    require(Role.CYPHER)
    return render_template("console/parameters.html", parameters=_parameters(Query("", typed("text"))), given=_given())


@blueprint.post("")
def run() -> str:
    answer = queries.run_query(desk(), typed("text"), _given(), SHOWN_ROWS)
    drawn: dict[str, Any] = {"nodes": list(answer.nodes.values()), "links": list(answer.links.values())}
    return render_template("console/answer.html", title="Query", answer=answer, drawn=drawn, most_drawn=MOST_DRAWN)


@blueprint.post("/answer.csv")
def export() -> Response:
    answer = queries.run_query(desk(), typed("text"), _given())
    name = "answer-first-rows-only.csv" if answer.truncated else "answer.csv"
    return download(name, "text/csv", csv_chunks(answer.frame()))


@blueprint.post("/saved")
def save() -> ResponseReturnValue:
    saved = queries.save_query(desk(), typed("name"), typed("text"), "shared" in request.form, seen())
    return done("The query is saved.", ".index", name=saved.name, owner=saved.owner)


@blueprint.post("/saved/delete")
def delete() -> ResponseReturnValue:
    queries.delete_query(desk(), typed("name"))
    return done("The query is deleted.", ".index")


def _console(query: Query, given: Mapping[str, str]) -> str:
    known = queries.list_queries(desk())
    return render_template("console/index.html", query=query, known=known, parameters=_parameters(query), given=given)


def _parameters(query: Query) -> list[Parameter]:
    """Those of the header, then any other $name of the text."""
    found = {parameter.name: parameter for parameter in query.parameters}
    for name in re.findall(r"\$(\w+)", query.text):
        found.setdefault(name, Parameter(name, "", False, None, "A number, a list, or text; an id in double quotes"))
    return list(found.values())[:MOST_PARAMETERS]


def _given() -> dict[str, str]:
    return {name[1:]: value for name, value in request.form.items() if name.startswith("$") and value.strip()}
