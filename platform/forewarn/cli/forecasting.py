"""`fit` and `backtest`."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from forewarn.cli.output import format_option, show, warn
from forewarn.errors import InputError

if TYPE_CHECKING:
    import polars as pl

    from forewarn.model.forecasting.backtest import Backtest

    Tested = tuple[Backtest, Iterable[pl.DataFrame]]  # with its forecasts, which are made as they are read

folder_argument = click.argument("folder", required=False, type=click.Path(path_type=Path))


@click.command()
@folder_argument
@click.option("--until", metavar="TIME", help="Use the slices that have ended by then.  [default: all the data]")
@click.option("--temper", is_flag=True, help="Widen the ties' intervals too, as a model with [chance] does unasked.")
def fit(folder: Path | None, until: str | None, temper: bool) -> None:
    """Print the model file with numbers fitted to the stored case, and say whose rank it would change.

    With FOLDER, it fits that case and needs no service. Send the result to a new file: the shell would empty the
    folder's own before it is read.
    """
    if folder:
        _fit_folder(folder, until, temper)
    else:
        _fit_stored(until, temper)


def _fit_stored(until: str | None, temper: bool) -> None:
    from forewarn.casework.access import Desk
    from forewarn.casework.modelling import fitting, rank_preview

    desk = Desk.local()
    fitted = fitting.fit(desk, until, temper, _say_stage)
    for warning in fitted.warnings:
        warn(warning)
    click.echo(fitted.text, nl=False)
    if changes := rank_preview.rank_changes(desk, fitted.text):
        click.echo(changes, err=True)
    click.echo("Nothing has changed yet. `forewarn model set FILE` makes the fitted file the model.", err=True)


def _say_stage(stage: str, _share: float) -> None:
    click.echo(f"{stage} ...", err=True)


def _fit_folder(folder: Path, until: str | None, temper: bool) -> None:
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
@click.option("--model", "file", metavar="FILE", type=click.Path(path_type=Path), help="In place of the case's own.")
@click.option("--from", "start", metavar="TIME", help="Score from the slice that holds this.  [default: the start]")
@click.option("--forecasts", metavar="FILE", type=click.Path(dir_okay=False, path_type=Path), help="Write each as CSV.")
@format_option
def backtest(folder: Path | None, file: Path | None, start: str | None, forecasts: Path | None, form: str) -> None:
    """Score forecasts of the stored contacts one slice ahead, through the slice of the last contact.

    With FOLDER, it scores that case and needs no service.
    """
    import polars as pl

    from forewarn.intake.columns import KINDS
    from forewarn.spreadsheet import write_csv

    named_as_input = forecasts and forecasts.stem.lower() in (*KINDS, "model")
    if folder and forecasts and named_as_input and forecasts.resolve().parent == folder.resolve():
        raise InputError(f"{forecasts} would be taken for one of the case's own files. Choose another --forecasts.")
    result, made = _backtest_folder(folder, file, start) if folder else _backtest_stored(file, start)
    if forecasts:
        try:
            with forecasts.open("w", encoding="utf-8", newline="") as out:
                write_csv(made, out)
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


def _backtest_folder(folder: Path, file: Path | None, start: str | None) -> "Tested":
    from forewarn.intake import read_case
    from forewarn.intake.case import read_model
    from forewarn.model.forecasting import backtest as testing
    from forewarn.model.forecasting.fit import last_observed

    model, facts = read_case(folder, read_model(file) if file else None, warn)
    first = max(model.calendar.slice_of(model.calendar.moment(start)), 1) if start else 1
    result = testing.backtest(model, facts, first, last_observed(model, facts.contacts))
    return result, testing.forecast_table(model, facts, result.first, result.last)


def _backtest_stored(file: Path | None, start: str | None) -> "Tested":
    from forewarn.casework.access import Desk
    from forewarn.casework.modelling import fitting
    from forewarn.intake.read.text import read_text

    desk, text = Desk.local(), read_text(file) if file else None
    result = fitting.backtest(desk, text, start, _say_stage)
    return result, fitting.forecasts(desk, result.first, result.last, text)


COMMANDS = [fit, backtest]
