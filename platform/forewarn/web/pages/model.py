"""The model: what it says, setting it up, changing it in forms or as a file, its versions, and its health."""

from zoneinfo import available_timezones

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from forewarn.casework.access import Role
from forewarn.casework.modelling import checks, rank_preview, versions
from forewarn.casework.views import overview, published
from forewarn.model.checks.implications import implications
from forewarn.model.checks.stories import stories
from forewarn.model.spec import converting, parse_model
from forewarn.model.spec.grades import READY
from forewarn.model.spec.upgrade import lacking, upgraded
from forewarn.web import charts, model_forms
from forewarn.web.guard import desk, require
from forewarn.web.shell import WAIT, done, download, model, number, seen, typed

blueprint = Blueprint("model", __name__, url_prefix="/model")

NAME = "model.toml"
RANKS = 10


@blueprint.get("")
def index() -> str:
    current = published.current_model(desk())
    diagrams = {name: charts.jumps(profile) for name, profile in current.profiles.items()} if current else {}
    return render_template("model/index.html", diagrams=diagrams, lacking=lacking(current) if current else [])


@blueprint.get("/stories", endpoint="stories")
def tell_stories() -> str:
    current = published.current_model(desk())
    return render_template("model/stories.html", title="Model", told=current and stories(current))


@blueprint.get("/channels")
def channels() -> str:
    feeds = {feed.stream: feed for feed in overview.feeds(desk())}
    return render_template("model/channels.html", feeds=feeds, per_year=model_forms.per_year)


@blueprint.get("/health")
def health() -> str:
    require(Role.VIEWER)
    return render_template("model/health.html")


@blueprint.get("/health/forecasts")
def forecasts() -> str:
    found = checks.health(desk())
    return render_template("model/forecasts.html", title="Model", health=found, charts=charts.health(found))


@blueprint.get("/setup")
def setup() -> ResponseReturnValue:
    require(Role.SUPERVISOR)
    return done("", ".form", part="calendar") if model() else _form("setup")


@blueprint.get("/forms/<any(calendar,channels,observables,grades,alerts):part>")
def form(part: str) -> ResponseReturnValue:
    require(Role.SUPERVISOR)
    return _form(part) if model() else done("", ".setup")


@blueprint.post("/forms/<any(setup,calendar,channels,observables,grades,alerts):part>")
def propose(part: str) -> str:
    require(Role.SUPERVISOR)
    # A form's lines are those of the version that it showed.
    text = converting.template() if part == "setup" else versions.show(desk(), number("seen"))
    return _preview(model_forms.proposed(part, text, request.form))


@blueprint.get("/edit")
def edit() -> str:
    require(Role.SUPERVISOR)
    text = versions.show(desk(), number("version")) if published.current_model(desk()) else converting.template()
    return render_template("model/edit.html", text=text)


@blueprint.get("/upgrade")
def upgrade() -> ResponseReturnValue:
    require(Role.SUPERVISOR)
    if not model():
        return done("", ".setup")
    return render_template("model/edit.html", text=upgraded(versions.show(desk())), upgraded=True)


@blueprint.post("/check")
def check() -> str:
    require(Role.SUPERVISOR)
    old, new = model() or parse_model(converting.template()), parse_model(_text(), NAME)
    if converting.is_unconverted(old, new):
        if typed("numbers") == "convert":
            return _preview(converting.converted(old, _text()))
        if typed("numbers") != "keep":
            return render_template("model/convert.html", title="Model", old=old, new=new, text=_text())
    return _preview(_text())


@blueprint.post("")
def store() -> ResponseReturnValue:
    is_first = not model()
    version = versions.set_model(desk(), _text(), NAME, wait=WAIT, seen=seen())
    if is_first:
        return done("The model is set. You can change any of it later, under Model.", "overview.index")
    return done(f"The model is at version {version}. After a change, the next update replays everything.", ".versions")


@blueprint.get("/versions", endpoint="versions")
def list_versions() -> str:
    found = sorted(versions.versions(desk()), key=lambda each: -each.version)
    new = number("new") or (found[0].version if found else 0)
    old = number("old") or new - 1
    text = versions.show(desk(), new) if new else ""
    lines = versions.differences(versions.show(desk(), old), text) if old > 0 else None
    return render_template("model/versions.html", versions=found, old=old, new=new, text=text, lines=lines)


@blueprint.get("/file.toml")
def file() -> Response:
    return download(NAME, "application/toml", [versions.show(desk(), number("version"))])


def _text() -> str:
    return typed("text") + "\n"


def _form(part: str) -> str:
    return render_template(
        f"model/forms/{part}.html",
        part=part,
        shown=model() or parse_model(converting.template()),
        zones=sorted(zone for zone in available_timezones() if "/" in zone or zone == "UTC"),
        ready=READY,
        per_year=model_forms.per_year,
    )


def _preview(text: str) -> str:
    """What a model would do, with the button that sets it."""
    old, new = model(), parse_model(text, NAME)
    changes = rank_preview.rank_changes(desk(), text) if old else None
    units = {name: channel.unit for name, channel in old.channels.items() if channel.unit} if old else {}
    return render_template(
        "model/checked.html",
        title="Model",
        text=text,
        warnings=implications(new).warnings,
        other_units=[name for name, channel in new.channels.items() if units.get(name, channel.unit) != channel.unit],
        told=stories(new),
        changes=changes,
        people=published.people(desk(), changes.suspects["id"].head(RANKS) if changes else []),
        lines=versions.differences(versions.show(desk()), text) if old else None,
        shown=RANKS,
    )
