"""The shapes of the API. Those of its answers are made from the use cases' dataclasses, so the two cannot differ."""

from dataclasses import is_dataclass
from datetime import date, datetime, timedelta
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from marshmallow import RAISE, Schema, fields, validate

from forewarn.casework.decisions.alerts import STATUSES
from forewarn.casework.views.published import PAGE_SIZE

LARGEST_PAGE = 500
_PLAIN: dict[Any, Any] = {
    str: fields.String,
    int: fields.Integer,
    float: fields.Float,
    bool: fields.Boolean,
    date: fields.Date,
    datetime: fields.DateTime,
    timedelta: fields.TimeDelta,
    Any: fields.Raw,
}
# Clients are generated from the description, so a schema keeps its name when its class gets another.
_RELEASED_NAMES = {"SuspectAssessment": "Assessment"}


@cache
def shape(kind: type) -> type[Schema]:
    parts = {name: _field(hint) for name, hint in get_type_hints(kind).items()}
    return Schema.from_dict(parts, name=_RELEASED_NAMES.get(kind.__name__, kind.__name__))


@cache
def page_of(kind: type) -> type[Schema]:
    parts: dict[str, Any] = {
        "items": fields.List(fields.Nested(shape(kind))),
        "page": fields.Integer(attribute="number"),
        "size": fields.Integer(),
        "more": fields.Boolean(metadata={"description": "Whether another page follows."}),
    }
    return Schema.from_dict(parts, name=f"{kind.__name__}Page")


def _field(hint: Any, **options: Any) -> Any:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is UnionType:
        return _field(next(each for each in arguments if each is not NoneType), allow_none=True)
    if origin is list:
        return fields.List(_field(arguments[0]), **options)
    if origin is dict:
        return fields.Dict(fields.String(), _field(arguments[1]), **options)
    if isinstance(hint, type) and is_dataclass(hint):
        return fields.Nested(shape(hint), **options)
    return _PLAIN[hint](**options)


def _text(description: str, **options: Any) -> fields.String:
    return fields.String(metadata={"description": description}, **options)


class Strict(Schema):
    class Meta:
        unknown = RAISE


class Paging(Strict):
    page = fields.Integer(load_default=1, validate=validate.Range(1, 10**9))
    size = fields.Integer(load_default=PAGE_SIZE, validate=validate.Range(1, LARGEST_PAGE))


class SuspectsWanted(Paging):
    order = _text(
        "By threat: those scored in the latest slice. By id: everyone.",
        load_default="threat",
        validate=validate.OneOf(["threat", "id"]),
    )


class OfSuspect(Paging):
    suspect = _text("A suspect's id.", required=True)


class CellsWanted(Paging):
    origin = fields.String(validate=validate.OneOf(["declared", "candidate"]))
    dismissed = fields.Boolean()


class AlertsWanted(Paging):
    status = fields.String(load_default="open", validate=validate.OneOf(STATUSES))
    suspect = _text("Only those that name this suspect.")
    cell = _text("Only those about this cell.")
    assignee = _text("Only those that are assigned to this user.")


class Pair(Strict):
    a = _text("One suspect's id.", required=True)
    b = _text("The other's.", required=True)


class Span(Strict):
    slice = fields.Integer(validate=validate.Range(1, 10**9), metadata={"description": "By default the latest."})
    slices = fields.Integer(load_default=1, validate=validate.Range(1, 10**9))


class Sought(Strict):
    text = _text("A name, an id or an identifier.", data_key="q", required=True, validate=validate.Length(1, 200))


class Reported(Strict):
    time = _text("ISO 8601, in the model's zone unless it has an offset.", required=True)
    id = _text("The source's own reference. Without one, a row just like a stored one is taken for a repeat.")
    source = fields.String()
    grade = fields.String()


class Contact(Reported):
    a = _text("The sender: a suspect's id or one of their identifiers.", required=True)
    b = _text("The recipient, likewise.", required=True)
    channel = fields.String(required=True)
    amount = fields.Float(load_default=1)


class Activity(Reported):
    suspect = fields.String(required=True)
    observable = fields.String(required=True)
    amount = fields.Float(load_default=1)
    event = _text("Reports with the same event, suspect and observable count once, under a model with [grades].")


class Judgement(Reported):
    suspect = fields.String(required=True)
    task = fields.String(required=True)
    ratio = fields.Float(required=True, metadata={"description": "A likelihood ratio. Above 1 points to the task."})


class Decision(Strict):
    decision = fields.String(data_key="status", required=True, validate=validate.OneOf(STATUSES[1:]))
    reason = fields.String(required=True)


class Question(Strict):
    text = _text("Read-only Cypher, or the name of a shipped or saved query.", required=True)
    parameters = fields.Dict(fields.String())
    rows = fields.Integer(validate=validate.Range(1), metadata={"description": "Lowers the limit on rows."})
