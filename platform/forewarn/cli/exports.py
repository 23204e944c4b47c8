"""`export` and `assess`."""

import sys
from pathlib import Path

import click

from forewarn.cli.output import warn
from forewarn.cli.progress import showing_progress
from forewarn.errors import InputError

TABLES = ["ties", "suspects", "cells", "alerts"]
CHARTS = ["anx", "graphml"]


@click.command()
@click.argument("table", type=click.Choice([*TABLES, "chart"]))
@click.option("--history", is_flag=True, help="Every slice, not just the latest.")
@click.option("--names", is_flag=True, help="Add columns with people's names.")
@click.option("--format", "form", type=click.Choice(["csv", *CHARTS]), help="A table is csv; a chart, anx or graphml.")
@click.option("--suspect", multiple=True, metavar="ID", help="For a chart: select this person.")
@click.option("--around", multiple=True, metavar="ID", help="For a chart: select them and their ten strongest ties.")
@click.option("--cell", multiple=True, metavar="ID", help="For a chart: select its members.")
def export(table: str, history: bool, names: bool, form: str | None, **selection: tuple[str, ...]) -> None:
    """Print the published scores, the alerts, or a chart of the people and their ties.

    A chart is for i2 Analyst's Notebook (anx) or Gephi (graphml), and holds everyone unless some are selected.
    """
    from forewarn.casework.access import Desk
    from forewarn.casework.decisions import alerts
    from forewarn.casework.views import exports
    from forewarn.casework.views.names import beside
    from forewarn.spreadsheet import write_csv

    if table == "chart":
        if form not in CHARTS or history:
            raise click.UsageError("A chart takes --format anx or --format graphml, and shows the latest slice only.")
        _chart(form, **selection)
        return
    if form in CHARTS or any(selection.values()):
        raise click.UsageError(f"The {table} are exported whole, as csv. Did you mean `export chart`?")
    desk = Desk.local()
    with showing_progress(beside_output=True) as progress:
        if table == "alerts":
            rows = alerts.export(desk, history, warn)
        else:
            rows = getattr(exports, table)(desk, history, warn, progress)
        write_csv(beside(desk, table, rows) if names else rows, sys.stdout)


def _chart(form: str, suspect: tuple[str, ...], around: tuple[str, ...], cell: tuple[str, ...]) -> None:
    from forewarn.casework.access import Desk
    from forewarn.casework.charts import exporting
    from forewarn.casework.views import cells

    desk = Desk.local()
    members = [person.id for each in cell for person in cells.one(desk, each, 1).members]
    if cell and not members:
        raise InputError("That cell has no members now.")
    write = exporting.anx if form == "anx" else exporting.graphml
    click.echo(write(desk, [*members, *suspect], list(around), warn=warn), nl=False)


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
