"""Sources, repeats, innocent explanations and feeds, by their forms and by the API."""

import html
import re

import pytest

from forewarn.casework.access import Desk
from forewarn.casework.admin import users
from forewarn.casework.facts import imports
from forewarn.casework.running import runs
from forewarn.model.spec import parse_model
from forewarn.model.spec.upgrade import lacking
from tests.cases import write_case
from tests.casework.reports.test_reports import MODEL, PEOPLE, seen
from tests.services import empty
from tests.web.support import MARKUP, Visitor, add_user


@pytest.fixture(scope="module")
def owner(services, tmp_path_factory):
    """Only MARKUP reports on p, two sources see q alike, and after five days nothing more comes."""
    empty(services)
    add_user(services, "ann", ["analyst", "sources"])
    reports = [seen(day, MARKUP, hour=hour) for day in range(1, 6) for hour in (9, 18)]
    reports += [seen(day, source, "C", who="q") for day in range(1, 6) for source in ("owl", "wren")]
    cells = [{"cell": "pair", "suspect": who} for who in "pr"]
    case = write_case(tmp_path_factory.mktemp("reports"), MODEL, 8, suspects=PEOPLE, activities=reports, cells=cells)
    desk = Desk.local(services)
    imports.import_path(desk, case.folder)
    runs.update(desk, case.until.isoformat())
    return desk


@pytest.fixture(scope="module")
def ann(app, owner):
    return Visitor(app, "ann")


@pytest.fixture(scope="module")
def api(app, owner):
    headers = {"Authorization": f"Bearer {users.issue_token(owner, 'test', owner='ann')}"}

    def call(path, body=None, method=None):
        answer = app.test_client().open(
            f"/api/v1/{path}", method=method or ("POST" if body else "GET"), json=body, headers=headers
        )
        assert answer.status_code in (200, 204), answer.text
        return answer.get_json(silent=True)

    return call


def submit(visitor, page, action, **typed):
    """Sends the page's first form to that address, with its hidden and ticked values."""
    address, form = re.search(rf'(?s)action="([^"]*{action})"(.*?)</form>', visitor.get(page).text).groups()
    values = {}
    for name, value, rest in re.findall(r'type="(?:hidden|checkbox)" name="(\w+)" value="([^"]*)"([^>]*)', form):
        if name != "number" or "checked" in rest:
            values.setdefault(name, []).append(html.unescape(value))
    answer = visitor.post(address, **values | typed)
    assert answer.status_code == 303, answer.text
    return visitor.get(answer.location).text


def test_a_score_says_what_it_rests_on(ann, api):
    for parts in (["/suspects/p"], ["/cells/pair", "/cells/pair/grounds"]):
        text = "".join(ann.get(part).text for part in parts)
        assert f"rests on one source, {html.escape(MARKUP)}" in text
        assert "fell silent and may have stopped" in text
    assert "rests on one source" not in ann.get("/suspects/q").text
    for route in ("suspects/p", "cells/pair"):
        assert [caveat["kind"] for caveat in api(route)["caveats"]] == ["silent_feed", "one_source"]
        assert "rests on one source" in " ".join(api(f"explanations/{route}")["sentences"])
    assert {tuple(row["silent_feeds"]) for kind in ("suspects", "cells") for row in api(kind)["items"]} == {("visit",)}


def test_without_the_grant_no_page_names_a_source(app, services, owner):
    add_user(services, "bob", ["analyst"])
    bob = Visitor(app, "bob")
    assert not re.search(r"\bowl\b|\bwren\b|onerror", bob.get("/cells/pair").text + bob.get("/cells/pair/why").text)
    events = ("/suspects/p/events", "/suspects/q/events")
    for page in ("/suspects/p", "/cells/pair/grounds", "/sources", "/repeats", *events):
        text = bob.get(page).text
        assert re.search(r"S-[A-Z2-7]{8}", text), page
        assert not re.search(r"\bowl\b|\bwren\b|onerror", text), page


def test_repeats_are_joined_and_parted(ann, api):
    def counted():
        return [event["counted"] for event in api("events?suspect=q&size=2")["items"]]

    numbers = [report["number"] for report in api("events/repeats")["items"][0]["reports"]]
    assert "one event" in submit(ann, "/repeats", "/join")
    assert (counted(), len(api("events/repeats")["items"])) == ([0.75, 0.5], 4)
    api("events/part", {"suspect": "q", "numbers": numbers})
    assert (counted(), len(api("events/repeats")["items"])) == ([0.5, 0.5], 4)


def test_a_source_is_regraded_and_that_is_taken_back(ann, api):
    def latest():
        return api("events?suspect=p")["items"][0]["counted"]

    assert "10 reports on 1 suspect" in submit(ann, "/sources", "/regrade", grade="E", reason="invented them")
    assert latest() == 0.1
    assert "regraded E" in ann.get("/suspects/p/events").text
    number = api("regradings", {"source": MARKUP, "grade": "C", "reason": "partly borne out"})["number"]
    assert latest() == 0.5
    api(f"regradings/{number}", method="DELETE")
    submit(ann, "/sources", "/take-back", reason="a mistake")
    assert (latest(), api("sources")[0]["regradings"]) == (1, [])


def test_an_explanation_is_recorded_ended_and_removed(ann, api):
    def explained():
        return sum(event["explained"] for event in api("events?suspect=p")["items"])

    submit(
        ann, "/suspects/p/events", "/explanations", stream="visit", reason="delivers there", **{"from": "2026-01-02"}
    )
    assert (explained(), "delivers there" in ann.get("/suspects/p").text) == (8, True)
    submit(ann, "/suspects/p/events", "/coverage/end", to="2026-01-03T12:00")
    assert explained() == 3
    (record,) = api("coverage?status=explained")["items"]
    key = {name: record[name] for name in ("stream", "status", "suspect", "since")}
    api("coverage/removal", key)
    assert explained() == 0
    api("coverage", key | {"reason": "delivers there", "until": "2026-01-02"})
    assert explained() == 2
    submit(ann, "/suspects/p/events", "/coverage/remove", reason="the wrong person")
    assert explained() == 0


def test_a_silence_becomes_an_outage_that_is_listed_and_ended(ann, api):
    assert "and it goes on" in submit(ann, "/feeds", "/feeds/outage", reason="the camera broke")
    assert api("silences") == []
    assert "fell silent" not in ann.get("/suspects").text
    assert "until 9 Jan 2026, 00:00" in submit(ann, "/feeds", "/coverage/end", to="2026-01-09T00:00")
    submit(ann, "/feeds", "/coverage/remove", reason="it was not broken")
    assert [feed["stream"] for feed in api("silences")] == ["visit"]


def test_the_models_page_offers_the_upgraded_file(app, services, owner):
    add_user(services, "sue", ["supervisor"])
    sue = Visitor(app, "sue")
    address = re.search(r'href="([^"]+)">Upgrade the model', sue.get("/model").text)[1]
    offered = parse_model(html.unescape(re.search(r"(?s)<textarea[^>]*>(.*?)</textarea>", sue.get(address).text)[1]))
    assert (lacking(offered), offered.grades.weights) == ([], MODEL["grades"]["weights"])
