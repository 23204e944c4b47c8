"""Contacts with strangers: dropped, kept, given to a suspect, and gone without trace."""

import csv
import io
import json
from pathlib import Path

import pytest

from forewarn.accounts.tables import metadata, outside_parties
from forewarn.casework.facts import drop
from forewarn.casework.outside import authority, questions
from forewarn.casework.views import observations, search
from forewarn.errors import NotFoundError
from tests.casework.facts.support import UNTIL, ask, contacts

# Numbers that Ofcom keeps for drama.
OWN, ANNE, BILL, CARL = "+447700900001", "+447700900111", "+447700900222", "+447700900333"
HEADER = "time,a,b,channel,amount,id\n"
EXPORT = f"""{HEADER}2025-01-07T09:00,07700 900001,p2,calls,1,
2025-01-07T10:00,07700 900001,07700 900111,calls,2,call-447700900111
2025-01-14T10:00,{ANNE},{OWN},calls,3,
2025-01-15T10:00,{ANNE},p2,calls,4,
2025-01-15T11:00,{OWN},{BILL},calls,5,
2025-01-16T10:00,{BILL},{CARL},calls,6,
2025-01-21T10:00,Withheld,{OWN},calls,7,
2025-01-21T11:00,,{OWN},calls,8,
2025-01-21T12:00,HSBC,{OWN},texts,1,
2025-01-21T13:00,{OWN},61000,texts,1,
"""
GARBLED = f"yesterday,{OWN},{BILL},calls,1,\n{CARL},2025-01-22,{OWN},calls,1,\nnever,p1,p2,calls,1,\n"
LISTED = [("p1", "p2", 1.0)]


@pytest.fixture
def load(load):
    load("identifiers", f"suspect,identifier\np1,{OWN}\n")
    return load


@pytest.fixture
def kept(run, load):
    """The export, as import 3."""
    run("outside", "enable", "--authority", "Notice 7", "--keep", "90d")
    return load("contacts", EXPORT, "--unlisted", "keep")


def traces(desk, *numbers):
    """The stores that hold any of the numbers, or the pseudonym of one beside its encrypted identifier."""
    properties = ask(desk.graph, "MATCH (n) RETURN properties(n) UNION ALL MATCH ()-[n]->() RETURN properties(n)")
    with desk.store.reading() as sql:
        tables = [sql.execute(table.select()).all() for table in metadata.sorted_tables]
    texts = {"graph": repr(properties), "SQL": repr(tables)}
    for folder in ("files", "logs"):
        paths = filter(Path.is_file, (desk.settings.home / folder).rglob("*"))
        texts |= {str(path): path.read_text(errors="replace") for path in paths}
    return [place for place, text in texts.items() if any(number[-9:] in text.replace(" ", "") for number in numbers)]


def held(desk):
    """The parties in the graph, which must be those whose identifier is in the SQL store."""
    parties = {party for (party,) in ask(desk.graph, "MATCH (n) WHERE n.party IS NOT NULL RETURN n.party")}
    with desk.store.reading() as sql:
        assert {row.party for row in sql.execute(outside_parties.select())} == parties
    return len(parties)


def table(result):
    return list(csv.DictReader(io.StringIO(result.out)))


def test_a_stranger_stops_an_import_unless_it_says_otherwise(load, desk):
    assert "unknown person" in load("contacts", EXPORT, code=1).err
    assert "only once a supervisor has allowed it" in load("contacts", EXPORT, "--unlisted", "keep", code=1).err
    assert contacts(desk.graph) == []


def test_drop_counts_strangers_and_keeps_nothing_of_them(run, load, desk):
    assert "3 of 13 rows bad" in load("contacts", EXPORT + GARBLED, "--unlisted", "drop", code=1).err
    assert "missing" in load("contacts", f"{HEADER}2025-01-07,p1,,calls,1,\n", "--unlisted", "drop", code=1).err

    result = load("contacts", EXPORT + GARBLED, "--unlisted", "drop", "--skip-bad")
    assert "contacts: 1 added, 3 rejected, 9 dropped" in result.out
    assert "Nothing changed" in load("contacts", EXPORT + GARBLED, "--unlisted", "drop", "--skip-bad").out
    assert not search.find(desk, "07700 900111").outside
    assert (contacts(desk.graph), held(desk), traces(desk, ANNE, BILL, CARL)) == (LISTED, 0, [])
    assert traces(desk, OWN) == ["graph"]
    rejected = (desk.settings.home / "files/rejected/contacts-3.csv").read_text()
    assert ("line 12, time" in rejected, "never,p1,p2" in rejected) == (True, True)

    run("undo", 3)
    assert ask(desk.graph, "MATCH (n:Unlisted) RETURN n") == []


