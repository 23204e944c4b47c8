"""The routes about operations. A docstring here is that route's description."""

# flask-smorest has no types.
# mypy: allow-untyped-decorators

from flask_smorest import Blueprint
from marshmallow import fields

from forewarn.casework.operations import crossings, membership
from forewarn.casework.views.published import Page, Person
from forewarn.web.api.schemas import Paging, Strict, page_of, shape
from forewarn.web.guard import desk
from forewarn.web.shell import WAIT

blueprint = Blueprint("operating", __name__, description="Operations, and the findings that cross them.")


class NewOperations(Strict):
    suspect = fields.String(required=True)
    names = fields.List(fields.String(), data_key="operations", required=True)
    reason = fields.String(load_default="")


@blueprint.get("/operations")
@blueprint.response(200, shape(membership.Operation)(many=True))
def list_operations() -> list[membership.Operation]:
    """Your operations, with how many suspects each has."""
    return membership.list_operations(desk())


@blueprint.post("/operations")
@blueprint.arguments(NewOperations, as_kwargs=True)
@blueprint.response(204)
def set_operations(suspect: str, names: list[str], reason: str) -> None:
    """Replaces a suspect's operations, but for any that you do not hold. It takes a supervisor."""
    membership.set_operations(desk(), suspect, names, reason, wait=WAIT)


@blueprint.get("/operations/<path:operation>")
@blueprint.arguments(Paging, location="query", as_kwargs=True, unknown=None)
@blueprint.response(200, page_of(Person))
def members(operation: str, **paging: int) -> Page[Person]:
    """An operation's suspects, by id."""
    return membership.members(desk(), operation, **paging)


@blueprint.get("/crossings")
@blueprint.response(200, shape(crossings.Crossing)(many=True))
def touching() -> list[crossings.Crossing]:
    """Your suspects whom a cell or an alert touches that you may not see, and whom to ask."""
    return crossings.touching(desk())


@blueprint.get("/crossings/findings")
@blueprint.response(200, shape(crossings.Finding)(many=True))
def across() -> list[crossings.Finding]:
    """The cells and alerts that you see, and that no one operation sees whole."""
    return crossings.across(desk())
