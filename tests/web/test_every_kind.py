"""One case that holds every kind of alert, event, import and run, with every link on its pages followed."""

import html
import re
from typing import get_args
from urllib.parse import urlsplit

import pytest

from forewarn.casework.access import Actor, Desk, Role
from forewarn.casework.decisions import alerts
from forewarn.casework.facts import corrections, imports, recording
from forewarn.casework.modelling import versions
from forewarn.casework.operations import membership
from forewarn.casework.running import runs
from forewarn.casework.views import cells
from forewarn.engine.jobs.alerts import raise_file_alert
from forewarn.errors import InputError
from forewarn.graph import schema
from forewarn.model.spec.alerts import Rule, Watch
from tests.casework.privacy.support import ask
from tests.web.support import Visitor

# Of most routes, so many addresses are followed.
A_FEW = 2


def kinds(pattern, name):
    """The values that the graph's definitions give for a property."""
    (properties,) = [topic[pattern] for topic in schema.topics() if pattern in topic]
    values = re.findall(r"`(\w+)`", properties[name])
    assert len(values) > 2
    return values


@pytest.fixture(scope="module")
def case(owner):
    of_scores = [watch for watch in get_args(Watch) if Rule.model_construct(watch=watch).kind in ("cell", "suspect")]
    levels = dict.fromkeys(of_scores, 0.3) | {"phi0": 1e-6}  # it multiplies every member's threat
    rules = "".join(f'\n[alerts.any_{watch}]\nwatch = "{watch}"\nabove = {above}\n' for watch, above in levels.items())
    versions.set_model(owner, versions.show(owner) + rules)
    # A surge, and then two slices in which nothing is heard.
    surge = {"a": "s11", "b": "s12", "channel": "calls", "amount": 5000}
    recording.post_observations(owner, "contacts", [surge | {"time": f"2026-03-12T09:{n:02}"} for n in range(60)])
    runs.update(owner, "2026-03-30")
    raise_file_alert(owner.graph, "calls.csv", "It was refused.")
    membership.set_operations(owner, "s50", ["Birch"])
    with pytest.raises(InputError, match="Another operation"):
        recording.enrol(
            Desk(Actor("sue", frozenset({Role.SUPERVISOR}), "web", frozenset()), owner.settings), "s50", "x"
        )

    corrections.merge(owner, "s51", "s52")
    recording.close(owner, "s53")
    imports.undo_import(owner, recording.record(owner, "ties", {"a": "s54", "b": "s55", "kind": "social"}).id)
    candidate = cells.ranked(owner, origin="candidate").items[0]
    ask(
        owner,
        "UNWIND $events AS event CREATE (:CellEvent {cell: $cell, slice: 9, event: event, members: ['s11', 's12'], "
        "joined: ['s11'], left: ['s12'], others: ['paper']})",
        events=kinds("(:CellEvent)", "event"),
        cell=candidate.id,
    )
    ask(
        owner,
        "MATCH (model:Import {id: 1}) UNWIND range(0, size($states) - 1) AS i "
        "CREATE (copy:Import) SET copy = model {.*, id: 100 + i, state: $states[i], rejected: 1}",
        states=kinds("(:Import)", "state"),
    )
    ask(
        owner,
        "MATCH (model:Run) WITH model LIMIT 1 UNWIND $states AS state CREATE (copy:Run) "
        "SET copy = model {.*, id: state, state: state, error: CASE state WHEN 'failed' THEN 'It failed.' END}",
        states=kinds("(:Run)", "state"),
    )
    return owner


@pytest.mark.drill
def test_every_link_leads_to_a_page(app, case):
    raised = alerts.page(case, None, limit=500)
    assert {alert.watch for alert in raised} >= set(get_args(Watch))
    assert {alert.kind for alert in raised} == set(kinds("(:Alert)", "kind"))

    visitor, adapter = Visitor(app, "all"), app.url_map.bind("localhost")
    one_of_each = {alert.watch: f"/alerts/{alert.id}" for alert in raised}
    waiting = ["/", *one_of_each.values(), *(f"/cells/{cell.id}" for cell in cells.ranked(case).items)]
    seen, visits, failures = set(waiting), {}, {}
    while waiting:
        answer = visitor.get(address := waiting.pop(), follow_redirects=True)
        if answer.status_code != 200:
            failures[address] = answer.status_code
        found = (
            re.findall(r'(?:href|hx-get|data-network)="(/[^"#]*)', answer.text)
            if answer.mimetype == "text/html"
            else []
        )
        for link in sorted(set(map(html.unescape, found)) - seen):
            seen.add(link)
            endpoint = adapter.match(urlsplit(link).path)[0]
            # A link from an alert rests on what was frozen in it, so each is followed.
            if endpoint == "runs.one" or address in one_of_each.values() or visits.get(endpoint, 0) < A_FEW:
                visits[endpoint] = visits.get(endpoint, 0) + 1
                waiting.append(link)
    assert failures == {}
    assert len(visits) > 45


@pytest.mark.parametrize("watch", ["surge", "silence"])
@pytest.mark.drill
def test_an_alert_on_ties_shows_its_traffic_and_can_be_decided(app, case, watch):
    alert = next(alert for alert in alerts.page(case, limit=500) if alert.watch == watch)
    analyst = Visitor(app, "analyst")
    told = {"surge": "Far more|times as much", "silence": "None at all"}[watch]
    assert re.search(told, analyst.get(f"/alerts/{alert.id}").text)
    assert analyst.post(f"/alerts/{alert.id}", status="confirmed", reason="Seen.").status_code == 303
