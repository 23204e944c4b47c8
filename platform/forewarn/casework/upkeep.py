"""Readies the stores for this version."""

from importlib import import_module
from importlib.util import find_spec

from forewarn.accounts import store
from forewarn.settings import Settings


def migrate(settings: Settings) -> None:
    """Brings the accounts and the graph up to date. A store from a newer version is refused, untouched."""
    store.connect(settings)
    if find_spec("forewarn.casework.runs"):
        import_module("forewarn.casework.runs").prepare(settings)
