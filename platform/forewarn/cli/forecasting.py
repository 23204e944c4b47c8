"""`fit` and `backtest`."""

from pathlib import Path

import click

from forewarn.cli.output import format_option, show, warn
from forewarn.errors import InputError

folder_argument = click.argument("folder", type=click.Path(path_type=Path))


@click.command()
@folder_argument
@click.option("--until", metavar="TIME", help="Use the slices that have ended by then.  [default: all the data]")
@click.option("--temper", is_flag=True, help="Widen the ties' intervals too, as a model with [chance] does unasked.")
def fit(folder: Path, until: str | None, temper: bool) -> None:
    """Print a case folder's model file with fitted numbers. Needs no service.

    Send it to a new file: the shell would empty the folder's own before it is read.
    """
    from forewarn.intake import read_case
    from forewarn.intake.case import MODEL_FILE, model_file
    from forewarn.intake.read.text import read_text
    from forewarn.model.forecasting import fit as fitting

    model, facts = read_case(folder, warn=warn)
    last = model.calendar.last_ended(until) if until else None
    if last == 0:
        raise InputError(f"No slice has ended by {until}. The first ends at {model.calendar.ends(1).isoformat()}.")
    fitted = fitting.fit(model, facts, last, warn, temper=temper)
    click.echo(fitting.rewritten(read_text(model_file(folder) or folder / MODEL_FILE), model, fitted), nl=False)


@click.command()
@folder_argument
@click.option("--model", "file", metavar="FILE", type=click.Path(path_type=Path), help="In place of the folder's own.")
@click.option("--from", "start", metavar="TIME", help="Score from the slice that holds this.  [default: the start]")
@click.option("--forecasts", metavar="FILE", type=click.Path(dir_okay=False, path_type=Path), help="Write each as CSV.")
@format_option
def backtest(folder: Path, file: Path | None, start: str | None, forecasts: Path | None, form: str) -> None:
    """Score forecasts of contact one slice ahead, through the slice of the last contact. Needs no service."""
    import polars as pl

    from forewarn.intake import read_case
    from forewarn.intake.case import read_model
    from forewarn.intake.columns import KINDS
    from forewarn.model.forecasting import backtest as testing
    from forewarn.model.forecasting.fit import last_observed
    from forewarn.spreadsheet import write_csv

    if forecasts and forecasts.stem.lower() in (*KINDS, "model") and forecasts.resolve().parent == folder.resolve():
        raise InputError(f"{forecasts} would be taken for one of the case's own files. Choose another --forecasts.")
    model, facts = read_case(folder, read_model(file) if file else None, warn)
    first = max(model.calendar.slice_of(model.calendar.moment(start)), 1) if start else 1
    result = testing.backtest(model, facts, first, last_observed(model, facts.contacts))
    if forecasts:
        try:
            with forecasts.open("w", encoding="utf-8", newline="") as out:
                write_csv(testing.forecast_table(model, facts, result.first, result.last), out)
        except OSError as error:
            raise InputError(f"{forecasts} cannot be written: {error.strerror}. Choose another --forecasts.") from None

    table = pl.DataFrame([{"model": name, **vars(score)} for name, score in result.scores.items()])
    table = table.drop("calibration").rename({"surprises": "surprises_per_1000"})
    show(table, form)
    if form == "table":
        click.echo(
            f"\nSlices {result.first} to {result.last}. A lower log loss is better. An honest model has at most 1 "
            "surprise per 1,000,\nand 0.5 and 0.9 of the counts within its intervals. The marginal log likelihood "
            "takes a tie's channels jointly."
        )
    for note in result.notes:
        warn(note)


COMMANDS = [fit, backtest]
