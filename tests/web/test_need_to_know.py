"""Someone hidden, by an operation or by restriction, is answered as someone who does not exist, on every route."""

import csv
import re
from datetime import timedelta
from functools import partial
from importlib.resources import files
from itertools import takewhile
from operator import eq
from urllib.parse import quote

import pytest

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.admin import users
from forewarn.casework.decisions import alerts
from forewarn.casework.decisions import cells as decisions
from forewarn.casework.facts import imports
from forewarn.casework.facts.write_path import changing
from forewarn.casework.handover import notes
from forewarn.casework.outside import authority, questions
from forewarn.casework.privacy import restriction
from forewarn.casework.running import runs
from forewarn.casework.views import cells, observations
from forewarn.errors import ServiceError
from forewarn.graph import sight
from forewarn.graph.lease import hold
from forewarn.intake.options import Options
from tests.services import empty, until_made
from tests.web.asking import ROUTES, Asker, requests
from tests.web.support import PASSWORD, UNTIL, read_rows

EXAMPLE = files("forewarn") / "example"
OURS, SHARED = ["p1", "p3", "p4", "s13", "s14", "s31", "s32", "s33"], ["s34", "s35"]
THEIRS = ["p2", "s11", "s12", "s15"]
NAMES = {row["id"]: row["name"] for row in read_rows(EXAMPLE / "suspects.csv")}
ADDED = {
    "identifiers": [{"suspect": "p3", "identifier": "+442079460003"}, {"suspect": "p2", "identifier": "+442079460002"}],
    "cells": [
        *({"cell": "family", "suspect": one} for one in ("s31", "s32", "s33")),
        *({"cell": "ring", "suspect": one} for one in ("s11", "s12")),
    ],
}
STRANGERS = {"+442079460103": ["p3", "s31"], "+442079460102": ["p2", "s11"]}
ALERT_ON_ANYONE = '\n[alerts.anyone]\nwatch = "threat"\nabove = 1e-6\n'
# Each is a role and operations. Only a supervisor may know who is restricted.
ACCOUNTS = {"ann": ("analyst", "alder"), "sue": ("supervisor", "alder"), "al": ("analyst", "*")}
# The routes on which a supervisor gets more than an analyst.
SUPERVISING = ("register", "remnants", "operat", "outside", "imports", "record", "model")
TELLTALES = re.compile("|".join([*(rf"\b{one}\b|{NAMES[one]}" for one in THEIRS), "2079460002", r"\bring\b", "Birch"]))


def write(folder, people, operations):
    """The example's rows that name only these people, and one bad row on each of them."""
    folder.mkdir()
    for kind in ("suspects", "identifiers", "ties", "cells", "coverage", "contacts", "activities"):
        rows = [*read_rows(EXAMPLE / f"{kind}.csv"), *ADDED.get(kind, [])]
        rows = [row for row in rows if (named := NAMES.keys() & row.values()) and named <= set(people)]
        if kind == "cells":
            rows = [row for row in rows if row["cell"] != "paper" or "p1" in people]
        if kind == "suspects":
            rows = [row | {"operations": operations(row["id"]), "review_by": "2026-02-01"} for row in rows]
        if kind == "contacts":
            rows += [{"time": "never", "a": one, "b": people[0], "source": NAMES[one]} for one in people]
            rows += [
                {"time": "2026-03-02", "a": one, "b": number, "channel": "calls"}
                for number, callers in STRANGERS.items()
                for one in callers
                if one in people
            ]
        if rows:
            with (folder / f"{kind}.csv").open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
                writer.writeheader()
                writer.writerows(rows)
    return folder


class Store:
    """The shared home, holding one import for each group of people."""

    def __init__(self, app, settings, folder, *groups):
        empty(settings)
        self.app, self.owner = app, Desk.local(settings)
        for name, (role, operation) in ACCOUNTS.items():
            users.add_user(self.owner, name, PASSWORD, [role, "sources"], [operation])
        self._tokens = {name: users.issue_token(self.owner, "test", owner=name) for name in ACCOUNTS}
        authority.enable(self.owner, "invented", timedelta(days=30))
        for number, people in enumerate(groups):
            part = write(folder / str(number), people, self._operations)
            (part / "model.toml").write_text((EXAMPLE / "model.toml").read_text() + ALERT_ON_ANYONE)
            imports.import_path(self.owner, part, Options(unlisted="keep"), skip_bad=True)
        runs.update(self.owner, UNTIL)
        for suspect in sorted({"p2", "p3"} & {one for people in groups for one in people}):
            notes.add(self.owner, "suspect", suspect, "Seen again.")
        if len(groups[0]) > len(OURS + SHARED):
            notes.add(self.owner, "suspect", "p3", f"Met {NAMES['p2']}.")

    @staticmethod
    def _operations(suspect):
        return "Birch" if suspect in THEIRS else "" if suspect in SHARED else "Alder"

    def asker(self, name, only=""):
        return Asker(self.app, self.owner, name, SUPERVISING if name == "sue" else only, self._tokens[name])

    def values(self, suspect, cell, import_id, operation):
        candidates = cells.ranked(self.owner, origin="candidate").items
        candidate = [one.id for one in candidates if {person.id for person in one.members} & set(THEIRS)]
        own = [alert.id for alert in alerts.page(self.owner, None, suspect) if alert.members == [suspect]]
        return {
            "suspect": suspect,
            "name": NAMES[suspect],
            "identifier": f"+44207946000{suspect[1]}",
            "cell": cell,
            "candidate": candidate[0] if suspect in THEIRS and candidate else cell,
            "alert": own[0],
            "observation": observations.recent(self.owner, suspect, contacts=False).items[0].number,
            "party": questions.find(self.owner, f"+44207946010{suspect[1]}").party,
            "note": notes.on(self.owner, "suspect", suspect)[0].id,
            "import": import_id,
            "operation": operation,
        }

    def replay(self, restricting=()):
        """One more run, whoever is restricted, so that the stores' runs are alike."""
        with changing(self.owner, "a test", 60) as lease:
            for suspect in restricting:
                lease.write(partial(restriction.stop_scoring, suspect))
        decisions.search_again(self.owner)
        runs.update(self.owner, UNTIL)


