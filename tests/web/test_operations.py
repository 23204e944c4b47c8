"""Operations as people work with them: in files, forms and commands, and where two of them meet."""

import csv
import io

import pytest

from forewarn.casework.access import Desk
from forewarn.casework.admin import audit, users
from forewarn.casework.decisions import alerts
from forewarn.casework.facts import corrections, imports, recording
from forewarn.casework.operations import crossings, membership
from forewarn.casework.operations.crossings import Crossing
from forewarn.casework.privacy import erasure, remnants, restriction, retention
from forewarn.casework.running import runs
from forewarn.casework.views import cells, suspects
from forewarn.errors import ForbiddenError, InputError, NotFoundError
from tests.casework.privacy.support import everything
from tests.services import Cli, until_made
from tests.web.support import PASSWORD, Visitor

IN = {"p1": "Alder", "p3": "alder", "p2": "Birch", "s11": "Alder", "s12": "Birch", "s40": "Alder; Birch"}
ACCOUNTS = {"ann": ("supervisor", "Alder"), "bea": ("supervisor", "Birch"), "both": ("supervisor", "Alder;Birch")}


@pytest.fixture(scope="module")
def desks(owner):
    for suspect, names in IN.items():
        membership.set_operations(owner, suspect, [names])
    recording.record(owner, "identifiers", {"suspect": "p2", "identifier": "020 7946 0002"})
    found = {}
    for name, (role, operations) in ACCOUNTS.items():
        user = users.add_user(owner, name, PASSWORD, [role], [operations])
        found[name] = Desk(user.at("web"), owner.settings)
    return found


def operations_of(desk, suspect):
    return suspects.dossier(desk, suspect).operations


def test_operations_change_no_score_and_each_sees_only_their_own(owner, desks):
    assert runs.status(owner).replay_from is None
    assert [vars(each) for each in membership.list_operations(desks["ann"])] == [{"name": "Alder", "suspects": 4}]
    assert (operations_of(desks["ann"], "s40"), operations_of(owner, "s40")) == (["Alder"], ["Alder", "Birch"])
    assert suspects.dossier(desks["ann"], "p1").history == suspects.dossier(owner, "p1").history


def test_a_finding_that_crosses_goes_to_those_who_see_it_all(app, owner, desks):
    with pytest.raises(NotFoundError):
        cells.one(desks["ann"], "paper")
    assert len(cells.one(desks["both"], "paper").members) == 4
    ask = ["all", "both"]
    assert crossings.touching(desks["ann"], "p1") == [Crossing("p1", ask)]
    assert {each.suspect for each in crossings.touching(desks["bea"])} >= {"p2", "s12"}
    assert crossings.touching(desks["ann"], "s40") == crossings.touching(desks["both"]) == []
    assert crossings.Finding("cell", "paper", ["p1", "p2", "p3", "p4"], ask) in crossings.across(desks["both"])
    page = Visitor(app, "ann").get("/suspects/p1").text
    assert ("Ask all or both" in page, "paper" in page, "Birch" in page) == (True, False, False)
    assert "paper" in {alert.subject for alert in alerts.page(desks["both"], None)}


@pytest.mark.parametrize(
    ("kind", "row"),
    [
        ("suspects", {"id": "p2", "opened": "2026-01-05", "authority": "mine"}),
        ("identifiers", {"suspect": "p1", "identifier": "+44 20 7946 0002"}),
    ],
)
def test_what_another_operation_holds_is_refused_and_both_sides_learn_whom_to_ask(owner, desks, kind, row):
    before = suspects.dossier(owner, "p2")
    with pytest.raises(InputError, match=r"Another operation already holds .* Ask all or bea or both\.$"):
        recording.record(desks["ann"], kind, row)
    assert (suspects.dossier(owner, "p2"), suspects.dossier(owner, "p1").identifiers) == (before, [])
    told = [alert for alert in alerts.page(desks["bea"], suspect="p2") if alert.kind == "overlap"]
    assert any(("enrol" in alert.summary) == (kind == "suspects") for alert in told)
    assert all(alert.summary.endswith("Ask ann.") and alert.members == ["p2"] for alert in told)


def test_a_hidden_cell_cannot_be_changed_by_taking_its_name(desks):
    with pytest.raises(InputError, match="cannot be used"):
        recording.record(desks["ann"], "cells", {"cell": "paper", "suspect": "s40"})


