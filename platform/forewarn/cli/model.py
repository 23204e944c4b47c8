"""`model`: write, check and set the model file."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from forewarn.cli.output import format_option, printable, say_waiting, show, warn
from forewarn.cli.progress import showing_progress

if TYPE_CHECKING:
    import polars as pl

    from forewarn.model.checks.implications import ProfileImplications

file_argument = click.argument("file", type=click.Path(path_type=Path))


@click.group()
def model() -> None:
    """Write, check and set the model file."""


@model.command()
@click.option("--slice", "length", metavar="LENGTH", help="Such as 1d or 6h. Every number is converted.  [default: 1w]")
@click.option("--start", metavar="DATE", help="When the first slice begins.")
@click.option("--zone", help="A time zone, such as Europe/Paris.")
def template(length: str | None, start: str | None, zone: str | None) -> None:
    """Print a commented model file to start from."""
    from forewarn.model.spec import converting

    click.echo(converting.template(length, start, zone), nl=False)


@model.command()
@file_argument
def upgrade(file: Path) -> None:
    """Print a model file with the recommended methods on, and its comments kept. Needs no service.

    Send it to a new file: the shell would empty FILE before it is read.
    """
    from forewarn.intake.read.text import read_text
    from forewarn.model.spec import parse_model
    from forewarn.model.spec.upgrade import lacking, upgraded

    text = read_text(file)
    click.echo(upgraded(text, str(file)), nl=False)
    gains = "; ".join(method.gives for method in lacking(parse_model(text)))
    click.echo(f"This turns on {gains}." if gains else f"{file} has every recommended method on already.", err=True)


@model.command()
@file_argument
def check(file: Path) -> None:
    """Check a model file, and show what its numbers imply. Needs no service."""
    from forewarn.intake.case import read_model
    from forewarn.model.checks.implications import implications

    spec = read_model(file)
    implied = implications(spec)
    click.echo(f"{file} is a valid model. Times below are in slices of {spec.time.slice}.")
    for name, profile in implied.profiles.items():
        _show_profile(printable(name), profile)
    if len(implied.ties):
        fading = implied.ties.pivot("later", index="tie", values="p_active")
        _section("Ties: p_active after so many slices of monitored silence", fading)
    for warning in implied.warnings:
        warn(warning)


def _show_profile(name: str, implied: "ProfileImplications") -> None:
    import polars as pl

    from forewarn.model.checks.implications import HORIZON, LIKELY, PATIENCE

    percent = (pl.col("chance") * 100).round().cast(pl.Int64)
    passage = implied.passage.with_columns(time=pl.format("{} ({}%)", "median", percent).fill_null("never"))
    if len(passage):
        table = passage.pivot("target", index="start", values="time")
        in_order = table.sort(pl.col("start").cast(pl.Enum(table.columns[1:])))
        _section(
            f"{name}: median time from one state to another, with no evidence (and the chance, within {HORIZON})",
            in_order.rename({"start": "from \\ to"}),
        )
    _section(f"{name}: the threat of someone monitored and silent, or unmonitored, from the prior", implied.drift)
    if len(implied.reports):
        _section(f"{name}: the threat after one slice, from the prior", implied.reports)
    if len(implied.registering):
        waits = implied.registering.with_columns(
            quiet=pl.format("after {} quiet", "quiet"), slices=pl.col("slices").cast(str).fill_null(f"over {PATIENCE}")
        )
        _section(
            f"{name}: slices for the threat to pass {LIKELY}, with one report of each sign in every slice",
            waits.pivot("quiet", index=["state", "signs"], values="slices"),
        )


def _section(title: str, frame: "pl.DataFrame") -> None:
    import polars as pl

    click.secho(f"\n{title}", bold=True)
    show(frame.with_columns(pl.selectors.float().round(4)))


@model.command("set")
@file_argument
@click.option("--dry-run", is_flag=True, help="Only show whose rank it would change.")
@click.option("--yes", is_flag=True, help="Do not ask at a terminal.")
def set_(file: Path, dry_run: bool, yes: bool) -> None:
    """Show whose rank a file would change, and make it the current model. The next update replays every slice."""
    from forewarn.casework.access import Desk
    from forewarn.casework.modelling import rank_preview, versions
    from forewarn.casework.views import published
    from forewarn.intake.read.text import read_text
    from forewarn.model.spec import converting, parse_model

    desk, text = Desk.local(), read_text(file)
    changes = rank_preview.rank_changes(desk, text, str(file))
    if (old := published.current_model(desk)) and converting.is_unconverted(old, parse_model(text)):
        warn(f"The slice has changed, but most numbers still suit {old.time.slice}. The model's page converts them.")
    if changes or dry_run:
        click.echo(changes or "No slice has been published, so there is no rank to change.")
    if dry_run:
        return
    if changes and not yes and sys.stdin.isatty():
        click.confirm("Set this model?", abort=True, err=True)
    version = versions.set_model(desk, text, str(file), say_waiting)
    click.echo(f"The model is version {version}. `forewarn update` brings the scores up to it.")


@model.command("show")
@click.option("--version", type=int, help="An earlier version.")
def show_(version: int | None) -> None:
    """Print the current model file."""
    from forewarn.casework.access import Desk
    from forewarn.casework.modelling import versions

    click.echo(versions.show(Desk.local(), version), nl=False)


@model.command("versions")
@format_option
def list_versions(form: str) -> None:
    """List the model's versions."""
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.modelling import versions

    schema = {"version": pl.Int64(), "at": pl.Datetime("ms", "UTC"), "by": pl.String()}
    show(pl.DataFrame(versions.versions(Desk.local()), schema), form)


@model.command()
def health() -> None:
    """Show how honest the latest slices' forecasts were."""
    import polars as pl

    from forewarn.casework.access import Desk
    from forewarn.casework.modelling import checks

    found = checks.health(Desk.local())
    if not found.slices:
        click.echo("No forecast has been made yet: that takes a tie in two published slices.")
        return
    rows = [
        {"slice": one.slice, **vars(one.score), "observed": one.observed, "expected": one.expected}
        for one in found.slices
    ]
    show(pl.DataFrame(rows).drop("calibration", "log_likelihood").rename({"surprises": "surprises_per_1000"}))
    if found.sampled:
        click.echo(f"From a sample of {found.ties:,} ties.")
    for warning in found.warnings:
        warn(warning)


@model.command()
@click.option("--top", type=click.IntRange(min=1), default=5, show_default=True, help="How many places are the top.")
@click.option("--trials", type=click.IntRange(min=1), default=40, show_default=True)
@click.option(
    "--spread", type=click.FloatRange(0, 2), default=0.3, show_default=True, help="The deviation of each log factor."
)
@format_option
def sensitivity(top: int, trials: int, spread: float, form: str) -> None:
    """Show which of today's top cells stay on top when the elicited numbers are perturbed."""
    from forewarn.casework.access import Desk
    from forewarn.casework.modelling import checks

    with showing_progress() as progress:
        report = checks.sensitivity(Desk.local(), top, trials, spread, progress)
    show(report, form)


COMMANDS = [model]
