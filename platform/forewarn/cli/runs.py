"""`update` and `schedule`."""

from datetime import timedelta

import click

from forewarn.cli.output import say_waiting, warn
from forewarn.cli.progress import showing_progress
from forewarn.durations import parse_duration
from forewarn.errors import InputError


@click.command()
@click.option("--until", metavar="TIME", help="Do the slices that have ended by then.  [default: now]")
def update(until: str | None) -> None:
    """Have the workers score new slices and replay changed ones."""
    from forewarn.casework.access import Desk
    from forewarn.casework.running import runs

    with showing_progress() as progress:
        outcome = runs.update(Desk.local(), until, progress, say_waiting)
    for notice in outcome.notices:
        warn(notice)
    if outcome.after > outcome.before:
        click.echo(f"Published slice {outcome.after}.")
    elif outcome.ran:
        click.echo(f"Replayed the changes, and published slice {outcome.after} again.")
    else:
        click.echo(f"Up to date at slice {outcome.after}." if outcome.after else "No slice has ended yet.")


def _duration(_context: click.Context, _option: click.Parameter, given: str) -> timedelta:
    try:
        return parse_duration(given)
    except InputError as error:
        raise click.BadParameter(str(error)) from None


@click.command()
@click.option("--delay", default="0s", callback=_duration, metavar="2h", help="How long to wait for late records.")
@click.option("--off", is_flag=True, help="Stop updating on a schedule.")
def schedule(delay: timedelta, off: bool) -> None:
    """Have beat update after each slice ends."""
    from forewarn.casework.access import Desk
    from forewarn.casework.running import runs

    runs.schedule(Desk.local(), None if off else delay)
    when = f"{delay} after each slice ends" if delay else "as soon as each slice ends"
    click.echo("The schedule is off." if off else f"The schedule is on: an update starts {when}.")


COMMANDS = [update, schedule]
