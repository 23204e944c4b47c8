"""Outside parties: who is in touch with several suspects, who may be a suspect's new number, and each party."""

from datetime import timedelta
from typing import Any

import polars as pl
from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from forewarn.casework.outside import authority, questions
from forewarn.casework.views import published, suspects
from forewarn.web.guard import desk
from forewarn.web.pages.lists import with_names
from forewarn.web.shell import WAIT, done, identified, number, page, seen, typed

blueprint = Blueprint("outside", __name__)


@blueprint.get("/outside")
def shared() -> str:
    shown = _page_of(questions.shared(desk()))
    people = published.people(desk(), [suspect for row in shown.items for suspect in row["suspects"]])
    return _framed("shared", found=shown, people=people)


@blueprint.get("/outside/successors")
def successors() -> str:
    shown = _page_of(questions.successors(desk()))
    people = published.people(desk(), [one for row in shown.items for one in (row["suspect"], *row["taken_over"])])
    return _framed("successors", found=shown, people=people)


@blueprint.get("/outside/<any(shared,successors):question>.csv")
def export(question: str) -> Response:
    return with_names(question, getattr(questions, question)(desk()))


@blueprint.post("/outside/enable")
def enable() -> ResponseReturnValue:
    authority.enable(desk(), typed("authority"), timedelta(days=min(number("days") or 0, 10**6)), WAIT, seen())
    return done("Outside contacts may be kept. Choose so when you import a file.", ".shared")


@blueprint.post("/outside/disable")
def disable() -> ResponseReturnValue:
    authority.disable(desk(), "delete" in request.form, wait=WAIT)
    return done("No more outside contacts will be kept.", ".shared")


@blueprint.get("/outside/parties/<party>")
def one(party: str) -> str:
    found, contacts = questions.one(desk(), party)
    links = contacts.group_by("suspect").agg(
        made=(~pl.col("outgoing")).sum(), received=pl.sum("outgoing"), first=pl.min("time"), last=pl.max("time")
    )
    return render_template(
        "outside/one.html",
        party=found,
        links=links.sort(-(pl.col("made") + pl.col("received")).cast(pl.Int64), "suspect").to_dicts(),
        contacts=_page_of(contacts),
        people=published.people(desk(), found.suspects),
    )


@blueprint.post("/outside/parties/<party>/reveal")
def reveal(party: str) -> str:
    return render_template("outside/revealed.html", identifier=authority.reveal(desk(), party, typed("reason")))


@blueprint.post("/outside/parties/<party>/give")
def give(party: str) -> ResponseReturnValue:
    suspect = identified(typed("suspect"))
    outcome = authority.give(desk(), party, suspect, typed("reason"), typed("since") or None, wait=WAIT)
    notice = " ".join(["The identifier is recorded.", *outcome.warnings, "It can be undone under Imports."])
    return done(notice, "register.one", suspect=suspect)


@blueprint.post("/outside/parties/<party>/erase")
def erase(party: str) -> ResponseReturnValue:
    removal = authority.erase(desk(), party, typed("reason"), wait=WAIT)
    return done("The outside party is erased.", ".shared", removal.warnings)


@blueprint.get("/suspects/<id:suspect>/outside")
def of_suspect(suspect: str) -> str:
    found = questions.of_suspect(desk(), suspect)
    shown = published.paged(page(), published.PAGE_SIZE, lambda skip, limit: found[skip : skip + limit])
    return render_template("outside/of_suspect.html", dossier=suspects.dossier(desk(), suspect, slices=0), found=shown)


def _page_of(rows: pl.DataFrame) -> published.Page[dict[str, Any]]:
    return published.paged(page(), published.PAGE_SIZE, lambda skip, limit: rows.slice(skip, limit).to_dicts())


def _framed(name: str, **values: object) -> str:
    allowed, held = authority.permission(desk()), questions.holdings(desk())
    return render_template(f"outside/{name}.html", allowed=allowed, held=held, **values)
