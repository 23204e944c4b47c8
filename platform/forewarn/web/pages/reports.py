"""How far reports can be trusted: sources, likely repeats, feeds, and a suspect's events and innocent explanations."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from forewarn.casework.facts import recording
from forewarn.casework.reports import events, feeds, sources
from forewarn.casework.views import overview, published, suspects
from forewarn.casework.waiting.turns import QUEUE
from forewarn.errors import InputError
from forewarn.model.coverage import EXPLAINED, OUTAGE, QUIET
from forewarn.model.explain.wording import counted
from forewarn.web.guard import desk
from forewarn.web.shell import WAIT, done, page, typed

blueprint = Blueprint("reports", __name__)

FOLLOWS = "The scores follow at the next update."
REPEATS_SHOWN = 10


@blueprint.app_template_global()
def silent_feeds() -> list[feeds.SilentFeed]:
    return feeds.silent(desk())


@blueprint.get("/sources", endpoint="sources")
def list_sources() -> str:
    everyone = sources.listed(desk())
    found = published.paged(page(), published.PAGE_SIZE, lambda skip, limit: everyone[skip : skip + limit])
    return render_template("reports/sources.html", found=found)


@blueprint.post("/sources/regrade")
def regrade() -> ResponseReturnValue:
    touched = sources.regrade(desk(), typed("source"), typed("grade"), typed("reason"), typed("since") or None, QUEUE)
    reach = f"{counted(touched.reports, 'report')} on {counted(touched.suspects, 'suspect')}"
    return done(f"The source is regraded, which touches {reach}. {FOLLOWS}", ".sources")


@blueprint.post("/sources/regradings/<int(max=999999999999):number>/take-back")
def take_back(number: int) -> ResponseReturnValue:
    sources.take_back(desk(), number, typed("reason"), wait=QUEUE)
    return done(f"The regrading is taken back. {FOLLOWS}", ".sources")


@blueprint.get("/repeats")
def repeats() -> str:
    found = events.repeats(desk(), page=page())
    people = published.people(desk(), [group.suspect for group in found.items])
    return render_template("reports/repeats.html", found=found, people=people)


@blueprint.get("/suspects/<id:suspect>/events")
def of_suspect(suspect: str) -> str:
    return render_template(
        "reports/events.html",
        dossier=suspects.dossier(desk(), suspect, slices=0),
        found=events.of_suspect(desk(), suspect, page()),
        repeats=events.repeats(desk(), suspect, size=REPEATS_SHOWN),
        explanations=feeds.records(desk(), (EXPLAINED,), suspect).items,
    )


@blueprint.post("/suspects/<id:suspect>/events/<any(join,part):deed>")
def regroup(suspect: str, deed: str) -> ResponseReturnValue:
    numbers = request.form.getlist("number")
    if not all(text.isdecimal() and len(text) < 18 for text in numbers):
        raise InputError("Choose the reports by their boxes.")
    (events.join if deed == "join" else events.part)(desk(), suspect, list(map(int, numbers)), typed("reason"), QUEUE)
    notice = f"{'They count as one event.' if deed == 'join' else 'Each counts as an event of its own.'} {FOLLOWS}"
    return done(notice, ".repeats") if typed("everyone") else done(notice, ".of_suspect", suspect=suspect)


@blueprint.post("/suspects/<id:suspect>/explanations")
def explain(suspect: str) -> ResponseReturnValue:
    values = {name: typed(name) for name in ("stream", "from", "to", "reason")}
    recording.record(desk(), "coverage", values | {"status": EXPLAINED, "suspect": suspect}, wait=QUEUE)
    return done(f"The explanation is recorded. {FOLLOWS}", ".of_suspect", suspect=suspect)


@blueprint.get("/feeds", endpoint="feeds")
def list_feeds() -> str:
    found = feeds.records(desk(), (OUTAGE, QUIET), page=page())
    people = published.people(desk(), [end for one in found.items for end in (one.suspect, one.other) if end])
    newest = {feed.stream: feed.latest for feed in overview.feeds(desk())}
    return render_template("reports/feeds.html", found=found, people=people, newest=newest)


@blueprint.post("/feeds/<any(outage,working):verdict>")
def settle(verdict: str) -> ResponseReturnValue:
    feeds.settle(desk(), typed("stream"), verdict == "outage", typed("reason"), typed("since"), wait=WAIT)
    notice = f"The outage is recorded. {FOLLOWS}" if verdict == "outage" else "Its silence counts as true quiet."
    return done(notice, ".feeds")


@blueprint.post("/coverage/<any(end,remove):deed>")
def amend(deed: str) -> ResponseReturnValue:
    record = {name: typed(name) for name in ("stream", "status", "suspect", "other", "from")}
    if deed == "end":
        feeds.end(desk(), record, typed("to") or None, wait=QUEUE)
    else:
        recording.correct(desk(), "coverage", record, reason=typed("reason"), wait=QUEUE)
    notice = f"It is {'ended' if deed == 'end' else 'removed'}. {FOLLOWS}"
    if record["status"] == EXPLAINED:
        return done(notice, ".of_suspect", suspect=record["suspect"])
    return done(notice, ".feeds")