def everything(store, name, own, hidden):
    asker = store.asker(name)
    return asker.own(own) | {(*request, "hidden"): answer for request, answer in asker.about(hidden).items()}


def differences(who, answers, expected):
    for request, text in expected.items():
        if text != answers[request]:
            at = max(sum(takewhile(bool, map(eq, text, answers[request]))) - 80, 0)
            yield f"{who} {request}:\n  {answers[request][at : at + 200]!r}\n  {text[at : at + 200]!r}"


def test_every_route_has_an_entry_that_leads_to_it(app, desk):
    assert sorted(ROUTES) == sorted(app.view_functions), "Bring tests/web/routes/*.toml up to date."
    adapter = app.url_map.bind("localhost")
    for endpoint, method, address, _ in requests(desk):
        assert adapter.match(re.sub(r"\$\w+", "1", address).split("?")[0], method)[0] == endpoint


@pytest.mark.drill
@pytest.mark.lengthy
def test_two_stores_that_differ_only_in_hidden_people_answer_alike(app, services, tmp_path_factory, monkeypatch):
    both = Store(app, services, tmp_path_factory.mktemp("both"), OURS + SHARED, THEIRS)
    own, hidden = both.values("p3", "family", 1, "Alder"), both.values("p2", "ring", 2, "Birch")
    with_them = {name: everything(both, name, own, hidden) for name in ("ann", "sue")}
    with monkeypatch.context() as patch:
        patch.setattr(sight, "FEW", 0)  # as for someone who sees too many people to list
        looked_up = both.asker("ann").own(own)
    assert NAMES["p2"] in both.asker("al", "suspects.index").own(own)["suspects.index", "GET", "/suspects", ""]
    both.replay(restricting=THEIRS)
    with_them["al"] = everything(both, "al", own, hidden)

    alone = Store(app, services, tmp_path_factory.mktemp("alone"), OURS + SHARED)
    without = {name: everything(alone, name, own, hidden) for name in ("ann", "sue")}
    alone.replay()
    without["al"] = everything(alone, "al", own, hidden)

    assert sum(NAMES["p3"] in answer for answer in without["ann"].values()) > 25
    found = [line for name, answers in with_them.items() for line in differences(name, answers, without[name])]
    found += differences("ann, of many", with_them["ann"], looked_up)
    assert not found, "\n".join(found)


@pytest.mark.drill
def test_with_ties_across_no_answer_names_anyone_hidden(app, services, tmp_path):
    store = Store(app, services, tmp_path, OURS + SHARED + THEIRS)
    own, hidden = store.values("p3", "family", 1, "Alder"), store.values("p2", "ring", 1, "Birch")
    # Alike in form and in sort order, and held by nobody.
    unknown = {key: f"{value}9" for key, value in hidden.items()} | {"identifier": "+442079460009", "import": 1}
    unknown["observation"] += "9999"
    unknown["note"] = "0123456789ab"

    def telling(answers):
        return {request: found[0] for request, answer in answers.items() if (found := TELLTALES.search(answer))}

    def check(name):
        asker = store.asker(name)
        yield from (f"{name} {request}: {text}" for request, text in telling(asker.own(own)).items())
        expected = asker.about(unknown)
        for key, value in unknown.items():
            for form in (str, partial(quote, safe="")):
                expected = {at: text.replace(form(str(value)), form(str(hidden[key]))) for at, text in expected.items()}
        yield from differences(name, asker.about(hidden), expected)

    assert len(telling(store.asker("al", "reading").own(own))) > 5
    found = [*check("ann"), *check("sue")]
    with hold(store.owner.graph, "an import"):  # The restrictions wait, and hide meanwhile.
        for suspect in THEIRS:
            restriction.order(store.owner, suspect, "Contested.")
        shown = telling(store.asker("al").own(own))
    found += [f"al, at once, {request}: {text}" for request, text in shown.items()]
    until_made(store.owner)
    found += check("al")
    assert not found, "\n".join(found)


@use_case("tests.forgetful", Role.VIEWER, "view")
def forgetful(desk, graph):
    ids = graph(desk).row("people/ids")["ids"]
    desk.concerning(ids)
    return ids


def test_a_use_case_cannot_forget(desk):
    with desk.graph.session() as session:
        session.run("CREATE (:Suspect:Restricted {id: 'p2'})").consume()
    with pytest.raises(RuntimeError, match="does not say whom it shows"):
        forgetful(desk, lambda desk: desk.graph)
    with pytest.raises(ServiceError, match="withheld"):
        forgetful(desk, lambda desk: desk.graph.whole)
