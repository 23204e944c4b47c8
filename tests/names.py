"""Every name that a program or an auditor may rely on. `python tests/names.py` prints them, one a line."""

import importlib
import os
import pkgutil
import tempfile
from pathlib import Path
from unittest import mock

import click

import forewarn
from forewarn import casework
from forewarn.casework.access import USE_CASES
from forewarn.cli import main
from forewarn.settings import Settings
from forewarn.web import create_app

# Nothing connects to these.
SETTINGS = {"FOREWARN_REDIS_URL": "redis://127.0.0.1:1", "FOREWARN_SECRET_KEY": "key", "FOREWARN_AUDIT_KEY": "key"}


def public_names():
    with tempfile.TemporaryDirectory() as home, mock.patch.dict(os.environ, SETTINGS | {"FOREWARN_HOME": home}):
        app = create_app(Settings.load(Path(home)))
        exported = (f"python forewarn.{name}" for name in forewarn.__all__)
        return {*_commands(main, "forewarn"), *_routes(app), *_api(app), *_tasks(), *_trail(), *exported}


def _commands(command, path):
    yield f"command {path}"
    for place, argument in enumerate(one for one in command.params if isinstance(one, click.Argument)):
        yield f"command {path} <{place + 1}:{argument.name}>"
    for option in (one for one in command.params if isinstance(one, click.Option)):
        for flag in option.opts + option.secondary_opts:
            yield f"command {path} {flag}"
            yield from (f"command {path} {flag}={choice}" for choice in getattr(option.type, "choices", ()))
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from _commands(command.get_command(context, name), f"{path} {name}")


def _routes(app):
    for rule in app.url_map.iter_rules():
        yield from (f"route {method} {rule.rule}" for method in rule.methods - {"HEAD", "OPTIONS"})


def _api(app):
    description = app.extensions["flask-smorest"]["apis"][""]["ext_obj"].spec.to_dict()
    for path, operations in description["paths"].items():
        for method in operations.keys() - {"parameters"}:
            yield f"api {method.upper()} {path}"
            yield from (
                f"api {method.upper()} {path}?{one['name']}" for one in operations[method].get("parameters", ())
            )
    for name, schema in description["components"]["schemas"].items():
        yield from (f"schema {name}.{field}" for field in schema.get("properties", ()))


def _tasks():
    app = importlib.import_module("forewarn_workers.tasks").app
    return (f"task {name}" for name in app.tasks if name.startswith("forewarn."))


def _trail():
    for module in pkgutil.walk_packages(casework.__path__, "forewarn.casework."):
        importlib.import_module(module.name)
    return (f"trail {name}" for name in USE_CASES)


if __name__ == "__main__":
    print(*sorted(public_names()), sep="\n")
