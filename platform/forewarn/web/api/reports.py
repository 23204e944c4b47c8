"""The routes for sources, events, feeds and coverage. A docstring here is that route's description."""

# flask-smorest has no types.
# mypy: allow-untyped-decorators

from typing import Any

from flask_smorest import Blueprint
from marshmallow import fields, validate

from forewarn.casework.facts import recording
from forewarn.casework.facts.write_path import Outcome
from forewarn.casework.reports import events, feeds, sources
from forewarn.casework.views.published import Page
from forewarn.model.coverage import STATUSES
from forewarn.web.api.schemas import OfSuspect, Paging, Strict, page_of, shape
from forewarn.web.guard import desk
from forewarn.web.shell import WAIT

blueprint = Blueprint("weighing", __name__, description="How far reports can be trusted: sources, events and feeds.")

_LARGEST = 2**62


class NewGrade(Strict):
    source = fields.String(required=True)
    grade = fields.String(required=True)
    reason = fields.String(required=True)
    since = fields.String(metadata={"description": "ISO 8601. Only its reports from then on; by default all."})


class RepeatsWanted(Paging):
    suspect = fields.String(metadata={"description": "All of this suspect's. By default everyone's recent ones."})


class ChosenReports(Strict):
    suspect = fields.String(required=True)
    numbers = fields.List(fields.Integer(validate=validate.Range(1, _LARGEST)), required=True)
    reason = fields.String()


class SilenceDecision(Strict):
    stream = fields.String(required=True)
    outage = fields.Boolean(required=True, metadata={"description": "False says that the feed was working."})
    reason = fields.String()
    since = fields.String(metadata={"description": "Only the silence that began then. By default all of the feed's."})


class CoverageWanted(Paging):
    status = fields.String(validate=validate.OneOf(STATUSES))
    suspect = fields.String()


class CoverageKey(Strict):
    stream = fields.String(required=True, metadata={"description": "A channel or an observable."})
    status = fields.String(required=True, validate=validate.OneOf(STATUSES))
    since = fields.String(required=True, attribute="from")
    suspect = fields.String(metadata={"description": "By default everyone."})
    other = fields.String(metadata={"description": "The second of a pair."})


class NewCoverage(CoverageKey):
    until = fields.String(attribute="to")
    reason = fields.String()


class CoverageEnd(CoverageKey):
    until = fields.String(metadata={"description": "By default now."})


@blueprint.get("/sources")
@blueprint.response(200, shape(sources.SourceSummary)(many=True))
def list_sources() -> list[sources.SourceSummary]:
    """Whoever has reported an activity, with their regradings."""
    return sources.listed(desk())


@blueprint.post("/regradings")
@blueprint.arguments(NewGrade, as_kwargs=True)
@blueprint.response(200, shape(sources.Regraded))
def regrade(**values: Any) -> sources.Regraded:
    """Has a source's reports of activities count by another grade. The next update replays what they touch."""
    return sources.regrade(desk(), **values, wait=WAIT)


@blueprint.delete(f"/regradings/<int(max={_LARGEST}):number>")
@blueprint.response(200, shape(sources.Regraded))
def take_back(number: int) -> sources.Regraded:
    """Removes a regrading."""
    return sources.take_back(desk(), number, wait=WAIT)


@blueprint.get("/events")
@blueprint.arguments(OfSuspect, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, page_of(events.Reports))
def list_events(**wanted: Any) -> Page[events.Reports]:
    """A suspect's events, latest first, each with all its reports."""
    return events.of_suspect(desk(), **wanted)


@blueprint.get("/events/repeats")
@blueprint.arguments(RepeatsWanted, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, page_of(events.Reports))
def list_repeats(**wanted: Any) -> Page[events.Reports]:
    """Groups of reports that look like one event, and are counted apart."""
    return events.repeats(desk(), **wanted)


@blueprint.post("/events/join")
@blueprint.arguments(ChosenReports, as_kwargs=True)
@blueprint.response(204)
def join(**chosen: Any) -> None:
    """Makes one event of some reports, which then count once."""
    events.join(desk(), **chosen, wait=WAIT)


@blueprint.post("/events/part")
@blueprint.arguments(ChosenReports, as_kwargs=True)
@blueprint.response(204)
def part(**chosen: Any) -> None:
    """Makes each of some reports an event of its own."""
    events.part(desk(), **chosen, wait=WAIT)


@blueprint.get("/silences")
@blueprint.response(200, shape(feeds.SilentFeed)(many=True))
def list_silences() -> list[feeds.SilentFeed]:
    """Feeds that seem to have stopped, and on whose silence the latest scores rest."""
    return feeds.silent(desk())


@blueprint.post("/silences/decision")
@blueprint.arguments(SilenceDecision, as_kwargs=True)
@blueprint.response(200, shape(Outcome))
def settle(**decision: Any) -> Outcome:
    """Records a silence as an outage, or that the feed was working."""
    return feeds.settle(desk(), **decision, wait=WAIT)


@blueprint.get("/coverage")
@blueprint.arguments(CoverageWanted, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, page_of(feeds.CoverageRecord))
def list_coverage(status: str | None = None, **wanted: Any) -> Page[feeds.CoverageRecord]:
    """Coverage records. Outages have the status `outage`, and innocent explanations `explained`."""
    return feeds.records(desk(), (status,) if status else STATUSES, **wanted)


@blueprint.post("/coverage")
@blueprint.arguments(NewCoverage)
@blueprint.response(200, shape(Outcome))
def record_coverage(record: dict[str, str]) -> Outcome:
    """Stores a coverage record. An innocent explanation needs a suspect, an observable and a reason."""
    return recording.record(desk(), "coverage", record, wait=WAIT)


@blueprint.post("/coverage/end")
@blueprint.arguments(CoverageEnd)
@blueprint.response(200, shape(Outcome))
def end_coverage(record: dict[str, str]) -> Outcome:
    """Ends a coverage record."""
    until = record.pop("until", None)
    return feeds.end(desk(), record, until, wait=WAIT)


@blueprint.post("/coverage/removal")
@blueprint.arguments(CoverageKey)
@blueprint.response(200, shape(Outcome))
def remove_coverage(record: dict[str, str]) -> Outcome:
    """Removes a coverage record, as if it had never been made."""
    return recording.correct(desk(), "coverage", record, wait=WAIT)
