"""`demo`: the example, from nothing to the pages."""

import secrets
import shlex
from importlib.resources import as_file, files
from typing import TYPE_CHECKING

import click

from forewarn.cli.output import show
from forewarn.cli.runs import update_progress
from forewarn.cli.services import DEMO_FOLDER, say
from forewarn.settings import Settings, default_home

if TYPE_CHECKING:
    from forewarn.casework.access import Desk

USER = "demo"
UNTIL = "2026-03-16"  # the end of the example's tenth week
ROLES = ("supervisor", "administrator", "auditor", "cypher")
# Only these carry over from the environment, so that invented people never reach a real server.
TUNING = ("CACHE", "MAVEN_URL", "NEO4J_HEAP", "NEO4J_PAGE_CACHE", "NEO4J_JAVA_OPTIONS", "WORKERS", "PORT")


@click.command()
@click.option("--no-serve", is_flag=True, help="Stop everything afterwards.")
def demo(no_serve: bool) -> None:
    """Load and score an invented example, in a home of its own, and serve its pages."""
    from forewarn.casework.access import Desk
    from forewarn.casework.running import migration
    from forewarn.local import services
    from forewarn.local.home import private_folder

    home, given = private_folder(default_home()) / DEMO_FOLDER, Settings.load()
    # The example is too small to repay Java's optimising compiler.
    tuning = {"FOREWARN_NEO4J_JAVA_OPTIONS": "-XX:TieredStopAtLevel=1"}
    tuning |= {f"FOREWARN_{name}": given.get(name) for name in TUNING if given.get(name)}
    try:
        desk = Desk.local(services.up(Settings(home, tuning), say=say))
        migration.migrate(desk.settings)
        _score_example(desk)
        password = _new_password(desk)
    except BaseException:
        services.down(home)
        raise
    address = desk.settings.require("URL")
    if no_serve:
        services.down(home)
        click.echo(f"\nThe pages were at {address}. Everything is stopped: `forewarn demo` serves them.")
    else:
        click.echo(f"\nThe pages are at {address}\nLog in as {USER} with the password {password}")
        say(f"\nFor commands on the example: export FOREWARN_HOME={shlex.quote(str(home))}\nTo stop: forewarn down")


def _score_example(desk: "Desk") -> None:
    import polars as pl

    from forewarn.casework.facts import imports
    from forewarn.casework.running import runs
    from forewarn.casework.views import exports

    say("Loading the example. Its people and its model's numbers are invented.")
    with as_file(files("forewarn") / "example") as folder:
        imports.import_path(desk, folder)
    with update_progress() as progress:
        outcome = runs.update(desk, UNTIL, progress)
    click.echo(f"The cells after slice {outcome.after}, best first:\n")
    cells = pl.concat(exports.cells(desk))
    show(cells.select("cell", "origin", "members", pl.selectors.matches(r"^(m[1-5]|phi[0-4])$")))


def _new_password(desk: "Desk") -> str:
    from forewarn.casework.admin import users

    password = secrets.token_hex(10)
    if any(user.name == USER for user in users.list_users(desk)):
        users.reset_password(desk, USER, password)
    else:
        users.add_user(desk, USER, password, ROLES)
    return password


COMMANDS = [demo]
