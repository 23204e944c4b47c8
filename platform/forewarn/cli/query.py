"""`forewarn query`."""

import sys
from typing import TYPE_CHECKING

import click

from forewarn.cli.output import format_option, show

if TYPE_CHECKING:
    from forewarn.casework.access import Desk


def _pairs(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    for pair in given:
        if "=" not in pair:
            raise click.BadParameter(f"'{pair}' is not NAME=VALUE.")
    return dict(pair.split("=", 1) for pair in given)


@click.command()
@click.argument("text", metavar="[TEXT|NAME]", required=False)
@click.option("--param", "parameters", multiple=True, metavar="NAME=VALUE", callback=_pairs, help="Sets $NAME.")
@format_option
def query(text: str | None, parameters: dict[str, str], form: str) -> None:
    """Run read-only Cypher, or a query by name. With neither, list the names. `-` reads standard input."""
    from forewarn.casework.access import Desk
    from forewarn.casework.analysis.queries import run_query

    if text is None:
        _list(Desk.local(), form)
        return
    answer = run_query(Desk.local(), sys.stdin.read() if text == "-" else text, parameters)
    show(answer.frame(), form)
    for warning in answer.warnings:
        click.echo(f"Warning: {warning}", err=True)


def _list(desk: "Desk", form: str) -> None:
    import polars as pl

    from forewarn.casework.analysis.queries import list_queries

    rows = [
        (
            one.name,
            one.question,
            " ".join(p.name if p.required else f"{p.name}={p.default}" for p in one.parameters),
        )
        for one in list_queries(desk)
        if one.owner in (None, desk.actor.name)
    ]
    show(pl.DataFrame(rows, schema=["name", "question", "parameters"], orient="row"), form)


COMMANDS = [query]
