"""After an erasure: what may linger, for a supervisor to settle. The name travels in forms, never in an address."""

from flask import Blueprint, render_template, request, session
from flask.typing import ResponseReturnValue

from forewarn.casework.access import Role
from forewarn.casework.privacy import remnants
from forewarn.web.formats import count
from forewarn.web.guard import desk, require
from forewarn.web.shell import WAIT, done, typed

blueprint = Blueprint("remnants", __name__, url_prefix="/remnants")


@blueprint.get("")
def index() -> str:
    require(Role.SUPERVISOR)
    name = session.pop("erased", "")
    return render_template("suspects/remnants.html", name=name, found=remnants.find(desk(), name) if name else None)


@blueprint.post("")
def find() -> str:
    found = remnants.find(desk(), typed("name"))
    return render_template("suspects/remnants_found.html", title="Remnants", name=typed("name"), found=found)


@blueprint.post("/blank")
def blank() -> ResponseReturnValue:
    blanked = remnants.blank(desk(), typed("name"), request.form.getlist("remnant"), wait=WAIT)
    return done(f"The name is blanked in {count(blanked, 'record')}.", ".index")
