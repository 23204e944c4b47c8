"""Commands that read files."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from forewarn.cli.output import format_option, printable, show
from forewarn.cli.progress import showing_progress
from forewarn.errors import InputError
from forewarn.settings import default_home

if TYPE_CHECKING:
    from forewarn.casework.facts.write_path import Outcome
    from forewarn.intake.options import Options

KINDS = ("suspects", "identifiers", "ties", "contacts", "activities", "judgements", "cells", "coverage")

_READING = [
    click.option(
        "--kind",
        type=click.Choice(KINDS, case_sensitive=False),
        help="What the file holds. By default, what its name starts with.",
    ),
    click.option("--skip-bad", is_flag=True, help="Go on without the bad rows."),
    click.option("--map", multiple=True, metavar="FIELD=COLUMN", help="A column's name, or its number from 1."),
    click.option("--set", multiple=True, metavar="FIELD=VALUE", help="One value for every row."),
    click.option(
        "--value",
        multiple=True,
        metavar="FIELD:WORD=NAME",
        help="What a word in the file means, as in channel:Voice=calls. With no NAME, its rows are left out.",
    ),
    click.option("--unit", metavar="U", help="What the amounts are in, such as seconds, m:ss or GBP; or as-is."),
    click.option(
        "--time-format", metavar="F", help="day-first, month-first, year-first, unix, unix-ms, excel or a % pattern."
    ),
    click.option("--origin", metavar="TIME", help="The start from which times count seconds."),
    click.option("--zone", metavar="NAME", help="The zone of times without an offset. By default, the model's."),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark."),
    click.option("--separator", metavar="CHARACTER", help="What separates fields; also 'tab' or 'space'."),
    click.option("--encoding", metavar="NAME", help="Such as cp1251."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook, or its number."),
    click.option("--region", metavar="XX", help="The country of phone numbers without a country code."),
    click.option(
        "--unlisted",
        type=click.Choice(["refuse", "drop", "keep"]),
        help="What becomes of contacts with someone who is not on the list. By default, refuse.",
    ),
    click.option("--mapping", metavar="NAME", help="Take the options saved under this name."),
    click.option("--save-mapping", metavar="NAME", help="Save the options under this name, if the file reads."),
]


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_READING):
        command = option(command)
    return command


def warn(message: str) -> None:
    click.echo("Warning: " + "\n".join(map(printable, message.split("\n"))), err=True)


def report(outcome: "Outcome") -> None:
    for warning in outcome.warnings:
        warn(warning)
    for tally in outcome.tallies:
        click.echo(tally)
    if outcome.repeat:
        click.echo(f"Nothing changed: these are the rows of import {outcome.id}.")
    else:
        click.echo(f"Stored as import {outcome.id}. The scores follow at the next update.")


def _options(path: Path, mapping: str | None, save_as: str | None, given: dict[str, Any]) -> "Options":
    from forewarn.intake.columns import kind_of
    from forewarn.intake.mappings import Mappings
    from forewarn.intake.options import Options, parse_pairs

    mappings = Mappings(default_home())
    options = Options(**given | {name: parse_pairs(given[name], f"--{name}") for name in ("map", "set", "value")})
    if mapping:
        options = options.over(mappings.load(mapping))
    if save_as:
        mappings.path(save_as)  # a bad name is refused before the work
    return options if path.is_dir() else replace(options, kind=kind_of(path, options.kind))


@contextmanager
def _advising(advice: str) -> Iterator[None]:
    from forewarn.intake.report import BadRowsError

    try:
        yield
    except BadRowsError as error:
        for field in sorted({problem.field for problem in error.problems} & {"channel", "observable", "grade"}):
            advice += f" To map a word, give --value {field}:WORD=NAME. With no NAME, its rows are left out."
        raise InputError(f"{error}\n{advice}") from error


@click.command("import")
@click.argument("path", type=click.Path(path_type=Path))
@reading_options
def import_(path: Path, skip_bad: bool, mapping: str | None, save_mapping: str | None, **given: Any) -> None:
    """Store a case folder, its model included, or one file. Rows that are stored already add nothing."""
    from forewarn.casework.access import Desk
    from forewarn.casework.facts import imports

    if not path.exists():
        raise InputError(f"There is no file or folder {path}.")
    desk, options = Desk.local(), _options(path, mapping, save_mapping, given)
    with (
        _advising("Nothing was stored. Mend these rows, or add --skip-bad to store the rest."),
        showing_progress() as progress,
    ):
        outcome = imports.import_path(desk, path, options, skip_bad, progress)
    if save_mapping:
        imports.save_mapping(desk, save_mapping, options)
    report(outcome)


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--model", "model_file", type=click.Path(dir_okay=False, path_type=Path), help="Check against it.")
@reading_options
def preview(
    file: Path, model_file: Path | None, skip_bad: bool, mapping: str | None, save_mapping: str | None, **given: Any
) -> None:
    """Print a file as it is understood, as clean CSV. Needs no service, and does not check who is on the list."""
    from forewarn.intake import read_model
    from forewarn.intake.check.sheets import check, refuse_bad_rows
    from forewarn.intake.mappings import Mappings
    from forewarn.intake.sheet import Sheet
    from forewarn.spreadsheet import csv_chunks

    model = read_model(model_file) if model_file else None
    options = _options(file, mapping, save_mapping, given)
    with showing_progress() as progress:
        checked = check(Sheet.read(file, options, progress=progress), model, None, progress)
    for warning in checked.warnings:
        warn(warning)
    if not skip_bad:
        with _advising("Mend these rows, or add --skip-bad to see the rest."):
            refuse_bad_rows([checked])
    elif checked.report.count:
        warn(str(checked.report))
    if save_mapping:
        Mappings(default_home()).save(save_mapping, options)
    for chunk in csv_chunks(checked.as_understood(model), phones=True):
        click.echo(chunk.encode(), nl=False)  # as UTF-8, whatever the locale


@click.command("imports")
@click.option("--limit", default=50, show_default=True, type=click.IntRange(1))
@format_option
def history(limit: int, form: str) -> None:
    """List imports and other changes of facts, latest first."""
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.facts.imports import list_imports

    names = ["id", "at", "by", "action", "file", "kinds", "state", "added", "known", "changed", "rejected", "outside"]
    found = list_imports(Desk.local(), limit)
    rows = [vars(one) | {"at": one.at.isoformat(timespec="seconds"), "kinds": ";".join(one.kinds)} for one in found]
    show(pl.DataFrame({name: [row[name] for row in rows] for name in names}), form)


@click.command()
@click.option("--delete", metavar="NAME", help="Delete this one.")
def mappings(delete: str | None) -> None:
    """List the saved mappings, each with its options."""
    from forewarn.casework.access import Desk
    from forewarn.casework.facts.imports import delete_mapping
    from forewarn.intake.mappings import Mappings

    if delete:
        delete_mapping(Desk.local(), delete)
    saved = Mappings(default_home())
    for name in saved.names():
        click.echo(printable(f"{name}: {saved.load(name)}"))


COMMANDS = [import_, preview, history, mappings]
