"""Logging in and out."""

import re

from flask import Blueprint, Response, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_limiter.util import get_remote_address

from forewarn.casework.admin import logins
from forewarn.errors import ForbiddenError
from forewarn.web.guard import desk, limiter

blueprint = Blueprint("login", __name__)

# Only failures count. The first goes by address too, so that nobody can lock a colleague out from afar.
FOR_A_NAME = "5 per minute; 20 per hour"
FOR_AN_ADDRESS = "30 per minute; 300 per hour"
TOO_MANY = "Too many logins have failed. Wait a minute, or an hour if this goes on, and try again."
_OWN_PATH = re.compile(r"/(?![/\\])[^\x00-\x1f]*")


def _name_and_address() -> str:
    return f"{get_remote_address()} {request.form.get('username', '').strip().lower()[:64]}"


def _failed(response: Response) -> bool:
    return response.status_code == 401


@blueprint.get("/login")
def form() -> str:
    return render_template("login.html")


@blueprint.post("/login")
@limiter.limit(FOR_A_NAME, key_func=_name_and_address, deduct_when=_failed, error_message=TOO_MANY)
@limiter.limit(FOR_AN_ADDRESS, deduct_when=_failed, error_message=TOO_MANY)
def log_in() -> ResponseReturnValue:
    try:
        given = (request.form.get(name, "") for name in ("username", "password"))
        session["secret"] = logins.log_in(desk().settings, *given)
    except ForbiddenError as error:
        return render_template("login.html", problem=error), 401
    wanted = request.args.get("next", "")
    return redirect(wanted if _OWN_PATH.fullmatch(wanted) else url_for("overview.index"), 303)


@blueprint.post("/logout")
def log_out() -> ResponseReturnValue:
    logins.log_out(desk(), session["secret"])
    session.clear()
    return redirect(url_for("login.form"), 303)
