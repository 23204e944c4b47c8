"""What surrounds every page, and the few helpers that the blueprints share."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from itertools import chain
from secrets import token_hex
from typing import Any
from urllib.parse import quote, urlencode

from flask import Flask, Response, flash, g, redirect, request, stream_with_context, url_for
from flask.typing import ResponseReturnValue
from werkzeug.local import LocalProxy

from forewarn.casework.access import Role
from forewarn.casework.running import runs
from forewarn.casework.stale import stamp
from forewarn.casework.views import published, search
from forewarn.casework.waiting import own
from forewarn.errors import InputError, ServiceError
from forewarn.model.spec import Model
from forewarn.web.guard import desk, from_htmx

# For a change that cannot be queued. Whoever asks would rather hear that an update is running than wait for it.
WAIT = 3.0
# Every template can use these files of templates/macros/, by name.
MACROS = ("ui", "forms", "case", "alerting")
WINDOW = 104
LARGEST_NUMBER = 10**9
LONGEST_NOTICE = 400  # notices travel in the cookie


@dataclass(frozen=True)
class Entry:
    label: str
    endpoint: str
    roles: tuple[Role, ...] = (Role.VIEWER,)


MENU = {
    "Casework": [
        Entry("Overview", "overview.index"),
        Entry("Alerts", "alerts.index"),
        Entry("Cells", "cells.index"),
        Entry("Suspects", "suspects.index"),
        Entry("Network", "network.index"),
        Entry("Outside parties", "outside.shared"),
        Entry("Priorities", "priorities.index"),
        Entry("Operations", "operations.index"),
        Entry("Questions", "questions.index"),
        Entry("Query", "console.index", (Role.CYPHER,)),
    ],
    "Records": [
        Entry("Record", "record.index", (Role.ANALYST,)),
        Entry("Imports", "imports.index", (Role.ANALYST,)),
        Entry("Waiting", "waiting.index", (Role.ANALYST,)),
        Entry("Sources and feeds", "reports.feeds"),
        Entry("Reviews", "register.reviews"),
    ],
    "System": [
        Entry("Model", "model.index"),
        Entry("Runs", "runs.index", (Role.VIEWER, Role.ADMINISTRATOR)),
        Entry("Users", "users.index", (Role.ADMINISTRATOR,)),
        Entry("Audit trail", "audit.index", (Role.AUDITOR,)),
    ],
}


def install(app: Flask) -> None:
    for name in MACROS:
        app.jinja_env.globals[name] = LocalProxy(partial(_macros, app, name))
    for each in (desk, may, menu, status, waiting, model, here, from_htmx, fresh_id, stamp, marking, window):
        app.add_template_global(each)


def _macros(app: Flask, name: str) -> object:
    return app.jinja_env.get_template(f"macros/{name}.html").module


def may(*roles: str) -> bool:
    return desk().may(*map(Role, roles))


def menu() -> dict[str, list[Entry]]:
    groups = {name: [entry for entry in entries if may(*entry.roles)] for name, entries in MENU.items()}
    return {name: entries for name, entries in groups.items() if entries}


def status() -> runs.Status | None:
    """None while Neo4j is down, so that the pages which can do without it still open."""
    if "status" not in g:
        try:
            g.status = runs.status(desk())
        except ServiceError:
            g.status = None
    found: runs.Status | None = g.status
    return found


def waiting() -> dict[str, int]:
    """How many of the user's own changes wait, and how many were refused."""
    return own.counts(desk()) if may(Role.ANALYST) and status() else {}


def model() -> Model | None:
    if "model" not in g:
        g.model = published.current_model(desk()) if may(Role.VIEWER) and status() else None
    found: Model | None = g.model
    return found


def here(**changes: Any) -> str:
    """This page's address with some of its query changed. None drops a key."""
    query = request.args.to_dict(flat=False) | changes
    kept = {key: value for key, value in query.items() if value is not None}
    return f"{quote(request.script_root + request.path)}?{urlencode(kept, doseq=True)}"


def fresh_id() -> str:
    """An element's id that no other panel of the page has."""
    return f"e{token_hex(4)}"


def number(name: str) -> int | None:
    """A whole number above 0 from the query or the form, if one is given."""
    text = request.values.get(name, "").strip()
    if text and not (text.isdecimal() and len(text) < 12 and 0 < int(text) < LARGEST_NUMBER):
        raise InputError(f"'{text[:20]}' will not do for {name}. Give a whole number above 0.")
    return int(text) if text else None


def page() -> int:
    return number("page") or 1


def window() -> int | None:
    """How many slices a page's charts show, so that it is as quick after years as after months. None for all."""
    return None if "all" in request.args else WINDOW


def typed(name: str) -> str:
    return request.form.get(name, "").replace("\r\n", "\n").strip()


def identified(text: str) -> str:
    """Where a form asks for a suspect, their full name does as well as their id."""
    return search.identify(desk(), text.strip()) if text.strip() else ""


def marking() -> str:
    """The protective marking of whatever leaves as paper or as a picture."""
    return desk().settings.get("MARKING").strip()


def seen() -> str | None:
    """The stamp of what the form showed when it was opened."""
    return request.form.get("seen")


def done(notice: str, endpoint: str, warnings: Iterable[str] = (), /, **values: Any) -> ResponseReturnValue:
    """Ends a form's work: on to a page, which shows the notice."""
    if notice:
        flash(notice[:LONGEST_NOTICE], "good")
    for warning in list(warnings)[:3]:
        flash(warning[:LONGEST_NOTICE], "warning")
    return go_to(url_for(endpoint, **values))


def go_to(address: str) -> ResponseReturnValue:
    return Response(headers={"HX-Redirect": address}) if from_htmx() else redirect(address, 303)


def download(name: str, mimetype: str, parts: Iterable[str] | Iterable[bytes]) -> Response:
    """`name` is never a user's text. The first part is made at once, so that an error is still an error page."""
    rest = iter(parts)
    body: Any = chain([next(rest, b"")], rest)
    headers = {"Content-Disposition": f"attachment; filename={name}"}
    return Response(stream_with_context(body), mimetype=mimetype, headers=headers)
