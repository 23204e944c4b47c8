"""`demo`: the example, from nothing to the pages."""

import secrets
import shlex
import shutil
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import click

from forewarn.cli.output import show
from forewarn.cli.progress import showing_progress
from forewarn.cli.services import DEMO_FOLDER, say
from forewarn.settings import Settings, default_home

if TYPE_CHECKING:
    from forewarn.casework.access import Desk

USER = "demo"
START_FILE = "example-start"  # in the demo's home: the day on which its copy of the example begins
ROLES = ("supervisor", "administrator", "auditor", "cypher")
# Only these carry over from the environment, so that invented people never reach a real server.
TUNING = ("CACHE", "MAVEN_URL", "NEO4J_HEAP", "NEO4J_PAGE_CACHE", "NEO4J_JAVA_OPTIONS", "WORKERS", "PORT")
STORIES = """
Some things to look at:
  A habit that raises nothing       Violet Circle hires a vehicle every week, and always has.
  A rumour that counts for little   All that is said of Violet Cube comes from one unreliable source.
  A quiet cell                      Silver Oval, Silver Prism and Silver Square exchange only a weekly text.
  A change of phone                 Violet Spiral has gone quiet. Outside parties shows the likely new number."""


@click.command()
@click.option("--no-serve", is_flag=True, help="Stop everything afterwards.")
def demo(no_serve: bool) -> None:
    """Load and score an invented example that ended last week, in a home of its own, and serve its pages."""
    from forewarn.casework.access import Desk
    from forewarn.casework.running import migration
    from forewarn.intake.example import demo_start
    from forewarn.local import services
    from forewarn.local.home import private_folder

    home, given = private_folder(default_home()) / DEMO_FOLDER, Settings.load()
    # The example is too small to repay Java's optimising compiler.
    tuning = {"FOREWARN_NEO4J_JAVA_OPTIONS": "-XX:TieredStopAtLevel=1"}
    tuning |= {f"FOREWARN_{name}": given.get(name) for name in TUNING if given.get(name)}
    start = demo_start()
    _set_aside_if_older(home, start)
    try:
        desk = Desk.local(services.up(Settings(home, tuning), say=say))
        migration.migrate(desk.settings)
        _score_example(desk, start)
        password = _new_password(desk)
    except BaseException:
        services.down(home)
        raise
    address = desk.settings.require("URL")
    if no_serve:
        services.down(home)
        click.echo(f"\nThe pages were at {address}. Everything is stopped: `forewarn demo` serves them.")
    else:
        say(STORIES)
        click.echo(f"\nThe pages are at {address}\nLog in as {USER} with the password {password}")
        say(f"\nFor commands on the example: export FOREWARN_HOME={shlex.quote(str(home))}\nTo stop: forewarn down")


def _set_aside_if_older(home: Path, start: date) -> None:
    """Last week's copy has other dates, so this week's begins in an empty home."""
    from forewarn.local import services
    from forewarn.local.home import write_private

    mark, earlier = home / START_FILE, home.with_name(f"{home.name}-earlier")
    if home.exists() and not (mark.exists() and mark.read_text(encoding="utf-8") == str(start)):
        services.down(home)
        services.down(earlier)
        shutil.rmtree(earlier, ignore_errors=True)
        home.rename(earlier)
        say(f"The demo of an earlier week is now in {earlier}, until the next one takes its place.")
    write_private(mark, str(start))


def _score_example(desk: "Desk", start: date) -> None:
    import polars as pl

    from forewarn.casework.facts import imports
    from forewarn.casework.outside import authority
    from forewarn.casework.running import runs
    from forewarn.casework.views import exports
    from forewarn.intake.example import WEEKS, write_demo

    say("Loading the example. Its people and its model's numbers are invented.")
    with TemporaryDirectory() as folder:
        case, outside = write_demo(Path(folder), start)
        imports.import_path(desk, case)
        authority.enable(desk, "invented notice 1", timedelta(days=90))
        imports.import_path(desk, outside, imports.Options(kind="contacts", unlisted="keep"))
    end = start + timedelta(weeks=WEEKS)
    with showing_progress() as progress:
        runs.update(desk, end, progress)
    click.echo(f"The cells in the week to {end - timedelta(days=1)}, best first:\n")
    cells = pl.concat(exports.cells(desk))
    show(cells.select("cell", "origin", "members", pl.selectors.matches(r"^(m[1-5]|phi[0-4])$"), "chance"))


def _new_password(desk: "Desk") -> str:
    from forewarn.casework.admin import users

    password = secrets.token_hex(10)
    if any(user.name == USER for user in users.list_users(desk)):
        users.reset_password(desk, USER, password)
    else:
        users.add_user(desk, USER, password, ROLES)
    return password


COMMANDS = [demo]
