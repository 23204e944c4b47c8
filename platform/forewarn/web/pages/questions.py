"""The shipped queries, for every viewer. Each shows only whom the asker may see."""

from flask import Blueprint, Response, render_template, request

from forewarn.casework.analysis import queries
from forewarn.casework.analysis.queries import Answer, Query
from forewarn.casework.views import published, search
from forewarn.casework.views.cell_names import cell_name
from forewarn.errors import NotFoundError
from forewarn.spreadsheet import csv_chunks
from forewarn.web.guard import desk
from forewarn.web.shell import download, identified
from forewarn.web.wording import questions

blueprint = Blueprint("questions", __name__, url_prefix="/questions")

blueprint.add_app_template_filter(questions.asked)

FIRST = "top_suspects"
SHOWN_ROWS = 500


@blueprint.get("")
def index() -> str:
    query = _chosen()
    ready = all(parameter.name in _given(query) for parameter in query.parameters if parameter.required)
    answer = _ask(query, SHOWN_ROWS) if ready else None
    known = queries.list_shipped(desk())
    return render_template(
        "console/questions.html",
        query=query,
        known=known,
        given=_given(query),
        answer=answer,
        columns=questions.columns(answer) if answer else [],
        people=published.people(desk(), questions.people_in(answer)) if answer else {},
    )


@blueprint.get("/answer.csv")
def export() -> Response:
    answer = _ask(_chosen())
    name = "answer-first-rows-only.csv" if answer.truncated else "answer.csv"
    return download(name, "text/csv", csv_chunks(answer.frame()))


def _chosen() -> Query:
    for query in queries.list_shipped(desk()):
        if query.name == request.args.get("question", FIRST):
            return query
    raise NotFoundError("There is no such question. Choose one from the list.")


def _given(query: Query) -> dict[str, str]:
    return {each.name: text for each in query.parameters if (text := request.args.get(each.name, "").strip())}


def _by_id(parameter: str, text: str) -> str:
    if parameter == "cell":
        return next((cell.id for cell in search.find(desk(), text).cells if cell_name(cell.id) == text), text)
    return identified(text) if parameter in ("suspect", "a", "b", "from", "to") else text


def _ask(query: Query, rows: int | None = None) -> Answer:
    return queries.run_query(
        desk(), query.name, {name: _by_id(name, text) for name, text in _given(query).items()}, rows
    )
