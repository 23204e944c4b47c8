"""`forewarn retention`."""

import click

from forewarn.cli.output import printable, warn
from forewarn.cli.people import show_counts
from forewarn.durations import parse_duration


@click.group()
def retention() -> None:
    """Delete old observations, and people long off the list, without moving today's numbers."""


@retention.command()
def show() -> None:
    """Show the period, and how far retention has got."""
    from forewarn.casework.access import Desk
    from forewarn.casework.privacy.retention import policy

    now = policy(Desk.local())
    click.echo(f"Observations are kept for {now.keep.days:,} days." if now.keep else "Retention is off.")
    if now.kept_from:
        click.echo(f"Slices 1 to {now.horizon} are folded away: records start at {now.kept_from:%Y-%m-%d %H:%M}.")


@retention.command("set")
@click.argument("period")
def set_(period: str) -> None:
    """Keep observations for PERIOD, such as 730d or 104w, or `off`. The schedule applies it."""
    from forewarn.casework.access import Desk
    from forewarn.casework.privacy.retention import set_policy
    from forewarn.casework.running import runs

    keep = None if period == "off" else parse_duration(period)
    set_policy(Desk.local(), keep)
    click.echo(f"Observations are kept for {keep.days:,} days." if keep else "Retention is off.")
    if keep and runs.status(Desk.local()).schedule_delay is None:
        warn("The schedule is off, so nothing goes until you run `forewarn schedule` or `forewarn retention run`.")


@retention.command()
@click.option("--keep", metavar="PERIOD", help="In place of the period that is set.")
@click.option("--dry-run", is_flag=True, help="Say what would go, and delete nothing.")
@click.option("--yes", is_flag=True, help="Do not ask first.")
def run(keep: str | None, dry_run: bool, yes: bool) -> None:
    """Apply retention now."""
    from forewarn.casework.access import Desk
    from forewarn.casework.privacy import retention

    period = None if keep is None else parse_duration(keep)
    if not (dry_run or yes):
        click.confirm("Delete what has expired? This cannot be undone; --dry-run shows what", abort=True, err=True)
    sweep = (retention.dry_run if dry_run else retention.apply)(Desk.local(), period)
    deed = "Would delete" if dry_run else "Deleted"
    click.echo(f"{deed}, from before {sweep.kept_from:%Y-%m-%d %H:%M} (slice {sweep.horizon + 1}):")
    show_counts({**sweep.removed, "people off the list": len(sweep.people)})
    for suspect in sweep.people if dry_run else ():
        click.echo(f"{'':14}{printable(suspect)}")
    for warning in sweep.warnings:
        warn(printable(warning))


COMMANDS = [retention]
