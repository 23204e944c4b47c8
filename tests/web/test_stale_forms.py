"""A form that was opened before a colleague's change is refused, says what changed, and keeps what was typed."""

import html
import io
import re

import pytest

from forewarn.casework.decisions import alerts
from forewarn.casework.decisions import cells as decisions
from forewarn.casework.facts import imports
from forewarn.casework.modelling import versions
from forewarn.casework.privacy import restriction
from forewarn.casework.running import runs
from forewarn.casework.views import cells
from forewarn.intake.options import Options
from tests.casework.privacy.support import ask
from tests.web.support import UNTIL, Visitor

REVIEW = {"opened": "2026-01-05T00:00:00+00:00", "review_by": "", "name": "Kept"}
TIE = {"a": "s40", "b": "s41"}
# By route: the page that has the form, where it is sent, a colleague's fields, the words that tell of them, and ours.
FORMS = {
    "alerts.decide": (
        "/alerts/{alert}",
        "/alerts/{alert}",
        {"status": "confirmed", "reason": "Theirs."},
        "by all: Theirs.",
        {"status": "dismissed", "reason": "Ours."},
    ),
    "handover.assign": (
        "/alerts/{alert}/assignee",
        "/alerts/{alert}/assignee",
        {"assignee": "analyst"},
        "assigned to analyst",
        {"assignee": "supervisor"},
    ),
    "cells.edit": (
        "/cells/paper",
        "/cells/paper/members",
        {"member": ["p1", "p2", "p3"]},
        "p1, p2, p3.",
        {"member": ["p1", "p2", "p4"]},
    ),
    "register.review": (
        "/suspects/s40/authority",
        "/suspects/s40/review",
        REVIEW | {"authority": "Theirs"},
        "authority Theirs",
        REVIEW | {"authority": "Ours"},
    ),
    "register.close": (
        "/suspects/s42/authority",
        "/suspects/s42/close",
        {"closed": "2026-04-01"},
        "closed 2026-04-0",
        {"closed": "2026-05-01"},
    ),
    "operations.assign": (
        "/suspects/s43/authority",
        "/suspects/s43/operations",
        {"operations": "Theirs"},
        "in: Theirs",
        {"operations": "Ours"},
    ),
    "record.store": (
        "/record/ties",
        "/record/ties",
        TIE | {"kind": "kinship"},
        "kind kinship",
        TIE | {"kind": "social"},
    ),
    "runs.schedule": ("/runs", "/runs/schedule", {"on": "yes", "delay": "36500d"}, "36500 days", {"delay": "2h"}),
    "users.set_roles": ("/users", "/users/viewer/roles", {"roles": "auditor"}, "holds: auditor", {"roles": "viewer"}),
    "users.set_operations": (
        "/users",
        "/users/viewer/operations",
        {"operations": "Theirs"},
        "has Theirs",
        {"operations": "*"},
    ),
    "console.save": (
        "/query",
        "/query/saved",
        {"name": "q", "text": "RETURN 1"},
        "RETURN 1",
        {"name": "q", "text": "RETURN 2"},
    ),
    "outside.enable": (
        "/outside",
        "/outside/enable",
        {"authority": "Theirs", "days": "9"},
        "under: Theirs",
        {"authority": "Ours", "days": "90"},
    ),
}
TESTED_BELOW = {"model.store", "cells.confirm", "cells.dismiss", "imports.start", "register.identifier"}
# The routes that can overwrite nothing that their form showed.
OTHERS = {
    "add, or only ask": """
        account.issue_token audit.verify console.export console.parameters console.run imports.upload
        model.check outside.reveal register.enrol register.reopen remnants.find runs.retry runs.update users.add
        handover.add_note handover.clear_news reports.explain reports.regrade model.propose fitting.start
    """,
    "are refused, or change nothing, once a colleague has done the same": """
        account.revoke_token cells.restore console.delete imports.discard imports.undo outside.disable outside.erase
        outside.give register.erase register.lift register.merge register.restrict remnants.blank suspects.correct
        handover.remove_note reports.amend reports.regroup reports.settle reports.take_back users.set_active
        waiting.clear
    """,
    "deal with a secret, which no form shows": """
        account.begin_factor account.change_password account.confirm_factor account.turn_factor_off login.give_code
        login.log_in login.log_out users.reset_factor users.reset_password
    """,
}


def stamp_in(page, action):
    (form,) = re.findall(rf'<form[^>]* action="{re.escape(action)}".*?</form>', page, re.DOTALL)
    return re.search(r'name="seen" value="([^"]*)"', form)[1]


