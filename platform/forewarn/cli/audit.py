"""`forewarn audit`."""

from datetime import UTC, datetime
from typing import Any

import click

from forewarn.cli.output import show


def _time(context: click.Context, option: click.Parameter, text: str | None) -> datetime | None:
    try:
        time = datetime.fromisoformat(text) if text else None
    except ValueError:
        raise click.BadParameter(f"'{text}' is not a time. Write 2026-03-01 or 2026-03-01T09:00Z.") from None
    return time and time.replace(tzinfo=time.tzinfo or UTC)


@click.group()
def audit() -> None:
    """Check and read the audit trail."""


@audit.command()
@click.option("--head", metavar="NUMBER:HASH", help="A head printed earlier and kept elsewhere.")
def verify(head: str | None) -> None:
    """Check that no entry was edited, removed or moved, and print the trail's head."""
    from forewarn.casework.access import Desk
    from forewarn.casework.admin import audit

    found = audit.verify(Desk.local(), head)
    click.echo(f"All {found.number:,} entries are sound.", err=True)
    if not head:
        click.echo("Keep this head elsewhere: only `--head` can show that no tail was cut off.", err=True)
    click.echo(found)


@audit.command()
@click.option("--suspect", metavar="ID", help="Only entries about this person, erased or not.")
@click.option("--user", "actor", metavar="NAME", help="Only what this user did.")
@click.option("--from", "since", metavar="TIME", callback=_time, help="In UTC, unless it carries an offset.")
@click.option("--until", metavar="TIME", callback=_time, help="Up to, but not including, this time.")
@click.option("--format", "form", type=click.Choice(["csv"]), default="csv", help="The only format.")
def export(form: str, **which: Any) -> None:
    """Print the trail as CSV, oldest first."""
    from forewarn.casework.access import Desk
    from forewarn.casework.admin import audit

    show(audit.export(Desk.local(), audit.TrailFilter(**which)), form)


COMMANDS = [audit]
