"""`forewarn outside`."""

from datetime import timedelta
from typing import TYPE_CHECKING

import click

from forewarn.cli.output import format_option, printable, show, warn
from forewarn.durations import parse_duration

if TYPE_CHECKING:
    import polars as pl

reason_option = click.option("--reason", required=True, help="For the audit trail.")


@click.group()
def outside() -> None:
    """People who are in touch with suspects, and are not on the list themselves."""


@outside.command()
@click.option("--authority", required=True, metavar="TEXT", help="What allows it.")
@click.option("--keep", required=True, metavar="PERIOD", help="For how long after each import, such as 90d.")
def enable(authority: str, keep: str) -> None:
    """Allow `import --unlisted keep`. A shorter period holds for what is kept already too."""
    from forewarn.casework.access import Desk
    from forewarn.casework.outside import authority as deciding

    period = parse_duration(keep)
    deciding.enable(Desk.local(), authority, period)
    click.echo(f"Outside contacts may be kept, for {_in_words(period)} from their import.")


@outside.command()
@click.option("--delete", is_flag=True, help="Also let all that is kept expire now. This cannot be undone.")
def disable(delete: bool) -> None:
    """Keep no more outside contacts."""
    from forewarn.casework.access import Desk
    from forewarn.casework.outside import authority

    authority.disable(Desk.local(), delete)
    _status()


@outside.command()
def status() -> None:
    """Show whether outside contacts may be kept, and how many are."""
    _status()


@outside.command()
def expire() -> None:
    """Delete now what has expired. Running services do so by themselves."""
    from forewarn.casework.access import Desk
    from forewarn.casework.outside import authority

    authority.expire(Desk.local())
    _status()


@outside.command()
@format_option
def shared(form: str) -> None:
    """List the parties in touch with several listed people, best first."""
    from forewarn.casework.access import Desk
    from forewarn.casework.outside import questions

    _answer(questions.shared(Desk.local()), form)


@outside.command()
@format_option
def successors(form: str) -> None:
    """List the new parties who may be a suspect under another number, best first."""
    from forewarn.casework.access import Desk
    from forewarn.casework.outside import questions

    _answer(questions.successors(Desk.local()), form)


@outside.command()
@click.argument("identifier")
@format_option
def find(identifier: str, form: str) -> None:
    """Show the party with this number, address or pseudonym."""
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.outside import questions

    _answer(pl.DataFrame([vars(questions.find(Desk.local(), identifier))]), form)


@outside.command()
@click.argument("party")
@reason_option
def reveal(party: str, reason: str) -> None:
    """Print a party's identifier."""
    from forewarn.casework.access import Desk
    from forewarn.casework.outside import authority

    click.echo(printable(authority.reveal(Desk.local(), party, reason)))


@outside.command()
@click.argument("party")
@click.argument("suspect")
@reason_option
@click.option("--from", "since", metavar="TIME", help="When the suspect began to use it. By default, always.")
def give(party: str, suspect: str, reason: str, since: str | None) -> None:
    """Record a party's identifier as a suspect's, whose contacts the kept ones become. `undo` takes it back."""
    from forewarn.casework.access import Desk
    from forewarn.casework.outside import authority
    from forewarn.cli.imports import report

    report(authority.give(Desk.local(), party, suspect, reason, since))


def _status() -> None:
    from forewarn.casework.access import Desk
    from forewarn.casework.outside import authority, questions

    allowed, held = authority.permission(Desk.local()), questions.holdings(Desk.local())
    if allowed:
        click.echo(printable(f"Outside contacts are kept for {_in_words(allowed.keep)}, under: {allowed.authority}"))
    else:
        click.echo("No outside contacts may be kept.")
    until = f" The last expires at {held.last_expiry:%Y-%m-%d %H:%M} UTC." if held.last_expiry else ""
    click.echo(f"Parties held: {held.parties:,}. Their contacts: {held.contacts:,}.{until}")


def _answer(rows: "pl.DataFrame", form: str) -> None:
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.outside import questions

    if rows.is_empty() and not questions.holdings(Desk.local()).parties:
        warn("No outside contacts are kept. See `forewarn outside enable`, then import with --unlisted keep.")
    show(rows.with_columns(pl.selectors.datetime().dt.strftime("%Y-%m-%dT%H:%M:%S%:z")), form)


def _in_words(period: timedelta) -> str:
    return str(period).removesuffix(", 0:00:00")


COMMANDS = [outside]
