"""The `forewarn` command. Each module of this package lists its commands in COMMANDS."""

import pkgutil
from functools import cache
from importlib import import_module
from typing import Any

import click

from forewarn.errors import ForewarnError


@cache
def _commands() -> dict[str, click.Command]:
    # Command modules import numpy and the like inside their functions, so that `--help` stays quick.
    modules = [import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
    return {command.name: command for module in modules for command in getattr(module, "COMMANDS", [])}


class _Forewarn(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_commands())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _commands().get(cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except ForewarnError as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=_Forewarn, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="forewarn")
def main() -> None:
    """Bayesian decision support for counter-terrorism analysts. It advises; a person decides."""
