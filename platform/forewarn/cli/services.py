"""Commands that run the services on one machine."""

import json
import shlex
from dataclasses import asdict
from datetime import timedelta
from typing import Any

import click

from forewarn.errors import ServiceError
from forewarn.settings import Settings, default_home

CONNECTION_SETTINGS = (
    "NEO4J_URI",
    "NEO4J_USER",
    "NEO4J_PASSWORD",
    "REDIS_URL",
    "SQL_URL",
    "URL",
    "METRICS_TOKEN",
)
DEMO_FOLDER = "demo"


def say(message: str) -> None:
    click.echo(message, err=True)


@click.command()
def up() -> None:
    """Start whichever services are not running, and wait until all are healthy."""
    from forewarn.casework.running import migration
    from forewarn.local import services

    settings = services.up(Settings.load(), say=say)
    migration.migrate(settings)
    click.echo(f"The pages are at {settings.require('URL')}")


@click.command()
def down() -> None:
    """Stop the services, those of the demo too. The data stays."""
    from forewarn.local import services

    home = default_home()
    stopped = [services.down(folder, say) for folder in (home / DEMO_FOLDER, home)]
    say("Stopped." if any(stopped) else f"Nothing was running in {home}.")


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def status(as_json: bool) -> None:
    """Show the last published slice, the lag, the schedule and each service's health."""
    from forewarn.local import services

    settings = Settings.load()
    report = services.status(settings)
    progress: dict[str, Any] = dict.fromkeys(("slice", "ends", "lag", "replay_from", "schedule", "troubles"))
    if report["neo4j"].healthy:
        try:
            progress = _progress(settings)
        except ServiceError as error:
            say(str(error))
    if as_json:
        click.echo(json.dumps(progress | {"services": {name: asdict(one) for name, one in report.items()}}))
        return
    for name, text in {"home": settings.home, "pages": settings.get("URL"), **_in_words(progress)}.items():
        if text:
            click.echo(f"{name:<9} {text}")
    for name, service in report.items():
        place = "external" if service.external else f"pid {service.pid}" if service.pid else ""
        click.echo(f"{name:<9} {'healthy' if service.healthy else 'down':<8} {place} {service.problem}".rstrip())


def _progress(settings: Settings) -> dict[str, Any]:
    from forewarn.casework.access import Desk
    from forewarn.casework.running import runs

    desk = Desk.local(settings)
    now = runs.status(desk)
    delay = now.schedule_delay
    return {
        "slice": now.slice,
        "ends": now.ends and now.ends.isoformat(),
        "lag": now.lag,
        "replay_from": now.replay_from,
        "schedule": None if delay is None else {"delay_seconds": int(delay.total_seconds())},
        "troubles": [f"{one.duty} fails. {one.cause}" for one in runs.failing_duties(desk)],
    }


def _in_words(progress: dict[str, Any]) -> dict[str, str]:
    if progress["slice"] is None:
        return {}
    schedule, replay_from = progress["schedule"], progress["replay_from"]
    return {
        "slice": f"{progress['slice']}, which ended {progress['ends']}" if progress["slice"] else "none published",
        "lag": f"{progress['lag']} (slices that have ended and are not published)",
        "replay": f"from slice {replay_from}, at the next update" if replay_from and progress["slice"] else "",
        "schedule": f"on, with a delay of {timedelta(seconds=schedule['delay_seconds'])}" if schedule else "off",
        "trouble": " ".join(progress["troubles"]),
    }


@click.command()
def env() -> None:
    """Print the connection settings as KEY=value. They include passwords."""
    settings = Settings.load()
    settings.require("NEO4J_URI")
    click.echo(f"FOREWARN_HOME={shlex.quote(str(settings.home))}")
    for name in CONNECTION_SETTINGS:
        if value := settings.get(name):
            click.echo(f"FOREWARN_{name}={shlex.quote(value)}")


@click.command()
@click.option("--browser-only", is_flag=True, help="Leave out Neo4j, for a machine that uses another's.")
def fetch(browser_only: bool) -> None:
    """Fetch and check Neo4j and the browser libraries, and print the folder that holds them."""
    from forewarn.local.fetch import browser_libraries, cache_folder, neo4j_jars

    if not browser_only:
        neo4j_jars()
    browser_libraries()
    click.echo(cache_folder())


@click.command()
def migrate() -> None:
    """Bring the graph and the accounts up to this version. `up` does this by itself."""
    from forewarn.casework.running import migration

    migration.migrate(Settings.load())
    say("The stores are up to date.")


COMMANDS = [up, down, status, env, fetch, migrate]
