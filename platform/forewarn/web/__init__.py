"""The pages and the JSON API. Both reach data only through the use cases of `casework`."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from urllib.parse import quote, unquote

from flask import Flask, Response, send_from_directory
from werkzeug.routing import BaseConverter

from forewarn.local.fetch import browser_libraries
from forewarn.settings import Settings
from forewarn.web import api, formats, guard, metrics, pages, problems, shell, wording

LIBRARY_SECONDS = 3600
_libraries = cache(browser_libraries)


class IdConverter(BaseConverter):
    """Any text as one part of a path. Servers decode %2F and browsers drop `..`, so those are escaped twice."""

    def to_url(self, value: str) -> str:
        escaped = value.replace("%", "%25").replace("/", "%2F")
        return quote(escaped if escaped.strip(".") else escaped.replace(".", "%2E"), safe="")

    def to_python(self, value: str) -> str:
        return unquote(value)


def create_app(settings: Settings | None = None) -> Flask:
    app = Flask(__name__)
    app.url_map.converters["id"] = IdConverter
    app.add_url_rule("/healthz", "healthz", lambda: {"status": "ok"})
    app.add_url_rule("/static/lib/<path:file>", "library", _library)
    guard.install(app, settings or Settings.load())
    for part in (api, problems, formats, wording, shell):
        part.install(app)
    app.register_blueprint(metrics.blueprint)
    for module in iter_modules(pages.__path__):
        app.register_blueprint(import_module(f"{pages.__name__}.{module.name}").blueprint)
    return app


def _library(file: str) -> Response:
    return send_from_directory(_libraries(), file, max_age=LIBRARY_SECONDS)
