"""Commands that change the list, or put the past right."""

import click

from forewarn.cli.imports import KINDS, report
from forewarn.cli.output import format_option, show
from forewarn.errors import Postponed

_FOLLOWS = "The scores follow at the next update."
_reason = click.option("--reason", default="", help="Kept in the audit trail.")
_values = click.option("--set", "values", multiple=True, metavar="FIELD=VALUE", help="A column of suspects.csv.")


@click.command()
@click.argument("kind", type=click.Choice(KINDS))
@click.argument("values", nargs=-1, required=True, metavar="FIELD=VALUE...")
@click.option("--wait", is_flag=True, help="During an import or an update, wait for its end rather than queue the row.")
def record(kind: str, values: tuple[str, ...], wait: bool) -> None:
    """Store one row, with the columns of its kind of file."""
    from forewarn.casework.access import Desk
    from forewarn.casework.facts import recording
    from forewarn.casework.facts.write_path import WAIT
    from forewarn.casework.waiting.turns import QUEUE
    from forewarn.intake.options import parse_pairs

    row = parse_pairs(values, "record")
    # Who is on the list is never queued here, since a script's next row may name them.
    patient = wait or kind in ("suspects", "identifiers")
    try:
        report(recording.record(Desk.local(), kind, row, WAIT if patient else QUEUE))
    except Postponed as notice:
        click.echo(f"{notice} `forewarn waiting` shows how it went.")


@click.command()
@click.option(
    "--clear", "ended", metavar="ID", help="Withdraw a change that waits, or take one that has ended off the list."
)
@format_option
def waiting(ended: str | None, form: str) -> None:
    """List your changes that wait for an import or an update to end, and what became of the latest."""
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.waiting import own

    if ended:
        own.clear(Desk.local(), ended)
    rows = [
        (
            one.id,
            one.asked.isoformat(timespec="seconds"),
            one.use_case,
            one.state,
            " ".join(f"{name}={value}" for name, value in one.given.items()),
            one.note,
        )
        for one in own.changes(Desk.local())
    ]
    show(
        pl.DataFrame(rows, dict.fromkeys(("id", "asked", "change", "state", "given", "note"), pl.String), orient="row"),
        form,
    )


@click.command()
@click.argument("kind", type=click.Choice(["suspects", "identifiers", "ties", "cells", "coverage"]))
@click.argument("old", nargs=-1, required=True, metavar="FIELD=VALUE...")
@click.option("--set", "new", multiple=True, metavar="FIELD=VALUE", help="The right value; blank for none.")
@click.option("--remove", is_flag=True, help="Remove the record.")
@_reason
def correct(kind: str, old: tuple[str, ...], new: tuple[str, ...], remove: bool, reason: str) -> None:
    """Change or remove the one spell, identifier, tie, membership or coverage record that has these values."""
    from forewarn.casework.access import Desk
    from forewarn.casework.facts import recording
    from forewarn.intake.options import parse_pairs

    if bool(new) == remove:
        raise click.UsageError("Give either --set or --remove.")
    values = None if remove else parse_pairs(new, "--set")
    report(recording.correct(Desk.local(), kind, parse_pairs(old, "correct"), values, reason))


@click.command()
@click.argument("suspect")
@click.option("--authority", required=True, help="What allows it.")
@_values
def enrol(suspect: str, authority: str, values: tuple[str, ...]) -> None:
    """Put someone on the list, from now unless --set opened=TIME."""
    from forewarn.casework.access import Desk
    from forewarn.casework.facts import recording
    from forewarn.intake.options import parse_pairs

    report(recording.enrol(Desk.local(), suspect, authority, parse_pairs(values, "--set")))


@click.command()
@click.argument("suspect")
@click.option("--authority", required=True, help="What allows it.")
@_values
def reopen(suspect: str, authority: str, values: tuple[str, ...]) -> None:
    """Give a closed suspect a new spell, from now unless --set opened=TIME."""
    from forewarn.casework.access import Desk
    from forewarn.casework.facts import recording
    from forewarn.intake.options import parse_pairs

    report(recording.reopen(Desk.local(), suspect, authority, parse_pairs(values, "--set")))


@click.command()
@click.argument("suspect")
@click.option("--at", metavar="TIME", help="By default now. A date alone includes that day.")
@_reason
def close(suspect: str, at: str | None, reason: str) -> None:
    """Take a suspect off the list. Their history stays."""
    from forewarn.casework.access import Desk
    from forewarn.casework.facts import recording

    report(recording.close(Desk.local(), suspect, at, reason))


@click.command()
@click.argument("suspect")
@click.option("--limit", default=200, show_default=True, type=click.IntRange(1, 10**6))
@format_option
def observations(suspect: str, limit: int, form: str) -> None:
    """List a suspect's observations, latest first, each with the number that `retract` takes."""
    from forewarn.casework.access import Desk
    from forewarn.casework.views.observations import table

    show(table(Desk.local(), suspect, limit), form)


@click.command()
@click.argument("suspect")
@click.argument("number", type=click.IntRange(1, 2**62))
@click.option("--reason", required=True, help="Kept in the audit trail.")
def retract(suspect: str, number: int, reason: str) -> None:
    """Stop an observation from counting, even if a later extract brings it again."""
    from forewarn.casework.access import Desk
    from forewarn.casework.facts import corrections

    corrections.retract(Desk.local(), suspect, number, reason)
    click.echo(f"Observation {number} is retracted. {_FOLLOWS}")


@click.command()
@click.argument("suspect")
@click.argument("number", type=click.IntRange(1, 2**62))
@_reason
def reinstate(suspect: str, number: int, reason: str) -> None:
    """Take back a retraction."""
    from forewarn.casework.access import Desk
    from forewarn.casework.facts import corrections

    corrections.reinstate(Desk.local(), suspect, number, reason)
    click.echo(f"Observation {number} is reinstated. {_FOLLOWS}")


@click.command()
@click.argument("number", metavar="IMPORT", type=click.IntRange(1))
@_reason
def undo(number: int, reason: str) -> None:
    """Take back an import or a correction. Rows that another import also brought stay."""
    from forewarn.casework.access import Desk
    from forewarn.casework.facts.imports import undo_import

    undo_import(Desk.local(), number, reason)
    click.echo(f"Import {number} is undone. {_FOLLOWS}")


@click.command()
@click.argument("duplicate")
@click.option("--into", "kept", required=True, metavar="ID", help="The suspect who is kept.")
@_reason
def merge(duplicate: str, kept: str, reason: str) -> None:
    """Join two records that turn out to be one person."""
    from forewarn.casework.access import Desk
    from forewarn.casework.facts import corrections

    report(corrections.merge(Desk.local(), duplicate, kept, reason))


@click.command()
@click.argument("duplicate")
@_reason
def unmerge(duplicate: str, reason: str) -> None:
    """Part a merged record from the suspect whom it was merged into."""
    from forewarn.casework.access import Desk
    from forewarn.casework.facts import corrections

    corrections.unmerge(Desk.local(), duplicate, reason)
    click.echo(f"{duplicate} is a suspect of their own again. {_FOLLOWS}")


COMMANDS = [record, waiting, correct, enrol, reopen, close, observations, retract, reinstate, undo, merge, unmerge]
