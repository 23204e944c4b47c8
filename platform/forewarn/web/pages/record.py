"""Forms that record one fact. They pass the same checks as a row of a file."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from forewarn.casework.access import Role
from forewarn.casework.facts import recording, uploads
from forewarn.casework.views import cells
from forewarn.casework.waiting.turns import QUEUE
from forewarn.errors import InputError
from forewarn.web.guard import desk, require
from forewarn.web.shell import done, identified, seen, typed

blueprint = Blueprint("record", __name__, url_prefix="/record")

KINDS = {
    "activities": "Activity",
    "contacts": "Contact",
    "judgements": "Judgement",
    "ties": "Tie",
    "coverage": "Coverage",
    "cells": "Cell",
    "identifiers": "Identifier",
}
_PEOPLE = ("suspect", "other", "a", "b", "cc")
_KIND = f"/<any({','.join(KINDS)}):kind>"


@blueprint.get("")
def index() -> ResponseReturnValue:
    return redirect(url_for(".form", kind="activities"))


@blueprint.get(_KIND)
def form(kind: str) -> str:
    require(Role.SUPERVISOR if kind == "identifiers" else Role.ANALYST)
    return render_template("record/form.html", kind=kind, kinds=KINDS, suspect=request.args.get("suspect", ""))


@blueprint.post(_KIND)
def store(kind: str) -> ResponseReturnValue:
    if kind == "cells":
        return _declare(typed("cell"))
    values = {name: typed(name) for name in uploads.FIELDS[kind] if typed(name)}
    for name in values.keys() & _PEOPLE:
        values[name] = "\n".join(map(identified, values[name].splitlines()))
    if "together" in request.form:
        values["participants"] = "\n".join(values.pop(end, "") for end in ("a", "b", "cc"))
    outcome = recording.record(desk(), kind, values, wait=QUEUE, seen=seen())
    if outcome.repeat or not any(tally.added or tally.changed for tally in outcome.tallies):
        return done("", ".form", ["The same was recorded before, so nothing was added."], kind=kind)
    notice = f"{KINDS[kind]} recorded, as import {outcome.id}. It counts from the next update."
    return done(notice, ".form", outcome.warnings, kind=kind)


def _declare(cell: str) -> ResponseReturnValue:
    if cells.several(desk(), [cell]):
        raise InputError(f"There is a cell '{cell}' already. Change its members on its page, or choose another name.")
    members = [identified(member) for member in typed("members").splitlines() if member.strip()]
    recording.set_cell(desk(), cell, members, typed("profile") or None, wait=QUEUE)
    return done("The cell is declared. The next update scores it.", "cells.one", cell=cell)
