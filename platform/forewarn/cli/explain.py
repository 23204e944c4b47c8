"""`explain`, `outlook` and `what-if`. Each takes `suspect ID` or `cell ID`, and two of them `tie A B`."""

from typing import TYPE_CHECKING, Any

import click

from forewarn.cli.output import format_option, printable, show, warn

if TYPE_CHECKING:
    from forewarn.casework.access import Desk

_KINDS = click.Choice(["suspect", "cell", "tie"])
_ids = click.argument("ids", nargs=-1, required=True)


@click.command()
@click.argument("kind", type=_KINDS)
@_ids
@click.option("--slice", "number", type=int, help="[default: the latest]")
@click.option("--slices", type=click.IntRange(min=1), default=1, show_default=True, help="How many slices to cover.")
@click.option(
    "--table",
    metavar="NAME",
    help="Print one table alone: terms, observations, gaps, limits, tasks, shares, chance_terms, belonging.",
)
@format_option
def explain(kind: str, ids: tuple[str, ...], number: int | None, slices: int, table: str | None, form: str) -> None:
    """Say why a suspect's, a cell's or a tie's score is what it is."""
    import polars as pl

    from forewarn.casework.analysis import explanations
    from forewarn.errors import InputError, suggest

    span = {} if kind == "tie" else {"slices": slices}
    desk = _desk(kind, ids)
    found = getattr(explanations, kind)(desk, *ids, slice=number, **span)
    tables = {name: value for name, value in vars(found).items() if isinstance(value, pl.DataFrame)}
    if table or form == "csv":
        if table not in (*tables, None):
            raise InputError(f"A {kind}'s explanation has no table '{table}'. {suggest(table or '', tables)}")
        show(tables[table or "terms"], form)
    else:
        _say(found.sentences)
        if "observations" in tables:
            tables["observations"] = tables["observations"].drop_nulls("number")
        for name in ("belonging", "chance_terms", "terms", "shares", "observations", "limits"):
            if name in tables and len(tables[name]):
                click.echo()
                show(tables[name])
    _warn_of_reviews(desk, kind, ids)


@click.command()
@click.argument("kind", type=click.Choice(["suspect", "cell"]))
@click.argument("subject", metavar="ID")
@click.option("--slices", type=int, default=8, show_default=True, help="How far to look ahead.")
@format_option
def outlook(kind: str, subject: str, slices: int, form: str) -> None:
    """Give the chance of reaching a dangerous state within some slices."""
    from forewarn.casework.analysis import outlook

    desk = _desk(kind, (subject,))
    show(getattr(outlook, kind)(desk, subject, slices), form)
    _warn_of_reviews(desk, kind, (subject,))


@click.command("what-if")
@click.argument("kind", type=_KINDS)
@_ids
@click.option("--without", multiple=True, metavar="ID", help="Leave a member out.")
@click.option("--with", "adding", multiple=True, metavar="ID", help="Add a member.")
@click.option("--without-tie", "without_ties", multiple=True, nargs=2, metavar="A B")
@click.option("--with-tie", "adding_ties", multiple=True, nargs=2, metavar="A B", help="Add a certainly active tie.")
@click.option("--without-source", metavar="SOURCE")
@click.option("--without-observation", type=int, metavar="NUMBER", help="As `explain` and `observations` number it.")
@format_option
def what_if(kind: str, ids: tuple[str, ...], form: str, **change: Any) -> None:
    """Give the latest scores as they would be. Nothing is stored.

    For a cell with no option: its scores without each member in turn.
    """
    import polars as pl

    from forewarn.casework.analysis import what_if

    desk = _desk(kind, ids)
    if any(value not in (None, ()) for value in change.values()):
        found = getattr(what_if, kind)(desk, *ids, what_if.Supposition(**change))
        if form == "table":
            _say([*found.sentences, ""])
        rows = [(name, value, found.after and found.after[name]) for name, value in found.before.items()]
        show(pl.DataFrame(rows, ["score", "now", "would_be"], orient="row"), form)
    elif kind == "cell":
        show(what_if.key_members(desk, *ids), form)
    else:
        raise click.UsageError("Say what to leave out: --without-source or --without-observation.")
    _warn_of_reviews(desk, kind, ids)


def _desk(kind: str, ids: tuple[str, ...]) -> "Desk":
    from forewarn.casework.access import Desk

    if len(ids) != (2 if kind == "tie" else 1):
        raise click.UsageError("Give `suspect ID`, `cell ID` or `tie A B`.")
    return Desk.local()


def _say(sentences: list[str]) -> None:
    for sentence in sentences:
        click.echo(printable(sentence))


def _warn_of_reviews(desk: "Desk", kind: str, ids: tuple[str, ...]) -> None:
    from forewarn.casework.decisions import cells
    from forewarn.casework.privacy import reviews

    people = cells.members(desk, ids[0]) if kind == "cell" else ids
    if overdue := sorted(reviews.overdue(desk).intersection(people)):
        warn(printable(f"The review of {', '.join(overdue)} is overdue."))


COMMANDS = [explain, outlook, what_if]
