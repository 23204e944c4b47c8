"""Lists as CSV, with people's names."""

from collections.abc import Iterable

import polars as pl
from flask import Blueprint, Response

from forewarn.casework.analysis import priorities
from forewarn.casework.decisions import alerts
from forewarn.casework.privacy import reviews
from forewarn.casework.views import exports, names
from forewarn.spreadsheet import csv_chunks
from forewarn.web.guard import desk
from forewarn.web.pages.priorities import ROOM
from forewarn.web.shell import download, number

blueprint = Blueprint("lists", __name__)


def with_names(kind: str, frames: pl.DataFrame | Iterable[pl.DataFrame]) -> Response:
    return download(f"{kind}.csv", "text/csv", csv_chunks(names.beside(desk(), kind, frames)))


@blueprint.get("/ties.csv")
def of_ties() -> Response:
    return with_names("ties", exports.ties(desk()))


@blueprint.get("/alerts.csv")
def of_alerts() -> Response:
    return with_names("alerts", alerts.export(desk(), history=True))


@blueprint.get("/priorities.csv")
def of_priorities() -> Response:
    return with_names("priorities", priorities.priorities(desk(), number("room") or ROOM))


@blueprint.get("/reviews.csv")
def of_reviews() -> Response:
    return with_names("reviews", reviews.due(desk()))