def test_a_number_that_is_not_whole_is_no_outside_party(run, load, desk):
    def calls(*numbers):
        return HEADER + "".join(f"2025-01-07,{OWN},{number},calls,1,\n" for number in numbers)

    run("outside", "enable", "--authority", "Notice 7", "--keep", "90d")
    assert "2 of 2 rows bad" in load("contacts", calls("#REF!", "0770090011?"), "--unlisted", "keep", code=1).err
    load("contacts", calls("0770090XXXX", "07700 ***111", "447701000000", ANNE), "--unlisted", "keep")
    assert held(desk) == 1


def test_the_drop_folder_keeps_no_copy_of_the_strangers(load, desk):
    load("contacts", HEADER, "--unlisted", "drop", "--save-mapping", "carrier")
    (file := drop.drop_folder(desk.settings) / "carrier" / "week.csv").parent.mkdir()
    file.write_text(EXPORT)
    drop._take(desk, file, "carrier")
    assert (contacts(desk.graph), traces(desk, ANNE, BILL, CARL)) == (LISTED, [])


def test_the_timeline_counts_calls_with_strangers_once_however_often_they_come(cli, load, desk):
    load("contacts", EXPORT, "--unlisted", "drop")
    load("contacts", f"{EXPORT}2025-01-28,p1,{CARL},calls,1,\n", "--unlisted", "drop")
    cli("update", "--until", UNTIL)
    strands = {strand.stream: strand for strand in observations.timeline(desk, "p1").strands}
    assert (strands["calls"].counts, strands["calls"].unlisted) == ([1, 0, 0, 0], [1, 2, 2, 1])
    assert (strands["texts"].unlisted, strands["texts"].quiet) == ([0, 0, 2, 0], False)


def test_keep_holds_a_pseudonym_that_only_a_supervisor_can_open(run, load, kept, desk, tmp_path):
    assert "contacts: 1 added, 4 kept under a pseudonym, 5 dropped" in kept.out
    assert "4 already kept" in load("contacts", EXPORT, "--unlisted", "keep").out
    (shared,) = table(run("outside", "shared", "--format", "csv"))
    assert (shared["suspects"], shared["contacts"]) == ("p1;p2", "3")
    assert [found.party for found in search.find(desk, "0770 0900 111").outside] == [shared["party"]]
    assert run("outside", "reveal", shared["party"], "--reason", "is it 07700900111?").out == f"{ANNE}\n"
    assert f"party: {shared['party']}; reason: is it [erased]?" in [entry.note for entry in desk.trail.read()]
    assert (contacts(desk.graph), held(desk), traces(desk, ANNE, BILL, CARL)) == (LISTED, 2, [])
    assert len(json.loads(run("report", "p1").out)["facts"]["OutsideContact"]) == 3

    load("contacts", f"{HEADER}2025-01-15T11:00,{OWN},{BILL},calls,5,\n", "--unlisted", "keep")
    run("undo", 3)
    assert (questions.holdings(desk).contacts, held(desk)) == (1, 1)


def test_parties_expire_and_leave_only_counts(run, kept, desk):
    before = ask(desk.graph, "MATCH (n:Unlisted) RETURN sum(n.count)")
    run("outside", "enable", "--authority", "Notice 8", "--keep", "900d")
    assert ask(desk.graph, "MATCH (n:OutsideContact) WHERE n.expires > datetime() + duration('P90D') RETURN n") == []
    ask(desk.graph, "MATCH (n:OutsideContact) SET n.expires = n.expires - duration('P90D')")
    assert questions.holdings(desk).parties == 0
    authority.on_schedule(desk)
    assert (held(desk), ask(desk.graph, "MATCH (n:Unlisted) RETURN sum(n.count)")) == (0, before)
    keys = {key for (key,) in ask(desk.graph, "MATCH (n:Unlisted) UNWIND keys(n) AS key RETURN key")}
    assert keys == {"at", "suspect", "given", "channel", "count", "imports"}


