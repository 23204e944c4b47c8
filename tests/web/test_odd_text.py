"""Names in any script, texts of any length, and whatever the API's description allows."""

import os
import unicodedata
from contextlib import suppress
from unittest import SkipTest

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.errors import Unsatisfiable

from forewarn.casework.admin import users
from forewarn.casework.facts import recording
from forewarn.casework.modelling import versions
from forewarn.casework.views import search
from forewarn.errors import InputError
from forewarn.intake.columns import KINDS
from forewarn.model.records import SCHEMAS
from tests.web.support import Visitor

NAMES = [
    "Will Teal", "An To", "Umber as-Samt", "The Or Not", "नीला गोला", "நீல வளையம்", "নীল বৃত্ত", "Γαλάζιος Κύκλος",
    "Синий Овал", "دَائِرَة زرقاء", "עיגול כחול", "藍圓形", "파란 원", "วงกลม สีฟ้า", "O'Oval Straße", "???",
]  # fmt: skip
EXAMPLES = int(os.environ.get("API_EXAMPLES", "5"))  # of each route, sound and unsound
LONG = "ж" * 4200
SOUND = {
    "suspects": {"id": "long", "opened": "2026-01-05", "authority": "invented"},
    "identifiers": {"suspect": "s40", "identifier": "long"},
    "ties": {"a": "s40", "b": "s41", "kind": "social", "alpha": 1, "beta": 1},
    "cells": {"cell": "long", "suspect": "s40"},
    "coverage": {"stream": "calls", "status": "outage", "from": "2026-01-05"},
    "contacts": {"time": "2026-03-02", "a": "s40", "b": "s41", "channel": "calls"},
    "activities": {"time": "2026-03-02", "suspect": "s40", "observable": "site_visit"},
    "judgements": {"time": "2026-03-02", "suspect": "s40", "task": "reconnoitre", "ratio": 2},
}


def test_a_name_is_found_by_itself_and_by_the_start_of_each_word(owner):
    row = {"opened": "2026-01-05", "authority": "invented"}
    crowd = [row | {"id": f"crowd{n}", "name": f"Ana Tob{n}"} for n in range(60)]
    recording.record(owner, "suspects", [row | {"id": f"n{n}", "name": name} for n, name in enumerate(NAMES)] + crowd)

    def found(text):
        return [person.id for person in search.find(owner, text).people]

    for number, name in enumerate(NAMES):
        for spelling in (name, name.upper(), unicodedata.normalize("NFD", name)):
            assert found(spelling)[:1] == [f"n{number}"], spelling
        for word in name.strip("?").split():
            assert [start for start in (word[:2], word[:3], word) if f"n{number}" not in found(start)] == []
    assert [found(text) for text in ("γαλαζ", "ooval strasse", "samt")] == [["n7"], ["n14"], ["n2"]]


@pytest.mark.parametrize("kind", SOUND)
def test_a_long_text_is_stored_or_refused_with_its_line(owner, kind):
    for field in KINDS[kind].fields.keys() & {name for name, form in SCHEMAS[kind].items() if form.to_python() is str}:
        try:
            recording.record(owner, kind, [SOUND[kind] | {field: LONG}])
        except InputError as error:
            assert "line 1" in str(error), field  # noqa: PT017
    assert set(SOUND) == set(KINDS)


def test_a_long_text_is_refused_in_a_model_and_is_not_found_on_a_page(app, owner):
    with pytest.raises(InputError, match="characters"):
        versions.set_model(owner, f'{versions.show(owner)}\n[channels."{LONG}"]\nefficiency = 0.5\nsummary = "count"\n')
    viewer = Visitor(app, "viewer")
    assert {viewer.get(f"/{kind}/{LONG * 2}").status_code for kind in ("suspects", "cells", "alerts")} == {404}


@pytest.mark.drill
def test_nothing_that_the_description_allows_or_forbids_gives_a_500(owner):
    """Against the running pages, on loopback. Real ids among the made-up ones take it past the 404s."""
    address = owner.settings.require("URL")
    headers = {"Authorization": f"Bearer {users.issue_token(owner, 'test', owner='all')}"}
    described = schemathesis.openapi.from_url(f"{address}/api/v1/openapi.json")
    real = {"suspect": "p1", "a": "p1", "b": "p2", "cell": "paper"}
    statuses, failures = [], []
    for operation in described.get_all_operations():
        for mode in schemathesis.GenerationMode:

            @seed(1)
            @settings(
                max_examples=EXAMPLES,
                deadline=None,
                database=None,
                phases=[Phase.generate],
                suppress_health_check=list(HealthCheck),
            )
            @given(operation.ok().as_strategy(generation_mode=mode))
            def send(case):
                if len(statuses) % 2:
                    for part in (case.path_parameters, case.query):
                        (part or {}).update({key: real[key] for key in real.keys() & (part or {}).keys()})
                statuses.append(case.call(headers=headers).status_code)
                if statuses[-1] >= 500:
                    failures.append((statuses[-1], case.method, case.path, case.path_parameters, case.query, case.body))

            with suppress(Unsatisfiable, SkipTest):  # A route that takes nothing cannot be sent anything wrong.
                send()
    assert failures == []
    assert {200, 400, 404, 422} <= set(statuses)
