"""`cells`, `priorities`, `closing` and `hidden-ties`."""

import click

from forewarn.cli.output import format_option, show, warn
from forewarn.cli.reports import warn_of_silent_feeds

_NEXT = "Run `forewarn update` to score it."
_COUNT = click.IntRange(min=1)
_THREAT = click.FloatRange(0, 1, min_open=True)


@click.group(invoke_without_command=True)
@click.option("--limit", type=_COUNT, default=50, show_default=True)
@click.option("--dismissed", is_flag=True, help="List dismissed candidates too.")
@format_option
@click.pass_context
def cells(context: click.Context, limit: int, dismissed: bool, form: str) -> None:
    """List the latest slice's cells, best first, or decide on one."""
    if context.invoked_subcommand is None:
        from forewarn.casework.access import Desk
        from forewarn.casework.decisions.cells import ranked

        show(ranked(Desk.local(), limit, dismissed), form)
        warn_of_silent_feeds()


@cells.command()
@click.argument("cell")
@format_option
def history(cell: str, form: str) -> None:
    """Show how a cell formed, grew, split, merged or dissolved."""
    from forewarn.casework.access import Desk
    from forewarn.casework.decisions import cells

    show(cells.history(Desk.local(), cell), form)


@cells.command()
@click.argument("cell")
@click.argument("members", nargs=-1)
@click.option("--name", help="The declared cell's id.  [default: the candidate's]")
def confirm(cell: str, members: tuple[str, ...], name: str | None) -> None:
    """Declare a candidate: as it is, or with just these MEMBERS."""
    from forewarn.casework.access import Desk
    from forewarn.casework.decisions import cells

    click.echo(f"{cells.confirm(Desk.local(), cell, members or None, name)} is now a declared cell. {_NEXT}")


@cells.command()
@click.argument("cell")
@click.argument("members", nargs=-1, required=True)
def edit(cell: str, members: tuple[str, ...]) -> None:
    """Give a cell just these MEMBERS, from the latest slice on. This confirms a candidate."""
    from forewarn.casework.access import Desk
    from forewarn.casework.decisions import cells

    cells.edit(Desk.local(), cell, members)
    click.echo(f"{cell} is declared with {', '.join(sorted(set(members)))}. {_NEXT}")


@cells.command()
@click.argument("cell")
@click.option("--reason", required=True)
def dismiss(cell: str, reason: str) -> None:
    """Take a candidate off the lists until there is new evidence."""
    from forewarn.casework.access import Desk
    from forewarn.casework.decisions import cells

    cells.dismiss(Desk.local(), cell, reason)
    click.echo(f"{cell} is dismissed. It returns with a new member or new evidence.")


@cells.command()
@click.argument("cell")
def restore(cell: str) -> None:
    """Take a dismissal back."""
    from forewarn.casework.access import Desk
    from forewarn.casework.decisions import cells

    cells.restore(Desk.local(), cell)
    click.echo(f"{cell} is listed again.")


@cells.command()
def search() -> None:
    """Have the next update search every slice again, after a change to the definitions."""
    from forewarn.casework.access import Desk
    from forewarn.casework.decisions import cells

    cells.search_again(Desk.local())
    click.echo("The next `forewarn update` searches every slice again.")


@click.command()
@click.option("--room", type=_COUNT, required=True, help="How many suspects can be followed.")
@format_option
def priorities(room: int, form: str) -> None:
    """Propose the cells and lone suspects that cover most threat."""
    from forewarn.casework.access import Desk
    from forewarn.casework.analysis.priorities import priorities

    show(priorities(Desk.local(), room), form)
    warn_of_silent_feeds()


@click.command()
@click.option("--below", type=_THREAT, default=0.05, show_default=True, help="The threat that counts as low.")
@click.option("--slices", type=_COUNT, default=12, show_default=True, help="For how long it must have been.")
@click.option("--limit", type=_COUNT, default=50, show_default=True)
@format_option
def closing(below: float, slices: int, limit: int, form: str) -> None:
    """Propose closing those whose threat has long been low."""
    from forewarn.casework.access import Desk
    from forewarn.casework.analysis.priorities import closing

    table = closing(Desk.local(), below, slices, limit)
    show(table, form)
    warn_of_silent_feeds()
    if table.is_empty():
        warn(f"Nobody outside cells and open alerts has been scored below {below:g} for {slices} slices on end.")


@click.command("hidden-ties")
@click.argument("suspect", required=False)
@click.option("--raised", type=_THREAT, default=0.3, show_default=True, help="The least threat of each end.")
@click.option("--limit", type=_COUNT, default=20, show_default=True)
@format_option
def hidden_ties(suspect: str | None, raised: float, limit: int, form: str) -> None:
    """Suggest ties that may exist unseen. They feed no score."""
    from forewarn.casework.access import Desk
    from forewarn.casework.analysis.hidden_ties import suggest

    show(suggest(Desk.local(), suspect, limit, raised), form)


COMMANDS = [cells, priorities, closing, hidden_ties]
