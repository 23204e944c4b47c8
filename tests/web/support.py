"""The example with some awkward people added, logging in, and an address for every route."""

import codecs
import csv
import re
import shutil
from importlib.resources import files
from urllib.parse import urlencode

from forewarn.casework.access import Desk
from forewarn.casework.admin import users
from forewarn.casework.decisions import alerts
from forewarn.casework.facts import imports
from forewarn.casework.running import runs

PASSWORD = "correct horse battery"
UNTIL = "2026-03-16"
EVERYTHING = ["supervisor", "administrator", "auditor", "cypher"]
MARKUP = "<img src=x onerror=alert(1)>"
ODD = "CT/2026 #7? 100%"
# ODD is named MARKUP, and is tied to p1, in a cell of that name, and raised by reports from such a source.
ADDED = {
    "suspects": [
        {"id": ODD, "name": MARKUP, "opened": "2026-01-05", "authority": MARKUP, "review_by": "2026-02-01"},
        {"id": "007", "name": "Zoë Ångström-Sørensen", "opened": "2026-01-05", "authority": "invented"},
        {"id": "gone", "name": "Left Early", "opened": "2026-01-05", "closed": "2026-02-01", "authority": "invented"},
    ],
    "identifiers": [{"suspect": "007", "identifier": "+44 20 7946 0123"}],
    "cells": [{"cell": MARKUP, "suspect": member} for member in (ODD, "007")],
    "contacts": [
        *({"time": f"2026-03-{day:02}", "a": ODD, "b": b, "channel": "calls", "amount": 9, "source": MARKUP}
          for day in (3, 10) for b in ("p1", "007")),
        {"time": "2026-01-13", "a": "gone", "b": "007", "channel": "calls", "amount": 2},
    ],
    "activities": [
        {"time": time, "suspect": ODD, "observable": what, "source": MARKUP, "grade": MARKUP}
        for time in ("2026-02-24", "2026-03-03", "2026-03-10")
        for what in ("site_visit", "rented_vehicle")
    ],
    "coverage": [
        {"stream": "site_visit", "status": "outage", "from": "2026-01-19", "to": "2026-01-29T12:00", "suspect": "007"}
    ],
}  # fmt: skip


def read_rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines())) if path.exists() else []


def write_case(folder):
    shutil.copytree(files("forewarn") / "example", folder)
    model = folder / "model.toml"
    model.write_text(model.read_text().replace("\n[grades]\n", f'\n[grades]\nweights = {{ "{MARKUP}" = 1.0 }}\n'))
    for kind, added in ADDED.items():
        path = folder / f"{kind}.csv"
        rows = [*read_rows(path), *added]
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
            writer.writeheader()
            writer.writerows(rows)
    return folder


def load(settings, folder):
    desk = Desk.local(settings)
    imports.import_path(desk, folder)
    runs.update(desk, UNTIL)
    return desk


def add_user(settings, name, roles):
    users.add_user(Desk.local(settings), name, PASSWORD, roles)


def text_of(answer):
    """An i2 chart is UTF-16."""
    return answer.data.decode("utf-16" if answer.data.startswith(codecs.BOM_UTF16_LE) else "utf-8")


class Visitor:
    """Flask's test client, sending the CSRF token as a form would."""

    def __init__(self, app, name=None):
        self.client = app.test_client()
        self.get = self.client.get
        self.token = re.search(r'name="csrf_token" value="([^"]+)"', self.get("/login").text)[1]
        if name:
            assert self.log_in(name).status_code == 303

    def log_in(self, name, password=PASSWORD, address="/login"):
        return self.post(address, username=name, password=password)

    def post(self, address, /, **form):
        return self.client.post(address, data={"csrf_token": self.token, **form})


def addresses(app, method, **values):
    """One for each route that takes the method, by endpoint. A part with no value given gets a dummy."""
    adapter, found = app.url_map.bind("localhost"), {}
    for rule in app.url_map.iter_rules():
        if method in rule.methods:
            choices = dict(re.findall(r"any\((\w+)[^)]*\):(\w+)", rule.rule))
            parts = dict.fromkeys(rule.arguments, 1) | dict.fromkeys(
                re.findall(r"<(?:id:|path:)?(\w+)>", rule.rule), "x"
            )
            parts |= {name: first for first, name in choices.items()}
            parts |= {name: value for name, value in values.items() if name in rule.arguments}
            found[rule.endpoint] = adapter.build(rule.endpoint, parts, method)
    return found


def pages(app, desk, suspect, cell, upload="x"):
    """The address of every page and panel, about this suspect and this cell."""
    alert = next(iter(alerts.page(desk, None, suspect=suspect)), None)
    run = next(iter(runs.runs(desk)), None)
    values = {"alert": alert.id if alert else "x", "run": run.id if run else "x", "token": upload}
    found = addresses(app, "GET", suspect=suspect, subject=suspect, cell=cell, name="ranked_cells", **values)
    queries = {"ties": {"a": suspect, "b": "p1"}, "network": {"around": suspect}, "search": {"q": suspect}}
    no_pages = ("static", "library", "healthz", "metrics", "api-docs", "reading", "deciding", "imports.rejected")
    no_pages += ("login.go_to_provider", "login.return_from_provider", "handing_over", "weighing", "operating")
    no_pages += ("waiting.progress",)  # It answers with a header alone.
    no_pages += ("outside.one",)  # The case has no outside party. test_outside.py opens this page.
    return {
        endpoint: f"{address}?{urlencode(queries.get(endpoint.split('.')[0], {}))}".rstrip("?")
        for endpoint, address in found.items()
        if not endpoint.startswith(no_pages)
    }
