"""Commands that back up and restore a whole installation."""

from contextlib import nullcontext
from pathlib import Path

import click

from forewarn.cli.output import say_waiting
from forewarn.cli.progress import showing_progress
from forewarn.cli.services import say
from forewarn.settings import Settings


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def backup(file: Path) -> None:
    """Write the graph, the accounts, the audit trail and its key to FILE, which is not encrypted."""
    from forewarn.casework.access import Desk
    from forewarn.casework.running.backups import back_up

    with showing_progress() as progress:
        made = back_up(Desk.local(), file, say_waiting, progress)
    click.echo(f"Wrote {file}: slice {made.slice}, {made.nodes:,} nodes, {made.relationships:,} relationships.")


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def restore(file: Path) -> None:
    """Fill a new, empty home from the backup FILE."""
    from forewarn.casework.access import Desk
    from forewarn.casework.running import backups, migration
    from forewarn.local import services
    from forewarn.local.home import is_external

    manifest, settings = backups.examine(file), Settings.load()
    if not is_external(settings, "neo4j"):
        settings = services.up(settings, ["neo4j"], say)
    migration.migrate(settings, restoring=True)
    desk = Desk.local(settings)
    backups.refuse_unless_fit(desk, manifest)
    say(f"Restoring {file}.")
    # Whatever runs with the home's old key would break the restored trail.
    same_key = manifest.audit_key == settings.get("AUDIT_KEY")
    with nullcontext() if same_key else services.clients_stopped(settings, say), showing_progress() as progress:
        backups.restore(desk, file, progress)
    click.echo(f"Restored the backup of {manifest.created:%Y-%m-%d %H:%M} UTC, at slice {manifest.slice}.")


COMMANDS = [backup, restore]
