"""The forms, the posts of the API, and the examples of the docs. Each test keeps to people of its own."""

import json
import os
import re
import subprocess

import pytest

from forewarn.casework.admin import users
from forewarn.casework.decisions import alerts
from forewarn.casework.modelling import versions
from forewarn.casework.running import runs
from forewarn.casework.views import cells, observations, suspects
from forewarn.graph.lease import hold
from forewarn.graph.store import read_store
from tests.services import CHECKOUT, until_made, wait_until
from tests.web.support import MARKUP, PASSWORD, Visitor, add_user, pages, text_of

DOCS = (CHECKOUT / "docs/analyst/api.md").read_text(encoding="utf-8")
SEEN = {"time": "2026-03-11T09:00", "source": "form"}


@pytest.fixture
def supervisor(app, owner):
    visitor = Visitor(app, "all")

    def send(address, /, **form):
        answer = visitor.post(address, **form)
        assert answer.status_code == 303, answer.text
        return visitor.get(answer.location).text

    visitor.send = send
    return visitor


@pytest.fixture
def post(app, owner):
    def send(route, body, user="analyst"):
        headers = {"Authorization": f"Bearer {users.issue_token(owner, 'test', owner=user)}"}
        return app.test_client().post(f"/api/v1/{route}", json=body, headers=headers)

    return send


def from_source(owner, suspect, source):
    return [seen for seen in observations.recent(owner, suspect, size=500).items if seen.source == source]


@pytest.mark.parametrize("library", ["neo4j", "py2neo"])
def test_the_docs_notebook_reads_the_graph(owner, reference, monkeypatch, library):
    (code,) = [block for block in re.findall(r"```python\n(.*?)```", DOCS, re.DOTALL) if f"from {library} " in block]
    for name, value in owner.settings.values.items():
        monkeypatch.setenv(name, value)
    exec(code, names := {})
    ties = [row for row in reference.ties if row["slice"] == 10 and "p1" in (row["a"], row["b"])]
    assert names["weights"] == pytest.approx(
        {row["b" if row["a"] == "p1" else "a"]: row["mean"] for row in ties}, abs=1e-4
    )


