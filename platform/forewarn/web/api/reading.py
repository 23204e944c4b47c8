"""The routes that read. A docstring here is that route's description."""

# flask-smorest has no types.
# mypy: allow-untyped-decorators

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar

from flask_smorest import Blueprint
from pydantic_core import from_json, to_json

from forewarn.casework.analysis import explanations, queries
from forewarn.casework.decisions import standing
from forewarn.casework.running import runs
from forewarn.casework.views import cells, observations, search, suspects, ties
from forewarn.casework.views.published import Page, Person
from forewarn.casework.views.whole import whole
from forewarn.web.api import schemas
from forewarn.web.api.schemas import page_of, shape
from forewarn.web.guard import desk

T = TypeVar("T")

blueprint = Blueprint("reading", __name__, description="Scores, their reasons, and the records behind them.")


@dataclass(frozen=True)
class Term:
    kind: str
    name: str
    log_odds: float


@dataclass(frozen=True)
class Belonging:
    suspect: str
    belonging: float
    alone: float
    conduct: str


@dataclass(frozen=True)
class Explanation:
    first: int
    last: int
    before: float
    after: float
    change: float
    terms: list[Term]
    sentences: list[str]
    chance_terms: list[Term]  # this and the next are empty but for a cell with a chance
    belonging: list[Belonging]


@dataclass(frozen=True)
class Table:
    columns: list[str]
    rows: list[list[Any]]
    truncated: bool
    warnings: list[str]


def _of_scores(route: Callable[..., T]) -> Callable[..., T]:
    """Answers 503 in place of scores that a replay was rewriting."""

    @wraps(route)
    def guarded(**arguments: Any) -> T:
        return whole(desk(), lambda: route(**arguments))

    return guarded


@blueprint.get("/status")
@blueprint.response(200, shape(runs.Status))
def status() -> runs.Status:
    """The last published slice, and how far it lags."""
    return runs.status(desk())


@blueprint.get("/suspects")
@blueprint.arguments(schemas.SuspectsWanted, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, page_of(Person))
@_of_scores
def list_suspects(order: str, **paging: int) -> Page[Person]:
    """Suspects, each with the threat of the last 12 slices."""
    return (suspects.ranked if order == "threat" else suspects.listed)(desk(), **paging)


@blueprint.get("/suspects/<path:suspect>")
@blueprint.response(200, shape(suspects.Dossier))
@_of_scores
def one_suspect(suspect: str) -> suspects.Dossier:
    """A suspect's spells, identifiers, cells and every assessment."""
    return suspects.dossier(desk(), suspect)


@blueprint.get("/observations")
@blueprint.arguments(schemas.OfSuspect, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, page_of(observations.Observation))
def list_observations(**wanted: Any) -> Page[observations.Observation]:
    """A suspect's observations, latest first."""
    return observations.recent(desk(), **wanted)


@blueprint.get("/ties")
@blueprint.arguments(schemas.OfSuspect, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, page_of(ties.Tie))
@_of_scores
def list_ties(**wanted: Any) -> Page[ties.Tie]:
    """A suspect's ties, strongest first. `low` to `high` is the 90% interval."""
    return ties.of_suspect(desk(), **wanted)


@blueprint.get("/ties/history")
@blueprint.arguments(schemas.Pair, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, shape(ties.TieHistory))
@_of_scores
def tie_history(a: str, b: str) -> ties.TieHistory:
    """One tie, slice by slice."""
    return ties.history(desk(), a, b)


@blueprint.get("/cells")
@blueprint.arguments(schemas.CellsWanted, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, page_of(cells.Cell))
@_of_scores
def list_cells(**wanted: Any) -> Page[cells.Cell]:
    """The latest slice's cells, best first by their chance or else by phi1, each with its last 12 slices."""
    return cells.ranked(desk(), **wanted)


@blueprint.get("/cells/<path:cell>")
@blueprint.response(200, shape(cells.Cell))
@_of_scores
def one_cell(cell: str) -> cells.Cell:
    """A cell with its whole history."""
    return cells.one(desk(), standing.confirmed_as(desk(), cell) or cell)


@blueprint.get("/explanations/suspects/<path:suspect>")
@blueprint.arguments(schemas.Span, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, shape(Explanation))
@_of_scores
def explain_suspect(suspect: str, **span: int) -> dict[str, Any]:
    """Why a threat moved. The terms add up to `change`, in log-odds."""
    found = explanations.suspect(desk(), suspect, **span)
    return vars(found) | {"terms": found.terms.to_dicts(), "chance_terms": [], "belonging": []}


@blueprint.get("/explanations/cells/<path:cell>")
@blueprint.arguments(schemas.Span, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, shape(Explanation))
@_of_scores
def explain_cell(cell: str, **span: int) -> dict[str, Any]:
    """Why a cell's chance is what it is (`chance_terms` add up to its log-odds), and why its m1 moved."""
    found = explanations.cell(desk(), cell, **span)
    return vars(found) | {name: getattr(found, name).to_dicts() for name in ("terms", "chance_terms", "belonging")}


@blueprint.get("/search")
@blueprint.arguments(schemas.Sought, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, shape(search.Found))
def find(text: str) -> search.Found:
    """Suspects and cells. Case and accents do not matter."""
    return search.find(desk(), text)


@blueprint.post("/query")
@blueprint.arguments(schemas.Question, as_kwargs=True)
@blueprint.response(200, shape(Table))
def query(**question: Any) -> Table:
    """Read-only Cypher, for holders of the grant. A number that JSON lacks, such as NaN, comes as null."""
    answer = queries.run_query(desk(), **question)
    rows = from_json(to_json(answer.rows, inf_nan_mode="null"))
    return Table(answer.columns, rows, answer.truncated, answer.warnings)
