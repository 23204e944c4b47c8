"""Readies the stores for this version."""

from forewarn.accounts import store
from forewarn.casework.facts import home_files
from forewarn.errors import ServiceError
from forewarn.graph import migrations
from forewarn.graph.client import connect
from forewarn.graph.dump import is_half_restored
from forewarn.graph.server import check_server
from forewarn.settings import Settings


def migrate(settings: Settings, restoring: bool = False) -> None:
    """Brings the accounts and the graph up to date. If either is from a newer version, neither is touched."""
    graph = connect(settings)
    check_server(graph)
    migrations.refuse_newer(graph.row("schema/format")["format"])
    store.connect(settings)
    if not is_half_restored(graph):
        migrations.migrate(graph)
        home_files.mark_home(settings)
    elif not restoring:
        raise ServiceError("A restore into this graph has not finished. If it was interrupted, run it again.")