def test_the_docs_curl_commands(owner):
    (script,) = re.findall(r"```sh\n(.*?)```", DOCS, re.DOTALL)
    given = {"FOREWARN_URL": owner.settings.require("URL"), "TOKEN": users.issue_token(owner, "docs", owner="analyst")}
    ran = subprocess.run(["bash", "-e", "-c", script], env=os.environ | given, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    decided = json.loads(ran.stdout.splitlines()[-1])
    assert (alerts.get(owner, decided["id"]).status, decided["by"]) == ("dismissed", "analyst")
    assert "report-81" in [seen.id for seen in observations.recent(owner, "s35").items]


def test_a_post_is_all_or_nothing_and_safe_to_retry(owner, post):
    good = {"time": "2026-03-11T09:00", "a": "s40", "b": "s41", "channel": "calls", "source": "api"}
    refused = post("contacts", [good, good | {"b": "nobody"}])
    assert (refused.status_code, refused.json["errors"][0]["rows"]) == (400, [2])
    assert post("contacts", [good], "viewer").status_code == 403
    assert from_source(owner, "s40", "api") == []

    added = [post("contacts", [good, good]).json["tallies"][0]["added"] for _ in range(2)]
    assert (added, len(from_source(owner, "s40", "api"))) == ([2, 0], 2)


def test_a_query_answers_json_to_holders_of_the_grant(post):
    question = {"text": "RETURN $n + 1 AS n, 0.0 / 0 AS nan", "parameters": {"n": 1}}
    assert post("query", question, "all").json["rows"] == [[2, None]]
    assert post("query", question).status_code == 403


def test_a_busy_graph_turns_away_a_change_that_cannot_be_queued(owner, supervisor, post, monkeypatch):
    monkeypatch.setattr("forewarn.web.pages.cells.WAIT", 0)
    monkeypatch.setattr("forewarn.web.api.deciding.WAIT", 0)
    with hold(owner.graph, "an update"):
        form = supervisor.post("/cells/paper/dismiss", reason="Colleagues.")
        posted = post("activities", [{"suspect": "s42", "observable": "site_visit", **SEEN}])
    assert (form.status_code, "busy (an update)" in form.text, ">Colleagues.<" in form.text) == (503, True, True)
    assert (posted.status_code, posted.headers["Retry-After"]) == (503, "5")


def test_forms_that_are_sent_during_an_update_wait_and_are_then_made(app, owner, supervisor):
    number = observations.recent(owner, "s41").items[0].number
    with hold(owner.graph, "an update"):
        page = supervisor.send("/record/activities", suspect="s42", observable="site_visit", **SEEN)
        assert "It is stored, and waits for an update to end" in page
        assert supervisor.post("/record/activities", suspect="s42", observable="sight", **SEEN).status_code == 400
        for _ in range(2):
            supervisor.send(f"/suspects/s41/observations/{number}/retract", reason=MARKUP)
        supervisor.send("/enrol", id="w1", authority="invented")
        supervisor.send("/record/cells", cell="waited", members="s41\ns42")
        assert "5 changes of yours are" in supervisor.get("/suspects").text
        assert "of yours" not in Visitor(app, "analyst").get("/suspects").text
        assert "HX-Refresh" not in supervisor.get("/waiting/progress?shown=5").headers
        assert not from_source(owner, "s42", "form")
    until_made(owner)

    assert "HX-Refresh" in supervisor.get("/waiting/progress?shown=5").headers
    assert len(from_source(owner, "s42", "form")) == 1
    assert observations.recent(owner, "s41").items[0].withdrawn == "retracted"
    assert (suspects.dossier(owner, "w1").spells[0].authority, cells.one(owner, "waited").named) == (
        "invented",
        ["s41", "s42"],
    )
    assert "was not made" in supervisor.get("/suspects").text
    page = supervisor.get("/waiting").text
    assert (page.count(">Made<"), "is already retracted" in page, "&lt;img src=x" in page) == (4, True, True)
    for action in re.findall(r' action="(/waiting/\w+/clear)"', page):
        supervisor.send(action)
    assert "of yours" not in supervisor.get("/suspects").text


def test_each_form_records_its_fact(owner, supervisor):
    supervisor.send("/record/activities", suspect="s43", observable="site_visit", amount="2", **SEEN)
    supervisor.send("/record/contacts", a="s44", b="s43", channel="calls", amount="", **SEEN)
    supervisor.send("/record/judgements", suspect="s43", task="reconnoitre", ratio="5", **SEEN)
    recorded = from_source(owner, "s43", "form")
    assert {(seen.kind, seen.suspect, seen.amount) for seen in recorded} == {
        ("activities", "s43", 2),
        ("contacts", "s44", 1),
        ("judgements", "s43", 5),
    }
    supervisor.send(f"/suspects/s43/observations/{recorded[0].number}/retract", reason="Mistaken.")
    assert [seen.number for seen in from_source(owner, "s43", "form") if seen.withdrawn] == [recorded[0].number]
    supervisor.send(f"/imports/{recorded[1].import_id}/undo", reason="Mistaken.")
    assert len(from_source(owner, "s43", "form")) == 2

    supervisor.send("/record/identifiers", suspect="s43", identifier="020 7946 0999")
    assert suspects.dossier(owner, "s43").identifiers[0].identifier == "+442079460999"
    outage = {"stream": "site_visit", "status": "outage", "from": "2026-01-12T00:00", "to": "2026-01-19T00:00"}
    supervisor.send("/record/coverage", suspect="s43", **outage)
    strands = {strand.stream: strand for strand in observations.timeline(owner, "s43").strands}
    assert strands["site_visit"].covered[:3] == [1, 0, 1]
    supervisor.send("/record/ties", a="s43", b="s45", kind="kinship")
    assert "Kinship" in supervisor.get("/tie?a=s43&b=s45").text

    assert "awaits an update" in supervisor.send("/record/cells", cell="new", members="s43\r\ns44\r\n")
    assert supervisor.post("/record/cells", cell="new", members="s45\ns46").status_code == 400
    supervisor.send("/cells/new/members", member=["s43"], adding="s45")
    assert {"s43", "s45"} <= set(cells.one(owner, "new").named)


def test_a_supervisor_enrols_reviews_closes_reopens_and_erases(owner, supervisor):
    supervisor.send("/enrol", id="n1", name="New Name", authority="w1", opened="2026-03-17", review_by="2026-04-01")
    assert "New Name" in supervisor.get("/reviews").text
    opened = re.search(r'name="opened" value="([^"]+)"', supervisor.get("/suspects/n1/authority").text)[1]
    supervisor.send("/suspects/n1/review", opened=opened, authority="w2", review_by="2999-01-01", name="New Name")
    assert "New Name" not in supervisor.get("/reviews").text
    assert "30 Apr 2026" in supervisor.send("/suspects/n1/close", closed="2026-04-30", reason="Nothing found.")
    supervisor.send("/suspects/n1/reopen", authority="w3", opened="2026-06-01")
    assert [spell.authority for spell in suspects.dossier(owner, "n1").spells] == ["w3", "w2"]
    assert "New Name" in supervisor.get("/suspects/n1/report.json").text

    assert supervisor.post("/suspects/n1/erase", reason="Asked.", confirmation="n2").status_code == 400
    assert supervisor.get("/suspects/n1").status_code == 200
    supervisor.send("/suspects/n1/erase", reason="Asked.", confirmation="n1")
    assert supervisor.get("/suspects/n1").status_code == 404
    until_made(owner)
    assert supervisor.get("/suspects/n1/report.json").status_code == 404


@pytest.mark.drill
def test_a_restricted_person_is_on_no_page(app, owner, supervisor):
    viewer = Visitor(app, "viewer")
    listed = {**pages(app, owner, "p1", "paper"), "search": "/search?q=crimson+oval", "tie": "/tie?a=p1&b=p3"}

    def showing():
        texts = {name: text_of(viewer.get(address, follow_redirects=True)) for name, address in listed.items()}
        return {name for name, text in texts.items() if re.search(r"Crimson Oval|\bp2\b", text)}

    assert showing() >= {"search", "suspects.index", "suspects.seen", "suspects.tied", "cells.one", "network.data"}
    with hold(owner.graph, "an import"):  # They are hidden before any worker can get to it.
        supervisor.send("/suspects/p2/restrict", reason="Under appeal.")
        assert showing() == set()
    until_made(owner)
    assert "p2" in supervisor.get("/restricted").text
    assert showing() == set()
    assert viewer.get("/suspects/p2").status_code == viewer.get("/tie?a=p1&b=p2").status_code == 404
    supervisor.send("/suspects/p2/lift", reason="Appeal ended.")
    until_made(owner)
    assert "Crimson Oval" in viewer.get("/suspects/p2").text


def test_a_candidate_is_dismissed_and_restored(owner, supervisor):
    candidate = cells.ranked(owner, origin="candidate").items[0]
    supervisor.send(f"/cells/{candidate.id}/dismiss", reason="Colleagues.")
    assert [candidate.id in supervisor.get(page).text for page in ("/cells", "/cells?show=dismissed")] == [False, True]
    supervisor.send(f"/cells/{candidate.id}/restore")
    assert candidate.id in supervisor.get("/cells").text


def test_two_records_are_merged(owner, supervisor):
    supervisor.send("/record/activities", suspect="s46", observable="site_visit", **SEEN)
    supervisor.send("/suspects/s46/merge", kept="s47", reason="One person.")
    assert [seen.stream for seen in from_source(owner, "s47", "form")] == ["site_visit"]
    assert supervisor.post("/suspects/s47/merge", kept="nobody", reason="One person.").status_code in (400, 404)


def test_the_schedule_is_set_and_turned_off(owner, supervisor):
    # So long a delay leaves the schedule nothing to do.
    assert "schedule is on" in supervisor.send("/runs/schedule", on="yes", delay="36500d")
    assert read_store(owner.graph).schedule_delay == 36_500 * 86_400
    assert supervisor.post("/runs/schedule", on="yes", delay="soon").status_code == 400
    assert "schedule is off" in supervisor.send("/runs/schedule", delay="36500d")
    assert read_store(owner.graph).schedule_delay is None


def test_a_password_is_changed_only_with_the_old_one(app, owner):
    add_user(owner.settings, "changing", ["viewer"])
    visitor, new = Visitor(app, "changing"), "another invented phrase"
    assert visitor.post("/account/password", current_password="a guess", new_password=new).status_code in (400, 403)
    assert visitor.post("/account/password", current_password=PASSWORD, new_password=new).status_code == 303
    assert visitor.get("/suspects").status_code != 200
    assert [Visitor(app).log_in("changing", password).status_code == 303 for password in (PASSWORD, new)] == [
        False,
        True,
    ]


def test_the_trail_is_verified_against_a_kept_head(supervisor):
    head = re.search(r"<code>(.*?)</code>", supervisor.post("/audit/verify").text)[1]
    assert "are sound" in supervisor.post("/audit/verify", head=head).text
    assert "are sound" not in supervisor.post("/audit/verify", head=f"9999{head}").text


def test_a_saved_query_is_listed_and_deleted(supervisor):
    assert "Yours, shared" in supervisor.send("/query/saved", name="Mine", text="// How many?\nRETURN 1", shared="yes")
    assert "How many?" not in supervisor.send("/query/saved/delete", name="Mine")


def test_the_cypher_behind_a_list_gives_that_list(owner, supervisor):
    page = supervisor.get("/query/behind/ranked_suspects?slice=10").text
    text = re.search(r'name="text"[^>]*>(.*?)</textarea>', page, re.DOTALL)[1].replace("&gt;", ">")
    rows = supervisor.post("/query/answer.csv", text=text, **{"$slice": "10", "$limit": "5"}).text.splitlines()
    assert [row.split(",")[0] for row in rows[1:]] == [person.id for person in suspects.ranked(owner, size=5).items]


def test_the_model_is_checked_set_and_compared(owner, supervisor):
    text = versions.show(owner)
    assert "Did you mean" in supervisor.post("/model/check", text=text.replace("ideal_size", "ideal_sise")).text
    changed = re.sub(r"ideal_size = \d+", "ideal_size = 9", text)
    assert "would change rank" in supervisor.post("/model/check", text=changed).text
    assert runs.status(owner).version == 1
    assert '<span class="added">+ideal_size = 9' in supervisor.send("/model", text=changed)
    assert "await an" in supervisor.get("/").text

    before = runs.runs(owner)[0]
    supervisor.send(f"/runs/{before.id}/retry")
    wait_until(lambda: (run := runs.runs(owner)[0]).id != before.id and run.state == "done", "the replay")
    assert (runs.status(owner).slice, "await an" in supervisor.get("/").text) == (10, False)


def test_an_identifier_is_edited_ended_and_removed_on_the_suspects_page(supervisor, owner):
    def held():
        return [
            (each.identifier, each.until and each.until.day) for each in suspects.dossier(owner, "phones").identifiers
        ]

    supervisor.send("/enrol", id="phones", authority="invented", opened="2026-01-05", identifiers="020 7946 0701")
    address, which = "/suspects/phones/identifiers", {"held": "+442079460701", "reason": "Misheard."}
    page = supervisor.send(f"{address}/edit", identifier="020 7946 0702", shown_identifier=which["held"], **which)
    assert (held(), "End this identifier" in page) == ([("+442079460702", None)], True)
    which["held"] = "+442079460702"
    supervisor.send(f"{address}/end", to="2026-02-10", **which)
    assert held() == [("+442079460702", 11)]
    supervisor.send(f"{address}/remove", **which)
    assert held() == []


def test_a_meeting_is_recorded_on_one_form_and_shown_as_one(supervisor, owner):
    meeting = {"a": "s50", "b": "s51", "cc": "s52\r\ns53", "together": "yes", "channel": "calls", "amount": "2"}
    supervisor.send("/record/contacts", **meeting, **SEEN)
    assert [seen.parties for seen in from_source(owner, "s53", "form")] == [["s50", "s51", "s52", "s53"]]
    assert supervisor.get("/suspects/s53/observations").text.count("in a group, with") == 1
