"""Uploading a file, mapping its columns on a preview, and the history of imports."""

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from forewarn.casework.facts import imports, uploads
from forewarn.casework.facts.imports import Options
from forewarn.casework.views import published
from forewarn.errors import InputError
from forewarn.web import mapping_form
from forewarn.web.guard import desk
from forewarn.web.shell import WAIT, done, download, number, seen, typed

blueprint = Blueprint("imports", __name__, url_prefix="/imports")
blueprint.add_app_template_filter(mapping_form.for_the_page)

LISTED = 30
_IMPORT = "/<int(max=999999999999):import_id>"


@blueprint.get("")
def index() -> str:
    found = imports.list_imports(desk(), LISTED + 1, number("before"))
    named = imports.whom_they_name(desk(), [each.id for each in found])
    return render_template(
        "imports/index.html",
        imports=found[:LISTED],
        named=named,
        people=published.people(desk(), [one for each in named.values() for one in each.first]),
        more=len(found) > LISTED,
        kinds=list(uploads.FIELDS),
        mappings=imports.list_mappings(desk()),
    )


@blueprint.post("")
def upload() -> ResponseReturnValue:
    file = request.files.get("file")
    if not file or not file.filename:
        raise InputError("Choose a file first.")
    kept = uploads.upload(desk(), file.filename, file.stream)
    return done("", ".mapping", token=kept.token, kind=typed("kind") or None, saved=typed("saved") or None)


@blueprint.get("/uploads/<token>")
def mapping(token: str) -> ResponseReturnValue:
    kept = uploads.status(desk(), token)
    if kept.state in ("running", "done"):
        return done("", ".progress", token=token)
    options = _options()
    if saved := imports.list_mappings(desk()).get(request.args.get("saved", "")):
        options = options.over(saved)
    # Only when the page first opens: after that, a blank is the user's own.
    preview = uploads.preview(desk(), token, options, guess=not any("." in name for name in _chosen()))
    return render_template(
        "imports/mapping.html",
        upload=kept,
        preview=preview,
        options=preview.options,
        guessed=preview.options.set.keys() - options.set.keys(),
        kinds=list(uploads.FIELDS),
        labels=uploads.LABELS[preview.kind],
        form=mapping_form,
    )


@blueprint.post("/uploads/<token>")
def start(token: str) -> ResponseReturnValue:
    options = _options()
    if typed("save_as"):
        imports.save_mapping(desk(), typed("save_as"), options, seen())
    uploads.start(desk(), token, options, "skip_bad" in request.form)
    return done("", ".progress", token=token, **_chosen())


@blueprint.get("/uploads/<token>/progress")
def progress(token: str) -> str:
    kept = uploads.status(desk(), token)
    result = None if kept.state == "running" else uploads.result(desk(), token)
    return render_template("imports/progress.html", upload=kept, result=result, chosen=_chosen())


@blueprint.post("/uploads/<token>/discard")
def discard(token: str) -> ResponseReturnValue:
    uploads.discard(desk(), token)
    return done("The file is discarded.", ".index")


@blueprint.get(f"{_IMPORT}/rejected/<kind>")
def rejected(import_id: int, kind: str) -> Response:
    return download(f"rejected-{import_id}.csv", "text/csv", imports.rejected_rows(desk(), import_id, kind))


@blueprint.post(f"{_IMPORT}/undo")
def undo(import_id: int) -> ResponseReturnValue:
    imports.undo_import(desk(), import_id, typed("reason"), wait=WAIT)
    return done(f"Import {import_id} is undone. The next update replays what it touched.", ".index")


def _chosen() -> dict[str, str]:
    return mapping_form.chosen(request.values)


def _options() -> Options:
    return mapping_form.options_of(_chosen())
