"""`sources`, `events`, `feeds` and `innocent`: how far reports can be trusted."""

from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from forewarn.cli.imports import report
from forewarn.cli.output import format_option, show, warn

if TYPE_CHECKING:
    from forewarn.casework.reports.events import Reports
    from forewarn.casework.reports.sources import Regraded
    from forewarn.casework.views.published import Page

_FOLLOWS = "The scores follow at the next update."
_NUMBER = click.IntRange(1, 2**62)
_reason = click.option("--reason", default="", help="Kept in the audit trail.")
_numbers = click.argument("numbers", nargs=-1, required=True, type=_NUMBER)
_limit = click.option("--limit", default=200, show_default=True, type=click.IntRange(1, 10**6))
_at = click.option("--at", metavar="TIME", help="By default now. A date alone includes that day.")
_start = click.option("--from", "since", metavar="TIME", help="Its start.  [default: the one that goes on]")


@click.group(invoke_without_command=True)
@format_option
@click.pass_context
def sources(context: click.Context, form: str) -> None:
    """List the sources of activities with their regradings, or regrade one."""
    if context.invoked_subcommand is not None:
        return
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.reports.sources import listed

    time = pl.Datetime("ms", "UTC")
    own = {"source": pl.String(), "reports": pl.Int64(), "latest": time, "grades": pl.List(pl.String)}
    regrading = {"number": pl.Int64(), "grade": pl.String(), "since": time, "reason": pl.String(), "by": pl.String()}
    rows = [
        vars(source) | regraded
        for source in listed(Desk.local())
        for regraded in [asdict(one) for one in source.regradings] or [{}]
    ]
    show(
        pl.DataFrame(rows, own | regrading | {"known_as": pl.String()}).rename(
            {"number": "regrading", "grade": "regrade"}
        ),
        form,
    )


@sources.command()
@click.argument("source")
@click.argument("grade")
@click.option("--from", "since", metavar="TIME", help="Only its reports from then on.  [default: all]")
@click.option("--reason", required=True)
def regrade(source: str, grade: str, since: str | None, reason: str) -> None:
    """Have a source's reports of activities count by another grade, those still to come too."""
    from forewarn.casework.access import Desk
    from forewarn.casework.reports import sources

    _say(sources.regrade(Desk.local(), source, grade, reason, since), "stored")


@sources.command("take-back")
@click.argument("number", metavar="REGRADING", type=_NUMBER)
@_reason
def take_back(number: int, reason: str) -> None:
    """Remove a regrading, by the number that `sources` gives it."""
    from forewarn.casework.access import Desk
    from forewarn.casework.reports import sources

    _say(sources.take_back(Desk.local(), number, reason), "taken back")


def _say(done: "Regraded", outcome: str) -> None:
    from forewarn.model.explain.wording import counted

    touched = f"{counted(done.reports, 'report')} on {counted(done.suspects, 'suspect')}"
    click.echo(f"Regrading {done.number} is {outcome}. It touches {touched}. {_FOLLOWS}")


@click.group()
def events() -> None:
    """See which reports are of one event, and join or part them."""


@events.command("of")
@click.argument("suspect")
@_limit
@format_option
def of_suspect(suspect: str, limit: int, form: str) -> None:
    """List a suspect's events, latest first, each with all its reports."""
    from forewarn.casework.access import Desk
    from forewarn.casework.reports import events

    _show_groups(events.of_suspect(Desk.local(), suspect, size=limit), form)


@events.command()
@click.option("--suspect", help="All of this suspect's.  [default: everyone's recent ones]")
@click.option("--within", default="6h", show_default=True, help="How close in time they must be.")
@_limit
@format_option
def repeats(suspect: str | None, within: str, limit: int, form: str) -> None:
    """List groups of reports that look like one event, and are counted apart."""
    from forewarn.casework.access import Desk
    from forewarn.casework.reports import events
    from forewarn.durations import parse_duration

    _show_groups(events.repeats(Desk.local(), suspect, parse_duration(within), size=limit), form)


def _show_groups(found: "Page[Reports]", form: str) -> None:
    import polars as pl

    schema = (
        {"group": pl.Int64, "suspect": pl.String, "observable": pl.String, "counted": pl.Float64}
        | {"explained": pl.Boolean, "number": pl.Int64, "at": pl.Datetime("ms", "UTC"), "amount": pl.Float64}
        | dict.fromkeys(["source", "grade", "regrade"], pl.String)
        | {"credibility": pl.Float64}
    )
    numbered = enumerate(found.items, start=1)
    rows = [{"group": place} | vars(group) | vars(one) for place, group in numbered for one in group.reports]
    show(pl.DataFrame(rows, schema), form)  # type: ignore[arg-type]
    if found.more:
        warn("There are more. Raise --limit.")


