"""The model: what it says, editing it, its versions, and its health."""

from importlib.resources import files

from flask import Blueprint, Response, render_template
from flask.typing import ResponseReturnValue

from forewarn.casework.access import Role
from forewarn.casework.modelling import checks, rank_preview, versions
from forewarn.casework.views import overview, published
from forewarn.model.checks.implications import implications
from forewarn.model.spec import parse_model
from forewarn.model.spec.upgrade import lacking, upgraded
from forewarn.web import charts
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


@blueprint.get("/channels")
def channels() -> str:
    return render_template("model/channels.html", feeds={feed.stream: feed for feed in overview.feeds(desk())})


@blueprint.get("/health")
def health() -> str:
    require(Role.VIEWER)
    return render_template("model/health.html")


@blueprint.get("/health/forecasts")
def forecasts() -> str:
    found = checks.health(desk())
    return render_template("model/forecasts.html", title="Model", health=found, charts=charts.health(found))


@blueprint.get("/edit")
def edit() -> str:
    require(Role.SUPERVISOR)
    has_one = published.current_model(desk())
    return render_template("model/edit.html", text=versions.show(desk(), number("version")) if has_one else _template())


@blueprint.get("/upgrade")
def upgrade() -> str:
    require(Role.SUPERVISOR)
    return render_template("model/edit.html", text=upgraded(versions.show(desk())), upgraded=True)


@blueprint.post("/check")
def check() -> str:
    require(Role.SUPERVISOR)
    warnings = implications(parse_model(_text(), NAME)).warnings
    changes = rank_preview.rank_changes(desk(), _text()) if model() else None
    people = published.people(desk(), changes.suspects["id"].head(RANKS) if changes else [])
    lines = versions.differences(versions.show(desk()), _text()) if model() else None
    return render_template(
        "model/checked.html", title="Model", warnings=warnings, changes=changes, people=people, lines=lines, shown=RANKS
    )


@blueprint.post("")
def store() -> ResponseReturnValue:
    version = versions.set_model(desk(), _text(), NAME, wait=WAIT, seen=seen())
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


def _template() -> str:
    return files("forewarn.model").joinpath("template.toml").read_text(encoding="utf-8")