def test_nobody_leaves_an_operation_by_oversight(owner, desks):
    row = {"id": "s40", "opened": "2026-01-05", "authority": "renewed"}
    recording.record(owner, "suspects", row)
    recording.record(desks["ann"], "suspects", row | {"operations": "alder"})
    assert operations_of(owner, "s40") == ["Alder", "Birch"]
    with pytest.raises(InputError, match="lose sight"):
        recording.enrol(desks["ann"], "new", "invented", {"operations": "Adler"})
    corrections.merge(owner, "s40", "s41")
    assert operations_of(owner, "s41") == ["Alder", "Birch"]
    assert not membership.set_operations(desks["ann"], "s41", [])
    assert operations_of(owner, "s41") == ["Birch"]


def test_what_bears_on_every_operation_takes_them_all(desks):
    with pytest.raises(ForbiddenError, match="every operation"):
        retention.dry_run(desks["both"])


def test_a_change_of_a_users_operations_holds_from_the_next_request(app, owner, desks):
    users.add_user(owner, "moving", PASSWORD, ["viewer"], ["Alder"])
    visitor = Visitor(app, "moving")
    assert [visitor.get(f"/suspects/{one}").status_code for one in ("p1", "p2")] == [200, 404]
    assert Visitor(app, "administrator").post("/users/moving/operations", operations="birch").status_code == 303
    assert [visitor.get(f"/suspects/{one}").status_code for one in ("p1", "p2")] == [404, 200]
    entry = audit.page(owner, audit.TrailFilter(actor="administrator"))[0, "note"]
    assert entry == "name: moving; operations: ['birch']; before: Alder"


def test_the_commands(owner, desks, tmp_path):
    cli = Cli(owner.settings.home)
    (file := tmp_path / "suspects.csv").write_text("id,opened,authority,operations\nc1,2026-01-05,w,Cedar; Elm\n")
    cli("import", file)
    cli("operations", "set", "s45", "--operation", "cedar")

    def rows(*arguments):
        return list(csv.reader(io.StringIO(cli("operations", *arguments, "--format", "csv").out)))[1:]

    assert rows("list")[-2:] == [["Cedar", "2"], ["Elm", "1"]]
    assert [row[0] for row in rows("show", "CEDAR")] == ["c1", "s45"]
    assert ["cell", "paper", "p1;p2;p3;p4", "all;both"] in rows("crossings")
    cli("operations", "set", "c1", "--none")
    assert rows("list")[-1] == ["Cedar", "1"]


def test_rejected_rows_leave_out_the_restricted_and_the_trail_names_the_rest(app, owner, desks, tmp_path):
    name = suspects.dossier(owner, "s47").person.name
    rows = [
        "2026-03-02,s48,s49,calls,",
        "never,s48,s49,calls,",
        "never,s47,s49,calls,",
        f"never,s49,x,calls,{name.upper()}",
    ]
    (file := tmp_path / "contacts.csv").write_text("\n".join(["time,a,b,channel,source", *rows]))
    number = imports.import_path(owner, file, skip_bad=True).id
    restriction.restrict(owner, "s47", "Contested.")
    users.add_user(owner, "mender", PASSWORD, ["analyst", "sources"])
    kept = Visitor(app, "mender").get(f"/imports/{number}/rejected/contacts").text.splitlines()
    assert [line.partition(',"line')[0] for line in kept[1:]] == [rows[1]]
    assert "imports.rejected_rows" in audit.page(owner, audit.TrailFilter(suspect="s48"))["use_case"]


def test_a_surname_by_itself_is_listed_after_an_erasure_and_blanked_where_the_supervisor_says(app, owner, desks):
    recording.enrol(owner, "q1", "invented", {"name": "Quillón Varrow"})
    for suspect, authority in (("q2", "as VARROW's lodger"), ("q3", "signed by Judge Varrow")):
        recording.enrol(owner, suspect, authority)
    recording.close(owner, "q2", reason="Varrow has moved out")
    supervisor = Visitor(app, "all")
    supervisor.post("/suspects/q1/erase", reason="Asked.", confirmation="q1")
    until_made(owner)
    assert 'href="/remnants"' in supervisor.get("/waiting").text
    page = supervisor.get("/remnants").text
    found = {remnant.excerpt: remnant.id for remnant in remnants.find(owner, "Quillón Varrow")}
    assert len(found) == 4  # two authorities, and the start and the end of the closing in the trail
    assert all(remnant in page for remnant in found.values())

    theirs = [remnant for excerpt, remnant in found.items() if "Judge" not in excerpt]
    assert supervisor.post("/remnants/blank", name="varrow", remnant=theirs).status_code == 303
    assert [suspects.dossier(owner, one).spells[0].authority for one in ("q2", "q3")] == [
        "as [erased]'s lodger",
        "signed by Judge Varrow",
    ]
    assert not [entry for entry in owner.trail.read() if "varrow" in entry.note.lower()]
    assert not [text for text in everything(owner) if "q1" in text]
    assert erasure.erase(desks["ann"], "q3", "Asked.").remnants == []
