"""The routes that post observations and decide on alerts. A docstring here is that route's description."""

# flask-smorest has no types.
# mypy: allow-untyped-decorators

from functools import partial
from typing import Any

from flask_smorest import Blueprint

from forewarn.casework.decisions import alerts
from forewarn.casework.decisions.alerts import Alert
from forewarn.casework.facts import recording
from forewarn.casework.facts.write_path import Outcome
from forewarn.casework.views.published import Page, paged
from forewarn.web.api import schemas
from forewarn.web.api.schemas import page_of, shape
from forewarn.web.guard import desk
from forewarn.web.shell import WAIT

blueprint = Blueprint("deciding", __name__, description="Observations in, and decisions on alerts.")

Rows = list[dict[str, Any]]


@blueprint.post("/contacts")
@blueprint.arguments(schemas.Contact(many=True))
@blueprint.response(200, shape(Outcome))
def post_contacts(rows: Rows) -> Outcome:
    """Stores all of these contacts or none. Safe to retry: only what is new is added."""
    return recording.post_observations(desk(), "contacts", rows, wait=WAIT)


@blueprint.post("/activities")
@blueprint.arguments(schemas.Activity(many=True))
@blueprint.response(200, shape(Outcome))
def post_activities(rows: Rows) -> Outcome:
    """Stores all of these activities or none. Safe to retry: only what is new is added."""
    return recording.post_observations(desk(), "activities", rows, wait=WAIT)


@blueprint.post("/judgements")
@blueprint.arguments(schemas.Judgement(many=True))
@blueprint.response(200, shape(Outcome))
def post_judgements(rows: Rows) -> Outcome:
    """Stores all of these judgements or none. Safe to retry: only what is new is added."""
    return recording.post_observations(desk(), "judgements", rows, wait=WAIT)


@blueprint.get("/alerts")
@blueprint.arguments(schemas.AlertsWanted, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, page_of(Alert))
def list_alerts(page: int, size: int, **wanted: Any) -> Page[Alert]:
    """Alerts, latest first."""
    read = partial(alerts.page, desk(), **wanted)
    return paged(page, size, lambda skip, limit: read(limit=limit, offset=skip))


@blueprint.get("/alerts/<alert>")
@blueprint.response(200, shape(Alert))
def one_alert(alert: str) -> Alert:
    """An alert, with its evidence as it stood."""
    return alerts.get(desk(), alert)


@blueprint.post("/alerts/<alert>/decision")
@blueprint.arguments(schemas.Decision, as_kwargs=True)
@blueprint.response(200, shape(Alert))
def decide(alert: str, decision: str, reason: str) -> Alert:
    """Confirms or dismisses an alert. A later decision replaces this one, and the trail keeps both."""
    return alerts.decide(desk(), alert, decision, reason)