@events.command()
@click.argument("suspect")
@_numbers
@_reason
def join(suspect: str, numbers: tuple[int, ...], reason: str) -> None:
    """Make one event of some reports, which then count once."""
    from forewarn.casework.access import Desk
    from forewarn.casework.reports import events

    events.join(Desk.local(), suspect, numbers, reason)
    click.echo(f"They are one event. {_FOLLOWS}")


@events.command()
@click.argument("suspect")
@_numbers
@_reason
def part(suspect: str, numbers: tuple[int, ...], reason: str) -> None:
    """Make each of some reports an event of its own."""
    from forewarn.casework.access import Desk
    from forewarn.casework.reports import events

    events.part(Desk.local(), suspect, numbers, reason)
    click.echo(f"Each is an event of its own. {_FOLLOWS}")


@click.group(invoke_without_command=True)
@_limit
@format_option
@click.pass_context
def feeds(context: click.Context, limit: int, form: str) -> None:
    """List the outages and warn of feeds that seem to have stopped, or decide on one."""
    if context.invoked_subcommand is None:
        _show_records(("outage", "quiet"), None, limit, form)
        warn_of_silent_feeds()


def warn_of_silent_feeds() -> None:
    from forewarn.casework.access import Desk
    from forewarn.casework.reports.feeds import silent

    for feed in silent(Desk.local()):
        warn(f"{feed.text} See `forewarn feeds --help`.")


@feeds.command()
@click.argument("stream")
@_reason
def outage(stream: str, reason: str) -> None:
    """Record a feed's silence as an outage. If it is still silent, the outage goes on until `feeds end`."""
    from forewarn.casework.access import Desk
    from forewarn.casework.reports.feeds import settle

    report(settle(Desk.local(), stream, True, reason))


@feeds.command()
@click.argument("stream")
@click.option("--reason", required=True, help="How that is known.")
def working(stream: str, reason: str) -> None:
    """Record that a silent feed was working, so that its silence is true evidence."""
    from forewarn.casework.access import Desk
    from forewarn.casework.reports.feeds import settle

    report(settle(Desk.local(), stream, False, reason))


@feeds.command("end")
@click.argument("stream")
@click.option("--suspect", help="Whose outage it is.  [default: everyone's]")
@click.option("--other", help="The second of a pair.")
@_start
@_at
def end_outage(stream: str, suspect: str | None, other: str | None, since: str | None, at: str | None) -> None:
    """End an outage."""
    _end({"status": "outage", "stream": stream, "suspect": suspect, "other": other, "from": since}, at)


@click.group(invoke_without_command=True)
@click.option("--suspect", help="Only theirs.")
@_limit
@format_option
@click.pass_context
def innocent(context: click.Context, suspect: str | None, limit: int, form: str) -> None:
    """List the innocent explanations, or record or end one. `undo` takes one back."""
    if context.invoked_subcommand is None:
        _show_records(("explained",), suspect, limit, form)


@innocent.command()
@click.argument("suspect")
@click.argument("observable")
@click.option("--reason", required=True, help='The explanation, such as "drives for a living".')
@click.option("--from", "since", required=True, metavar="TIME")
@click.option("--to", "until", metavar="TIME", help="A date alone includes that day.  [default: it goes on]")
def add(suspect: str, observable: str, reason: str, since: str, until: str | None) -> None:
    """Have one observable of one suspect count neither for nor against them, over a period."""
    from forewarn.casework.access import Desk
    from forewarn.casework.facts import recording

    values = {"stream": observable, "suspect": suspect, "reason": reason, "from": since, "to": until}
    report(recording.record(Desk.local(), "coverage", values | {"status": "explained"}))


@innocent.command("end")
@click.argument("suspect")
@click.argument("observable")
@_start
@_at
def end_explanation(suspect: str, observable: str, since: str | None, at: str | None) -> None:
    """End an explanation. Later reports count again."""
    _end({"status": "explained", "stream": observable, "suspect": suspect, "from": since}, at)


def _end(record: dict[str, str | None], at: str | None) -> None:
    from forewarn.casework.access import Desk
    from forewarn.casework.reports.feeds import end

    report(end(Desk.local(), record, at))


def _show_records(statuses: tuple[str, ...], suspect: str | None, limit: int, form: str) -> None:
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.reports.feeds import records
    from forewarn.model.records import SCHEMAS

    found = records(Desk.local(), statuses, suspect, size=limit)
    rows = [vars(one) | {"from": one.since, "to": one.until} for one in found.items]
    show(pl.DataFrame(rows, SCHEMAS["coverage"]), form)
    if found.more:
        warn("There are more. Raise --limit.")


COMMANDS = [sources, events, feeds, innocent]
