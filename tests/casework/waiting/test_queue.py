"""A change that meets a held lease is checked and stored at once, and made next, in its author's name."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from forewarn.casework.access import Actor, Role
from forewarn.casework.facts import imports, recording
from forewarn.casework.privacy import erasure, restriction, subject_report
from forewarn.casework.views import published, suspects
from forewarn.casework.waiting import own, queue, turns
from forewarn.errors import InputError, NotFoundError, Postponed, ServiceError
from forewarn.graph import sight
from forewarn.graph.lease import hold
from tests.casework.facts.support import ask, calls, contacts, folder_of
from tests.casework.privacy.support import everything
from tests.services import Cli

PEOPLE = "id,name,opened,authority,operations\n" + "".join(
    f"p{n},{name},2025-01-06,Warrant,{operation}\n"
    for n, (name, operation) in enumerate([("Quillon Varrow", "Alder"), ("", "Alder"), ("", "Alder"), ("", "Birch")], 1)
)
CALL = {"time": "2025-01-07", "a": "p1", "b": "p2", "channel": "calls", "amount": "3"}


@pytest.fixture(autouse=True)
def _case(desk, tmp_path, monkeypatch):
    imports.import_path(desk, folder_of(tmp_path / "case", suspects=PEOPLE))
    monkeypatch.setattr(turns, "BRIEF_SECONDS", 0)


@pytest.fixture
def ann(desk):
    return replace(desk, actor=Actor("ann", frozenset({Role.ANALYST}), "web", frozenset({"Alder"})))


def postponed(use_case, *arguments, **values):
    with pytest.raises(Postponed, match="an import"):
        use_case(*arguments, wait=turns.QUEUE, **values)


def make(desk):
    with turns.taking(desk, "a test", wait=60):
        pass


def states(desk):
    return [change.state for change in reversed(own.changes(desk))]


def test_it_is_made_before_the_next_import_and_as_its_author(desk, ann, tmp_path):
    with hold(desk.graph, "an import"):
        postponed(recording.record, ann, "contacts", CALL)
        (change,) = own.changes(ann)
        assert (change.behind, change.members, change.given["amount"]) == ("an import", ["p1", "p2"], "3")
        assert (contacts(desk.graph), own.changes(desk)) == ([], [])
    (tmp_path / "contacts.csv").write_text(calls("p2 p3 5"))
    imports.import_path(desk, tmp_path / "contacts.csv")

    assert contacts(desk.graph) == [("p1", "p2", 3), ("p2", "p3", 5)]
    assert [(one.id, one.by) for one in imports.list_imports(desk)[:2]] == [(3, desk.actor.name), (2, "ann")]
    assert states(ann) == ["done"]
    entries = [(one.door, one.outcome) for one in desk.trail.read() if one.use_case == "recording.record"]
    assert entries == [("web", "begun"), ("web", "waiting"), ("worker", "begun"), ("worker", "done")]


@pytest.mark.parametrize("wrong", [{"channel": "pigeon"}, {"b": "p4"}])  # p4 is in another operation
def test_a_mistake_is_refused_at_once(desk, ann, wrong):
    with hold(desk.graph, "an import"), pytest.raises(InputError):
        recording.record(ann, "contacts", CALL | wrong, turns.QUEUE)
    assert own.changes(ann) == []


def test_checking_a_change_leaves_the_running_import_alone(desk, ann):
    with hold(desk.graph, "an import"):
        ask(desk.graph, "CREATE (:Import {id: 99, state: 'loading'})")
        postponed(recording.record, ann, "contacts", CALL)
        assert ask(desk.graph, "MATCH (i:Import {id: 99}) DELETE i RETURN count(*)") == [(1,)]


def test_now_means_when_it_was_asked_and_a_later_refusal_keeps_what_was_typed(desk, ann):
    with hold(desk.graph, "an import"):
        postponed(recording.close, desk, "p3")
        asked = datetime.now(UTC)
        postponed(recording.close, desk, "p2", "2025-01-06T12:00")
        postponed(recording.record, ann, "contacts", CALL)
    make(desk)
    assert suspects.dossier(desk, "p3").spells[0].closed <= asked
    (refused,) = own.changes(ann)
    assert (refused.state, refused.given["time"], "Nothing was stored" in refused.note) == (
        "refused",
        "2025-01-07",
        True,
    )
    with pytest.raises(NotFoundError):
        own.clear(desk, refused.id)
    own.clear(ann, refused.id)
    assert own.counts(ann) == {}


def test_a_change_that_is_cut_short_is_made_once_and_one_that_always_fails_is_given_up(desk, ann, monkeypatch):
    real = queue._make

    def dying(*arguments):
        real(*arguments)
        raise ServiceError("Neo4j does not answer.")

    with hold(desk.graph, "an import") as lease:
        postponed(recording.record, ann, "contacts", CALL)
        with monkeypatch.context() as patch, pytest.raises(ServiceError):  # noqa: PT012
            patch.setattr(queue, "_make", dying)
            queue.make_all(desk.settings, lease)
        queue.make_all(desk.settings, lease)
        assert (contacts(desk.graph), states(ann)) == ([("p1", "p2", 3)], ["done"])

        postponed(recording.record, ann, "contacts", CALL | {"amount": "4"})
        ask(desk.graph, "MATCH (change:Waiting {state: 'waiting'}) SET change.attempts = 3")
        queue.make_all(desk.settings, lease)
    assert (len(contacts(desk.graph)), states(ann)) == (1, ["done", "refused"])


@pytest.mark.parametrize("few", [5000, 0])  # whether the visible travel as a list, or are looked up
def test_an_erasure_hides_at_once_and_leaves_nothing_of_them_in_the_queue(desk, ann, monkeypatch, few):
    monkeypatch.setattr(sight, "FEW", few)
    outage = {"stream": "calls", "status": "outage", "from": "2025-01-08", "suspect": "p3"}
    with hold(desk.graph, "an import"):
        postponed(recording.record, ann, "contacts", CALL)
        assert [row["by"] for row in subject_report.subject_report(desk, "p1")["facts"]["Waiting"]] == ["ann"]
        postponed(recording.record, ann, "coverage", outage | {"reason": "Quillon Varrow had the phone"})
        assert erasure.order(desk, "p1", "Quillon Varrow asked.").lower() == "quillon varrow"
        assert [list(published.people(one, ["p1", "p2"])) for one in (desk, ann)] == [["p2"], ["p2"]]
        assert len(own.changes(ann)) == 1
        postponed(recording.record, desk, "contacts", CALL | {"amount": "4"})
    make(desk)
    assert [text for text in everything(desk) if "Varrow" in text or '"p1"' in text] == []
    assert [(one.use_case, one.state) for one in own.changes(desk)] == [("erasure.erase", "done")]


def test_an_order_does_not_hide_anyone_from_the_changes_ahead_of_it(desk, ann):
    with hold(desk.graph, "an import"):
        postponed(recording.set_cell, ann, "north", ["p1", "p2", "p3"])
        erasure.order(desk, "p1", "Asked.")
    make(desk)
    assert sorted(ask(desk.graph, "MATCH (s)-[:NAMED_IN]->(:Cell {id: 'north'}) RETURN s.id")) == [("p2",), ("p3",)]


def test_an_erasure_stays_on_its_authors_list_while_it_replays(desk, monkeypatch):
    seen = []
    monkeypatch.setattr(erasure, "replay", lambda *_: seen.extend(own.changes(desk)) or [])
    with hold(desk.graph, "an import") as lease:
        erasure.order(desk, "p1", "Asked.")
        queue.make_all(desk.settings, lease)
    assert [(one.state, one.members, one.given) for one in seen] == [("waiting", [], {})]


def test_a_change_can_be_withdrawn_until_it_has_begun(desk, ann):
    with hold(desk.graph, "an import") as lease:
        for amount in "34":
            postponed(recording.record, ann, "contacts", CALL | {"amount": amount})
        later, first = own.changes(ann)
        lease.run("waiting/next")
        with pytest.raises(NotFoundError, match="being made"):
            own.clear(ann, first.id)
        own.clear(ann, later.id)
    make(desk)
    assert contacts(desk.graph) == [("p1", "p2", 3)]


def test_someone_whose_erasure_fails_stays_hidden(desk):
    with hold(desk.graph, "an import"):
        erasure.order(desk, "p1", "Asked.")
        ask(desk.graph, "MATCH (change:Waiting) SET change.attempts = 3")
    make(desk)
    ask(desk.graph, "MATCH (change:Waiting) SET change.ended = 0")
    queue.expire(desk)
    assert (states(desk), published.people(desk, ["p1"])) == (["refused"], {})


def test_a_restriction_and_its_end_are_made_in_order_and_forgotten_after_a_day(desk):
    with hold(desk.graph, "an import"):
        restriction.order(desk, "p1", "Contested.")
        restriction.order(desk, "p1", "Upheld.", lifting=True)
    make(desk)
    assert (states(desk), list(published.people(desk, ["p1"]))) == (["done", "done"], ["p1"])
    for hours, left in ((23, 2), (2, 0)):
        ask(desk.graph, "MATCH (change:Waiting) SET change.ended = change.ended - $ms", ms=hours * 3_600_000)
        queue.expire(desk)
        assert len(states(desk)) == left


def test_the_command_does_not_wait(desk):
    cli = Cli(desk.settings.home)
    with hold(desk.graph, "an import"):
        assert "waits for an import" in cli("record", "contacts", *map("=".join, CALL.items())).out
        assert "pigeon" in cli("record", "contacts", *map("=".join, (CALL | {"channel": "pigeon"}).items()), code=1).err
        assert "waiting" in cli("waiting").out.splitlines()[-1]
    cli("record", "contacts", *map("=".join, (CALL | {"amount": "4"}).items()), "--wait")
    assert contacts(desk.graph) == [("p1", "p2", 3), ("p1", "p2", 4)]
