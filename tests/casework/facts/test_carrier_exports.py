"""What the graph holds after exports that overlap, gatherings, and a sheet of people with their phones."""

import pytest

import forewarn
from forewarn.casework.facts import corrections, recording
from forewarn.casework.views import observations
from forewarn.errors import InputError
from tests.casework.facts.support import MODEL, SUSPECTS, UNTIL, ask, contacts, folder_of

STORED = "MATCH (c:Contact) RETURN c.channel, c.amount, c.source ORDER BY c.at"
HEADER = "Subscriber,Direction,Other party,Time,Type,Duration,Reference\n"
# The first call straddles the end of slice 1, by the two clocks.
OF_P1 = HEADER + (
    "p1,OUT,p2,2025-01-12 23:59:58,Voice,41,A1\n"
    "p1,IN,p2,2025-01-14 10:00:00,SMS,,A2\n"
    "p1,IN,p2,2025-01-14 10:00:03,SMS,,A3\n"
)
OF_P2 = HEADER + (
    "p2,IN,p1,2025-01-13 00:00:01,Voice,40,B1\n"
    "p2,OUT,p1,2025-01-14 10:00:02,SMS,,B2\n"
    "p2,OUT,p1,2025-01-14 10:00:05,SMS,,B3\n"
    "p2,OUT,p1,2025-01-14 10:00:08,SMS,,B4\n"
)


def test_a_call_seen_from_both_ends_is_one_call_with_both_sources(load, run, graph):
    load("contacts", OF_P1, "--set=source=Red")
    assert "1 added, 3 already stored" in load("contacts", OF_P2, "--set=source=Blue").out
    both = [("calls", 41, "Red; Blue"), *[("texts", 1, "Red; Blue")] * 2, ("texts", 1, "Blue")]
    assert ask(graph, STORED) == both
    assert "Nothing changed" in load("contacts", OF_P2, "--set=source=Blue").out
    run("undo", 3)
    assert ask(graph, STORED) == [("calls", 41, "Red"), *[("texts", 1, "Red")] * 2]
    again = load("contacts", OF_P2, "--set=source=Blue").out
    assert ask(graph, STORED) == both, again
    run("undo", 2)
    assert [source for *_, source in ask(graph, STORED)] == ["Blue"] * 4
    assert ask(graph, "MATCH (s:Source) RETURN s.source, s.records") == [("Blue", 4)]


def test_texts_seconds_apart_from_one_witness_stay_apart(load, graph):
    for second in (0, 3):
        load("contacts", f"time,a,b,channel\n2025-01-14 10:00:0{second},p1,p2,texts")
        load("contacts", HEADER + f"p3,OUT,p4,2025-01-14 10:00:0{second},Voice,30,")
    assert len(contacts(graph)) == 4


def test_a_gathering_is_shown_and_retracted_as_one(load, desk, graph):
    at = {"time": "2025-01-14 10:00", "channel": "texts"}
    recording.record(desk, "contacts", at | {"participants": "p1\np2\np3\np4"})
    recording.record(desk, "contacts", at | {"time": "2025-01-14 11:00", "a": "p2", "b": "p1", "cc": "p3"})
    group_text, gathering = observations.recent(desk, "p1").items
    assert (gathering.parties, group_text.parties) == (["p1", "p2", "p3", "p4"], ["p1", "p2", "p3"])
    corrections.retract(desk, "p1", gathering.number, "It never took place.")
    assert contacts(graph) == [("p2", "p1", 1), ("p2", "p3", 1)]
    assert [seen.withdrawn for seen in observations.recent(desk, "p4").items] == ["retracted"]
    corrections.reinstate(desk, "p1", gathering.number)
    assert sorted(ask(graph, "MATCH (c:Contact) RETURN c.share")) == [(1 / 3,)] * 6 + [(1 / 2,)] * 2


def test_a_gathering_gives_each_person_one_contact_in_all(tmp_path):
    def weights(contacts):
        ties = forewarn.assess(folder_of(tmp_path, suspects=SUSPECTS, contacts=contacts), UNTIL).ties
        return ties.filter(slice=1)["alpha"].to_list()

    # With no prior, alpha is the slice's summary: a third of a text, and a third of 90 seconds.
    assert weights("time,participants,channel\n2025-01-07,p1;p2;p3;p4,texts") == pytest.approx([1 / 3] * 6)
    assert weights("time,participants,channel,amount\n2025-01-07,p1;p2;p3;p4,calls,90") == pytest.approx([30] * 6)


def test_one_bad_recipient_keeps_the_whole_row_out(load, graph):
    result = load("contacts", "time,from,to,channel\n2025-01-07,p1,p2;p9,texts\n2025-01-08,p1,p3,texts", "--skip-bad")
    assert "1 of 2 rows bad" in result.err
    assert contacts(graph) == [("p1", "p3", 1)]


PEOPLE = """id,opened,authority,Mobile,Phone 2,E-mail
p1,2025-01-06,W,07700 900101; 07700 900111,,One@example.org
p2,2025-01-06,W,unknown,+447700900102,
p3,2025-01-06,W,,,
"""
HELD = "MATCH (s)-[:USES]->(i) RETURN s.id, i.identifier ORDER BY s.id, i.identifier"


def test_one_sheet_enrols_people_with_their_phones(run, graph, desk, tmp_path):
    calls = "time,from,to,channel\n2025-01-07,7700900111.0,Two <sip:+447700900102@example.org>,calls"
    more = "suspect,identifier\np3,ACC-3"
    run("import", folder_of(tmp_path, MODEL, suspects=PEOPLE, identifiers=more, contacts=calls))
    own = [("p1", "+447700900101"), ("p1", "+447700900111"), ("p1", "one@example.org"), ("p2", "+447700900102")]
    assert ask(graph, HELD) == [*own, ("p3", "ACC-3")]
    assert contacts(graph) == [("p1", "p2", 1)]

    with pytest.raises(InputError, match="two suspects hold"):
        recording.enrol(desk, "p4", "W", {"identifiers": "07700 900101"})
    recording.enrol(desk, "p4", "W", {"identifiers": "07700 900104\r\nfour"})
    assert ask(graph, HELD)[-2:] == [("p4", "+447700900104"), ("p4", "four")]
