"""One's own changes that wait for an import or an update to end, and what became of them."""

from flask import Blueprint, flash, render_template, request, url_for
from flask.typing import ResponseReturnValue

from forewarn.casework.access import Role
from forewarn.casework.views import published
from forewarn.casework.waiting import own
from forewarn.errors import Postponed
from forewarn.web.guard import desk, require
from forewarn.web.shell import done, go_to

blueprint = Blueprint("waiting", __name__, url_prefix="/waiting")


@blueprint.app_errorhandler(Postponed)
def postponed(notice: Postponed) -> ResponseReturnValue:
    """Back to the form's page, where the next fact can be entered."""
    flash(str(notice), "good")
    here = request.referrer and request.referrer.startswith(request.url_root)
    return go_to(request.referrer if here else url_for("waiting.index"))


@blueprint.get("")
def index() -> str:
    require(Role.ANALYST)
    changes = own.changes(desk())
    people = published.people(desk(), [member for change in changes for member in change.members])
    return render_template("waiting.html", changes=changes, people=people)


@blueprint.get("/progress")
def progress() -> ResponseReturnValue:
    """Has the page load again once fewer wait than it shows. Asking leaves no entry in the trail."""
    unchanged = str(own.counts(desk()).get("waiting", 0)) == request.args.get("shown")
    return "", 204, {} if unchanged else {"HX-Refresh": "true"}


@blueprint.post("/<change>/clear")
def clear(change: str) -> ResponseReturnValue:
    own.clear(desk(), change)
    return done("", ".index")
