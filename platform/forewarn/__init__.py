"""Forewarn: Bayesian decision support for counter-terrorism analysts. Only the names below are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from forewarn.errors import ForewarnError, InputError

if TYPE_CHECKING:
    from forewarn.notebook import Assessment, assess

__all__ = ["Assessment", "ForewarnError", "InputError", "assess"]


def __getattr__(name: str) -> Any:
    # On first use, so that a command which needs no mathematics does not wait for numpy and polars.
    if name in __all__:
        return getattr(import_module("forewarn.notebook"), name)
    raise AttributeError(f"module 'forewarn' has no attribute '{name}'")
