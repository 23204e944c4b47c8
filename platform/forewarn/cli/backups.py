"""Commands that back up and restore a whole installation."""

from pathlib import Path

import click

from forewarn.cli.services import say
from forewarn.settings import Settings


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def backup(file: Path) -> None:
    """Write the graph, the accounts, the audit trail and its key to FILE, which is not encrypted."""
    from forewarn.casework.access import Desk
    from forewarn.casework.backups import back_up

    made = back_up(Desk.local(), file, on_wait=lambda purpose: say(f"Waiting for other work to end ({purpose})."))
    click.echo(f"Wrote {file}: slice {made.slice}, {made.nodes:,} nodes, {made.relationships:,} relationships.")


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def restore(file: Path) -> None:
    """Fill a new, empty home from the backup FILE."""
    from forewarn.casework import backups, upkeep
    from forewarn.casework.access import Desk
    from forewarn.local import services

    backups.examine(file)
    with services.graph_alone(Settings.load(), say) as settings:
        upkeep.migrate(settings, restoring=True)
        say(f"Restoring {file}.")
        made = backups.restore(Desk.local(settings), file)
    click.echo(f"Restored the backup of {made.created:%Y-%m-%d %H:%M} UTC, at slice {made.slice}.")


COMMANDS = [backup, restore]
