"""`export` and `assess`."""

import sys
from pathlib import Path

import click

from forewarn.cli.output import warn
from forewarn.errors import InputError

TABLES = ["ties", "suspects", "cells", "alerts"]


@click.command()
@click.argument("table", type=click.Choice(TABLES))
@click.option("--history", is_flag=True, help="Every slice, not just the latest.")
@click.option("--format", type=click.Choice(["csv"]), default="csv", expose_value=False)
def export(table: str, history: bool) -> None:
    """Print the published scores, or the alerts."""
    from forewarn.casework.access import Desk
    from forewarn.casework.decisions import alerts
    from forewarn.casework.views import exports
    from forewarn.spreadsheet import write_csv

    rows = alerts.export if table == "alerts" else getattr(exports, table)
    write_csv(rows(Desk.local(), history, warn), sys.stdout)


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--out", required=True, metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--until", metavar="TIME", help="Do the slices that have ended by then.  [default: now]")
def assess(folder: Path, out: Path, until: str | None) -> None:
    """Score a case folder with no service.

    Writes ties.csv, suspects.csv and cells.csv (the declared cells), with every slice.
    """
    from forewarn import notebook
    from forewarn.spreadsheet import write_csv

    if (out / "model.toml").exists():
        raise InputError(f"{out} is a case folder, and the results would overwrite its files. Choose another --out.")
    assessment = notebook.assess(folder, until, warn=warn)
    try:
        out.mkdir(parents=True, exist_ok=True)
        for name in ("ties", "suspects", "cells"):
            with (out / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                write_csv(getattr(assessment, name), file)
            click.echo(out / f"{name}.csv")
    except OSError as error:
        raise InputError(
            f"{error.filename or out} cannot be written: {error.strerror}. Choose another --out."
        ) from None


COMMANDS = [export, assess]