def refused_then_stored(tab, action, seen, told, **fields):
    refusal = tab.post(action, seen=seen, **fields)
    text = html.unescape(refusal.text)
    assert (refusal.status_code, told in text) == (409, True), text
    assert all(f">{value}</textarea>" in text for value in fields.values() if isinstance(value, str))
    assert tab.post(action, seen=re.search(r'name="seen" value="([^"]+)"', text)[1], **fields).status_code == 303


def test_every_form_has_been_thought_of(app):
    posts = {rule.endpoint for rule in app.url_map.iter_rules() if "POST" in rule.methods and "/api/" not in rule.rule}
    assert posts == FORMS.keys() | TESTED_BELOW | set(" ".join(OTHERS.values()).split())


@pytest.mark.parametrize("route", FORMS)
def test_a_stale_form(app, owner, route):
    page, action, theirs, told, ours = FORMS[route]
    page, action = (each.format(alert=alerts.page(owner)[0].id) for each in (page, action))
    tab = Visitor(app, "all")
    seen = stamp_in(tab.get(page).text, action)
    assert tab.post(action, seen=seen, **theirs).status_code == 303
    refused_then_stored(tab, action, seen, told, **ours)


def test_changing_members_leaves_the_restricted_and_those_who_left_as_they_are(app, owner):
    def periods():
        return ask(owner, "MATCH (s)-[n:NAMED_IN]->({id: 'paper'}) RETURN s.id, n.from, n.to ORDER BY s.id, n.from")

    decisions.edit(owner, "paper", ["p1", "p2", "p4"])
    before, tab = periods(), Visitor(app, "analyst")
    restriction.restrict(owner, "p2", "Contested.")
    (form,) = re.findall(r'action="/cells/paper/members".*?</form>', tab.get("/cells/paper").text, re.DOTALL)
    ticked = re.findall(r'name="member" value="(\w+)" checked', form)
    assert (ticked, tab.post("/cells/paper/members", member=ticked).status_code) == (["p1", "p4"], 303)
    assert periods() == before


def test_a_candidate_confirmed_under_a_name_keeps_its_alert_and_its_address(app, owner):
    alert = next(one for one in alerts.page(owner, None) if one.kind == "cell" and "s11" in one.members)
    old, tab = alert.subject, Visitor(app, "analyst")
    page, members = tab.get(f"/cells/{old}").text, [person.id for person in cells.one(owner, old).members]
    seen = stamp_in(page, f"/cells/{old}/confirm")
    assert stamp_in(page, f"/cells/{old}/dismiss") == seen
    assert tab.post(f"/cells/{old}/dismiss", seen="of other members", reason="Colleagues.").status_code == 409
    decisions.dismiss(owner, old, "Colleagues.")
    refused_then_stored(tab, f"/cells/{old}/confirm", seen, "dismissed", member=members, name="ring")

    for _ in ("before the update", "after it"):
        assert tab.get(f"/cells/{old}").location == "/cells/ring"
        assert tab.get(f"/cells/{old}/brief").location == "/cells/ring/brief"
        assert 'href="/cells/ring"' in tab.get(f"/alerts/{alert.id}").text
        assert alert.id in tab.get("/cells/ring").text
        assert alerts.get(owner, alert.id).undermined is None
        runs.update(owner, UNTIL)


def test_a_stale_edit_of_the_model(app, owner):
    tab, text = Visitor(app, "all"), versions.show(owner)
    seen = stamp_in(tab.get("/model/edit").text, "/model/check")
    theirs, ours = (re.sub(r"ideal_size = \d+", f"ideal_size = {size}", text).strip() for size in (8, 9))
    versions.set_model(owner, theirs)
    seen = stamp_in(tab.post("/model/check", text=ours, seen=seen).text, "/model")
    refused_then_stored(tab, "/model", seen, "+ideal_size = 8", text=ours)
    assert "ideal_size = 9" in versions.show(owner)


def test_an_identifier_and_a_saved_mapping_are_not_overwritten_unseen(app, owner):
    tab, action = Visitor(app, "all"), "/suspects/007/identifiers/end"
    seen = stamp_in(tab.get("/suspects/007/authority").text, action)
    assert tab.post(action, seen=seen, held="+442079460123", to="2026-05-01").status_code == 303
    refused_then_stored(tab, action, seen, "to 2026-05-0", held="+442079460123", to="2026-06-01")

    imports.save_mapping(owner, "telco", Options(zone="UTC"))
    page = tab.post("/imports", file=(io.BytesIO(b"time,a,b,channel\n"), "contacts.csv")).location
    action = page.split("?")[0]
    refused_then_stored(tab, action, stamp_in(tab.get(page).text, action), "'telco' already", save_as="telco")


def test_the_form_for_a_new_user_ticks_nothing(app, owner):
    (form,) = re.findall(r'action="/users".*?</form>', Visitor(app, "administrator").get("/users").text, re.DOTALL)
    assert ("viewer" in form, "checked" in form) == (True, False)
