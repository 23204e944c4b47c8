"""Turns every error into an answer: JSON for the API, a sentence for a form that stays as typed, or a page."""

from typing import Any

from flask import Flask, Response, jsonify, make_response, render_template, request
from flask_wtf.csrf import CSRFError
from werkzeug.exceptions import HTTPException

from forewarn.casework.stale import StaleError
from forewarn.errors import ForbiddenError, ForewarnError, InputError, NotFoundError, TooManyTriesError
from forewarn.web import guard
from forewarn.web.wording.messages import dated, plainly

RETRY_SECONDS = 5
TITLES = {
    400: "That cannot be done as given",
    401: "Log in first",
    403: "Not open to you",
    404: "Not found",
    409: "It has changed meanwhile",
    413: "Too large",
    429: "Too many tries",
    503: "A service is down or busy",
}
_STATUSES = {StaleError: 409, NotFoundError: 404, InputError: 400, TooManyTriesError: 429, ForbiddenError: 403}


def install(app: Flask) -> None:
    app.register_error_handler(ForewarnError, _refused)
    app.register_error_handler(CSRFError, _unproven)
    app.register_error_handler(HTTPException, _failed)


def status_of(error: ForewarnError) -> int:
    return next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 503)


def _refused(error: ForewarnError) -> Response:
    rows = [
        {"field": problem.field, "cause": problem.cause, "rows": [line for line, _ in problem.examples]}
        for problem in getattr(error, "problems", ())
    ]
    return _answer(status_of(error), str(error), rows, seen=error.stamp if isinstance(error, StaleError) else None)


def _unproven(error: CSRFError) -> Response:
    guard.turn_away()
    if isinstance(error, guard.ForeignFormError):
        return _answer(400, error.description, keep=False)
    return _answer(400, "This form is out of date, or came from another site. Open its page afresh.", keep=False)


def _failed(error: HTTPException) -> Response:
    status, message = error.code or 500, error.description or ""
    if status == 500:
        message = "Forewarn met a fault of its own. An administrator can find it in the log of the pages."
    # The API's validation leaves its findings here.
    return _answer(status, message, getattr(error, "data", {}).get("messages"))


def _answer(status: int, message: str, details: Any = None, keep: bool = True, seen: str | None = None) -> Response:
    """`seen` is the stamp with which the same form will go through, now that its reader has been told."""
    if not guard.for_api():
        message = plainly(dated(message) if status < 500 else message)
    if guard.for_api():
        response = jsonify(code=status, message=message, **{"errors": details} if details else {})
        if status == 401:
            response.headers["WWW-Authenticate"] = "Bearer"
    elif guard.from_htmx():
        response = Response(message, mimetype="text/plain", headers={"Forewarn-Seen": seen} if seen else {})
    else:
        # Without scripts the form is gone, so it is offered again, with the CSRF token that it came with.
        sent = request.form.items(multi=True) if keep and status in (400, 409, 503) else ()
        typed = [(name, seen if seen and name == "seen" else value) for name, value in sent]
        title = TITLES.get(status, "Something went wrong")
        page = render_template("problem.html", title=title, message=message, typed=typed, unwell=status >= 500)
        response = make_response(page)
    response.status_code = status
    if status == 503:
        response.headers["Retry-After"] = str(RETRY_SECONDS)
    return response
