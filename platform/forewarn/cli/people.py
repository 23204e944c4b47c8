"""`erase`, `restrict`, `report` and `reviews`."""

import json
from collections.abc import Mapping

import click

from forewarn.cli.output import format_option, printable, show, warn
from forewarn.cli.progress import showing_progress
from forewarn.errors import NotFoundError

suspect_argument = click.argument("suspect", metavar="ID")


def show_counts(counts: Mapping[str, int]) -> None:
    for what, count in counts.items():
        click.echo(f"{count:>10,}  {what}")


@click.command()
@suspect_argument
@click.option("--reason", required=True, help="For the audit trail, which keeps it without the person's name.")
@click.option("--yes", is_flag=True, help="Do not ask first.")
def erase(suspect: str, reason: str, yes: bool) -> None:
    """Remove a person for good, replay whatever they touched, and list what may linger.

    ID is a suspect's id, or an outside party's number, address or pseudonym.
    """
    from forewarn.casework.access import Desk
    from forewarn.casework.outside import authority
    from forewarn.casework.privacy import erasure
    from forewarn.casework.privacy.scrub import Removal

    if not yes:
        click.confirm(f"Erase {printable(suspect)}? This cannot be undone", abort=True, err=True)
    removal: Removal
    try:
        with showing_progress() as progress:
            removal = erasure.erase(Desk.local(), suspect, reason, progress=progress)
    except NotFoundError as no_suspect:
        try:
            removal = authority.erase(Desk.local(), suspect, reason)
        except NotFoundError:
            raise no_suspect from None
    click.echo("Erased, together with:")
    show_counts(removal.removed)
    for warning in removal.warnings:
        warn(printable(warning))
    if isinstance(removal, erasure.Erasure) and removal.remnants:
        click.echo("A part of the name also stands in these texts. `forewarn remnants` blanks those that mean them:")
        for remnant in removal.remnants:
            click.echo(printable(f"  {remnant.id}  {remnant.place}: {remnant.excerpt}"))
    click.echo("Backups and Neo4j's own files still hold traces. docs/operator/erasure.md says how to purge.", err=True)


@click.command()
@click.argument("name")
@click.option(
    "--blank", "chosen", multiple=True, metavar="ID", help="Blank the name in this text, for good. Repeatable."
)
@format_option
def remnants(name: str, chosen: tuple[str, ...], form: str) -> None:
    """List the texts in which a part of an erased person's name still stands, or blank it in some."""
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.privacy.remnants import blank, find

    if chosen:
        show_counts({"records blanked": blank(Desk.local(), name, chosen)})
    else:
        show(
            pl.DataFrame(map(vars, find(Desk.local(), name)), dict.fromkeys(("id", "place", "excerpt"), pl.String)),
            form,
        )


@click.command()
@click.argument("suspect", metavar="[ID]", required=False)
@click.option("--reason", help="For the audit trail.")
@click.option("--lift", is_flag=True, help="End the restriction.")
def restrict(suspect: str | None, reason: str | None, lift: bool) -> None:
    """Keep a person's records, but stop scoring, showing and exporting them. With no ID, list who is restricted."""
    from forewarn.casework.access import Desk
    from forewarn.casework.privacy import restriction

    if suspect is None and reason is None and not lift:
        show(restriction.restricted(Desk.local()))
        return
    if suspect is None or reason is None:
        raise click.UsageError("Give an ID and a --reason.")
    with showing_progress() as progress:
        warnings = (restriction.lift if lift else restriction.restrict)(
            Desk.local(), suspect, reason, progress=progress
        )
    for warning in warnings:
        warn(warning)
    click.echo(f"{printable(suspect)} is {'no longer ' if lift else ''}restricted.")


@click.command()
@suspect_argument
def report(suspect: str) -> None:
    """Print all that is held on one person, as JSON."""
    from forewarn.casework.access import Desk
    from forewarn.casework.privacy import subject_report

    click.echo(json.dumps(subject_report.subject_report(Desk.local(), suspect), indent=2, ensure_ascii=False))
    click.echo("It names other people and sources. Go through it before it is disclosed.", err=True)


@click.command()
@click.option("--days", default=30, show_default=True, help="How far to look ahead.")
@format_option
def reviews(days: int, form: str) -> None:
    """List those whose review date has passed or is near."""
    from forewarn.casework.access import Desk
    from forewarn.casework.privacy.reviews import due

    show(due(Desk.local(), days), form)


COMMANDS = [erase, remnants, restrict, report, reviews]
