"""Logging in and out: with a password and perhaps a code, or at a provider."""

import re

from flask import Blueprint, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from forewarn.casework.admin import logins
from forewarn.errors import ForbiddenError, ForewarnError, ServiceError
from forewarn.web.guard import desk
from forewarn.web.problems import status_of

blueprint = Blueprint("login", __name__)

_OWN_PATH = re.compile(r"/(?![/\\])[^\x00-\x1f]*")
LONGEST_KEPT_PATH = 1500  # it waits in the cookie


@blueprint.get("/login")
def form() -> str:
    return _page()


@blueprint.post("/login")
def log_in() -> ResponseReturnValue:
    name, password = (request.form.get(field, "") for field in ("username", "password"))
    session["secret"] = logins.log_in(desk().settings, name, password, request.remote_addr or "")
    if logins.awaits_code(desk().settings, session["secret"]):
        return _page()
    return _onward(request.args.get("next", ""))


@blueprint.post("/login/code")
def give_code() -> ResponseReturnValue:
    session["secret"] = logins.give_code(desk().settings, session.get("secret", ""), request.form.get("code", ""))
    return _onward(request.args.get("next", ""))


@blueprint.get("/login/provider")
def go_to_provider() -> ResponseReturnValue:
    address, pending = logins.go_to_provider(desk().settings, _back_to())
    wanted = request.args.get("next", "")
    session["provider"] = (pending, wanted if len(ascii(wanted)) <= LONGEST_KEPT_PATH else "")
    return redirect(address)


@blueprint.get("/login/provider/callback")
def return_from_provider() -> ResponseReturnValue:
    pending, wanted = session.pop("provider", (None, ""))
    session["secret"] = logins.return_from_provider(desk().settings, _back_to(), pending, request.args)
    return _onward(wanted)


@blueprint.post("/logout")
def log_out() -> ResponseReturnValue:
    logins.log_out(desk(), session["secret"])
    session.clear()
    return redirect(url_for("login.form"), 303)


@blueprint.errorhandler(ForbiddenError)
@blueprint.errorhandler(ServiceError)
def _refused(error: ForewarnError) -> ResponseReturnValue:
    status = status_of(error)
    return _page(error), 401 if status == 403 else status


def _page(problem: ForewarnError | None = None) -> str:
    settings, posted = desk().settings, request.method == "POST" and not isinstance(problem, ServiceError)
    asking = posted and logins.awaits_code(settings, session.get("secret", ""))
    return render_template("login.html", problem=problem, asking_code=asking, provider=logins.provider_name(settings))


def _back_to() -> str:
    """From the settings, never from the request's Host header."""
    return desk().settings.get("URL").rstrip("/") + url_for(".return_from_provider")


def _onward(wanted: str) -> ResponseReturnValue:
    return redirect(wanted if _OWN_PATH.fullmatch(wanted) else url_for("overview.index"), 303)
