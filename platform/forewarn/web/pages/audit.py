"""The audit trail."""

from datetime import UTC, date, datetime, time, timedelta

from flask import Blueprint, Response, render_template, request

from forewarn.casework.admin import audit
from forewarn.errors import InputError
from forewarn.spreadsheet import csv_chunks
from forewarn.web.guard import desk
from forewarn.web.shell import download, model, number, typed

blueprint = Blueprint("audit", __name__)

LISTED = 50


@blueprint.get("/audit")
def index() -> str:
    found = audit.page(desk(), _filter(), number("before"), LISTED + 1).to_dicts()
    choices = {"actions": audit.ACTIONS, "outcomes": audit.OUTCOMES}
    return render_template("audit.html", entries=found[:LISTED], more=len(found) > LISTED, **choices)


@blueprint.get("/audit.csv")
def export() -> Response:
    return download("audit.csv", "text/csv", csv_chunks(audit.export(desk(), _filter())))


@blueprint.post("/audit/verify")
def verify() -> str:
    return render_template("verified.html", title="Audit trail", head=audit.verify(desk(), typed("head") or None))


def _filter() -> audit.TrailFilter:
    named = {name: request.args.get(name, "").strip() or None for name in ("suspect", "actor", "action", "outcome")}
    return audit.TrailFilter(**named, since=_midnight("since", 0), until=_midnight("until", 1))


def _midnight(name: str, days_later: int) -> datetime | None:
    """In the zone in which the page shows times."""
    if not (text := request.args.get(name)):
        return None
    zone = current.calendar.zone if (current := model()) else UTC
    try:
        return datetime.combine(date.fromisoformat(text) + timedelta(days_later), time(), zone).astimezone(UTC)
    except (ValueError, OverflowError):
        raise InputError(f"'{text}' is not a date. Write it as 2026-03-16.") from None