def test_disabling_stops_keeping_and_deletes_only_when_asked(run, load, kept, desk):
    run("outside", "disable")
    load("contacts", EXPORT, "--unlisted", "keep", code=1)
    assert held(desk) == 2
    run("outside", "disable", "--delete")
    assert held(desk) == 0


@pytest.mark.parametrize("expired", [False, True])
def test_giving_a_number_to_a_suspect_moves_its_contacts_and_can_be_undone(run, load, kept, desk, expired):
    party = questions.find(desk, ANNE).party
    load("contacts", f"{HEADER}2025-01-15T10:00,p3,p2,calls,4,\n")  # the same call, from p3's own records
    run("outside", "give", party, "p3", "--reason", "seen with it", "--from", "2025-01-10")
    assert contacts(desk.graph) == [*LISTED, ("p3", "p1", 3.0), ("p3", "p2", 4.0)]
    assert questions.one(desk, party)[0].contacts == 1  # from before it was theirs

    if expired:
        run("outside", "disable", "--delete")
    run("undo", 5)
    assert (contacts(desk.graph), traces(desk, ANNE)) == ([*LISTED, ("p3", "p2", 4.0)], [])
    assert held(desk) == (0 if expired else 2)
    if not expired:
        assert questions.one(desk, party)[1].select("suspect", "outgoing", "amount").rows() == [
            ("p1", False, 3.0),
            ("p1", True, 2.0),
        ]


def test_enrolling_a_party_takes_over_only_the_spell_and_can_be_undone(run, kept, desk, tmp_path):
    (folder := tmp_path / "new").mkdir()
    (folder / "suspects.csv").write_text("id,opened,authority\np5,2025-01-13,Warrant 5\n")
    (folder / "identifiers.csv").write_text(f"suspect,identifier\np5,{ANNE}\n")
    run("import", folder)
    assert contacts(desk.graph) == [*LISTED, ("p5", "p1", 3.0), ("p5", "p2", 4.0)]
    run("undo", 4)
    assert (contacts(desk.graph), questions.find(desk, ANNE).contacts, traces(desk, ANNE)) == (LISTED, 3, [])

    run("import", folder)
    run("undo", 3)
    assert (contacts(desk.graph), held(desk)) == ([], 0)


def test_outside_contacts_follow_a_merge_and_end_with_the_spell(run, kept, desk):
    run("merge", "p2", "--into", "p4", "--reason", "one person")
    assert questions.find(desk, ANNE).suspects == ["p1", "p4"]
    run("unmerge", "p2")
    assert questions.find(desk, ANNE).suspects == ["p1", "p2"]
    run("close", "p1", "--at", "2025-01-10")
    assert (questions.find(desk, ANNE).contacts, held(desk)) == (2, 1)


def test_restriction_and_erasure_cover_outside_contacts(run, kept, desk):
    run("restrict", "p1", "--reason", "contested")
    assert (questions.find(desk, ANNE).suspects, questions.shared(desk).height) == (["p2"], 0)
    with pytest.raises(NotFoundError):
        questions.find(desk, BILL)
    run("erase", "p1", "--reason", "listed in error", "--yes")
    assert (held(desk), ask(desk.graph, "MATCH (n:Unlisted) RETURN n.suspect")) == (1, [("p2",)])

    assert "1  outside contacts" in run("erase", "07700 900111", "--reason", f"{ANNE} asked", "--yes").out
    assert (held(desk), traces(desk, ANNE, BILL)) == (0, [])
    assert "There is no suspect" in run("erase", ANNE, "--reason", "again", "--yes", code=1).err


def test_retention_takes_outside_contacts_too(cli, kept, desk):
    cli("update", "--until", "2025-04-14")  # 14 slices, of which 12 must stay
    assert "4  outside contacts" in cli("retention", "run", "--keep", "1d", "--yes").out
    assert (held(desk), ask(desk.graph, "MATCH (n:Unlisted) RETURN sum(n.count)")) == (0, [(4,)])
