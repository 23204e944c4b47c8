"""`forewarn operations`: which suspects are in which operation, and what crosses them."""

from typing import Any

import click

from forewarn.cli.output import format_option, printable, show


@click.group()
def operations() -> None:
    """List the operations, move a suspect between them, and see what crosses them."""


@operations.command("list")
@format_option
def list_(form: str) -> None:
    """List the operations, with how many suspects each has."""
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.operations.membership import list_operations

    show(pl.DataFrame(map(vars, list_operations(Desk.local())), {"name": pl.String, "suspects": pl.Int64}), form)


@operations.command("show")
@click.argument("name")
@format_option
def show_(name: str, form: str) -> None:
    """List an operation's suspects."""
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.operations.membership import members

    rows = [(one.id, one.name, one.threat) for one in members(Desk.local(), name, size=10**9).items]
    show(pl.DataFrame(rows, {"id": pl.String, "name": pl.String, "threat": pl.Float64}, orient="row"), form)


@operations.command("set")
@click.argument("suspect", metavar="ID")
@click.option("--operation", "names", multiple=True, metavar="NAME", help="Repeat for several.")
@click.option("--none", is_flag=True, help="Take them out of every operation, so that every viewer sees them.")
@click.option("--reason", default="", help="For the audit trail.")
def set_(suspect: str, names: tuple[str, ...], none: bool, reason: str) -> None:
    """Replace a suspect's operations. No score changes."""
    from forewarn.casework.access import Desk
    from forewarn.casework.operations.membership import set_operations

    if none == bool(names):
        raise click.UsageError("Give either --operation or --none.")
    set_operations(Desk.local(), suspect, list(names), reason)
    click.echo(printable(f"{suspect} is now in: {', '.join(names) or 'no operation'}."), err=True)


@operations.command()
@format_option
def crossings(form: str) -> None:
    """List the cells and alerts that no one operation sees whole, and whom each side is told to ask."""
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.operations.crossings import across

    columns: dict[str, Any] = {
        "kind": pl.String,
        "id": pl.String,
        "members": pl.List(pl.String),
        "ask": pl.List(pl.String),
    }
    show(pl.DataFrame(map(vars, across(Desk.local())), columns), form)


COMMANDS = [operations]
