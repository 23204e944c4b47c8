"""`notes` and `news`."""

from typing import TYPE_CHECKING

import click

from forewarn.cli.output import format_option, show

if TYPE_CHECKING:
    from forewarn.casework.handover.notes import Note

kind_argument = click.argument("kind", type=click.Choice(["suspect", "cell", "alert"]))
subject_argument = click.argument("subject", metavar="ID")


def show_notes(found: "list[Note]", form: str = "table") -> None:
    import polars as pl

    columns = ["at", "by", "event", "assignee", "text", "id"]
    rows = [vars(note) | {"at": note.at.isoformat(timespec="seconds")} for note in found]
    show(pl.DataFrame(rows, dict.fromkeys(columns, pl.String)), form)


@click.group()
def notes() -> None:
    """Read and write the notes on a suspect, a cell or an alert."""


@notes.command("list")
@kind_argument
@subject_argument
@format_option
def list_(kind: str, subject: str, form: str) -> None:
    """List them, oldest first. An alert's come with its history."""
    from forewarn.casework.access import Desk
    from forewarn.casework.handover.notes import on

    show_notes(on(Desk.local(), kind, subject), form)


@notes.command()
@kind_argument
@subject_argument
@click.argument("text")
def add(kind: str, subject: str, text: str) -> None:
    """Add one, and print its id."""
    from forewarn.casework.access import Desk
    from forewarn.casework.handover.notes import add

    click.echo(add(Desk.local(), kind, subject, text).id)


@notes.command()
@click.argument("note")
def remove(note: str) -> None:
    """Remove one, by its id."""
    from forewarn.casework.access import Desk
    from forewarn.casework.handover.notes import remove

    remove(Desk.local(), note)
    click.echo(f"Removed {note}.", err=True)


@click.command()
@click.option("--keep", is_flag=True, help="Do not mark it as seen yet.")
@format_option
def news(keep: bool, form: str) -> None:
    """List your alerts, and what is new since you last ran this."""
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.handover.news import clear, look

    desk = Desk.local()
    found = look(desk)
    rows = [
        *(("mine", "alert", one.id, None, None, None, one.summary) for one in found.mine),
        *(("revised", "suspect", one.person.id, one.before, one.after, None, one.cause) for one in found.revised),
        *(("moved", "suspect", one.person.id, one.before, one.after, None, None) for one in found.moved),
        *(("raised", "alert", one.id, None, None, None, one.summary) for one in found.raised),
        *(
            (one.event or "note", one.kind, one.subject, None, None, one.by, one.text or one.assignee)
            for one in found.notes
        ),
    ]
    since = f"{found.since:%Y-%m-%d %H:%M} UTC" if found.since else "7 days ago"
    click.echo(f"Since {since}, and slice {found.since_slice}:", err=True)
    columns = ["what", "kind", "subject", "before", "after", "by", "text"]
    show(pl.DataFrame(rows, columns, orient="row", infer_schema_length=None), form)
    if more := sum(found.left_out.values()):
        click.echo(f"And {more:,} more.", err=True)
    if not keep:
        clear(desk)


COMMANDS = [notes, news]
