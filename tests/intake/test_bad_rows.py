import pytest

from forewarn.errors import InputError
from forewarn.intake import read_case
from forewarn.intake.parse.people import canonical
from tests.casework.facts.support import SUSPECTS, folder_of

CONTACTS = """time,a,b,channel,amount
2025-01-07,p1,p2,calls,3
2025-01-07,p1,p2,fax,1

2025-01-07,p1,p2,calls,-1
2025-01-07,p1,p2,calls,inf
2025-01-07,07700 900123,+447700900123,calls,1
2024-12-31,p1,p2,calls,1
2999-01-01,p1,p2,calls,1
2025-02-30,p1,p2,calls,1
2025-01-08,p1,p2,telex,1
"""


def test_bad_rows_are_summed_up_by_cause(preview):
    refused = preview(CONTACTS, code=1)
    assert not refused.out
    for phrase in [
        "8 of 9 rows bad",
        "column channel: unknown channel. Use one of the model's: calls, texts.\n    2 rows: line 3 ('fax'), line 11",
        "negative number. Write 0 or more.\n    1 row: line 5 ('-1')",
        "line 6 ('inf')",
        "with oneself). Check both.\n    1 row: line 7",
        "before the model's start",
        "in the future",
        "line 10 ('2025-02-30')",
    ]:
        assert phrase in refused.err
    skipped = preview(CONTACTS, "--skip-bad")
    assert skipped.column("amount") == ["3.0"]
    assert "Warning" in skipped.err
    assert "line 5 ('-1')" in skipped.err


@pytest.mark.parametrize(
    ("kind", "text", "phrase"),
    [
        ("suspects", "id,opened,authority\np1,2025-01-06,", "column authority: a value is missing"),
        ("suspects", "id,opened,authority\np;1,2025-01-06,W", "semicolon"),
        ("suspects", "id,opened,authority,closed\np1,2025-02-06,W,2025-02-05", "not after `opened`"),
        ("suspects", "id,opened,authority\np1,2025-01-06,W\np1,2025-02-06,W", "overlaps another spell"),
        ("suspects", "id,opened,authority\np1,2025-01-06,W\np1,2025-01-06,X", "another row says something else"),
        ("suspects", "id,opened,authority,prior_Calm,prior_Preparing\np1,2025-01-06,W,.5,.4", "sum to 1"),
        ("suspects", "id,opened,authority,prior_Angry\np1,2025-01-06,W,1", "state that the suspect's profile lacks"),
        ("suspects", "id,opened,authority,profile\np1,2025-01-06,W,other", "unknown profile"),
        ("identifiers", "suspect,identifier\np1,07700 900123\np2,+44 7700 900123", "two suspects hold"),
        ("identifiers", "suspect,identifier\np1,p2", "the id of another suspect"),
        ("ties", "a,b,kind\np1,p2,kinship\np2,p1,social", "another row says something else"),
        ("ties", "a,b,kind\np1,p2,rivals", "unknown kind of tie"),
        ("ties", "a,b,kind,alpha\np1,p2,social,2", "both alpha and beta"),
        ("ties", "a,b,kind,discount\np1,p2,social,1.2", "at most 1"),
        ("contacts", "time,a,b,channel\n2025-01-07,p1,P2,calls", "column b: unknown person"),
        ("activities", "time,suspect,observable\n2025-01-07,p1,calls", "unknown observable"),
        ("judgements", "time,suspect,task,ratio\n2025-01-07,p1,reconnoitre,0", "certainty"),
        ("coverage", "stream,status,from\ncalls,down,2025-01-07", "`monitored` or `outage`"),
        ("coverage", "stream,status,from,other\ncalls,outage,2025-01-07,p1", "needs a suspect"),
        ("coverage", "stream,status,from,suspect,other\nsite_visit,outage,2025-01-07,p1,p2", "one suspect"),
    ],
)
def test_a_case_with_a_bad_row_is_refused(tmp_path, kind, text, phrase):
    with pytest.raises(InputError, match=rf"{kind}\.csv") as refusal:
        read_case(folder_of(tmp_path, **{"suspects": SUSPECTS, kind: text}))
    assert phrase in str(refusal.value)


@pytest.mark.parametrize(
    "spelling",
    ["07700 900123", "(07700) 900-123", "+44 (0)7700 900123", "0044 7700 900123", "447700900123", "7700900123"],
)
def test_spellings_of_one_phone_number_match(spelling):
    assert canonical(spelling, "GB") == "+447700900123"


@pytest.mark.parametrize("other", ["007", "192.168.100.200", "GB29NWBK60161331926819", "900123"])
def test_what_is_no_phone_number_stays_as_it_is(other):
    assert canonical(other, "GB") == other


HANDED_ON = "suspect,identifier,from,to\np1,+447700900123,,2025-01-10\np2,07700900123,2025-01-11,2025-01-20\n"


def test_an_identifier_stands_for_whoever_held_it_then(tmp_path):
    calls = "time,a,b,channel\n2025-01-10T23:59,07700 900123,p3,calls\n2025-01-11,07700 900123,p3,calls\n"
    _, facts = read_case(folder_of(tmp_path, suspects=SUSPECTS, identifiers=HANDED_ON, contacts=calls))
    assert facts.contacts["a"].to_list() == ["p1", "p2"]
    with pytest.raises(InputError, match=r"nobody held this identifier at that time.*\n.*line 4"):
        read_case(folder_of(tmp_path, contacts=calls + "2025-01-21,07700 900123,p3,calls"))


def test_a_name_that_could_be_either_of_two_is_never_guessed(tmp_path):
    with pytest.raises(InputError, match="stands for two suspects"):
        read_case(folder_of(tmp_path, suspects=SUSPECTS, identifiers=HANDED_ON, ties="a,b,kind\n07700900123,p3,social"))


def test_what_lies_outside_a_spell_is_left_out_with_a_warning(tmp_path):
    spells = "id,opened,authority,closed\np1,2025-01-07T12:00,W,2025-01-09\n"
    times = ["2025-01-07T11:59", "2025-01-07T12:00", "2025-01-09T23:59", "2025-01-10"]
    acts = "time,suspect,observable,id\n" + "".join(f"{time},p1,site_visit,{n}\n" for n, time in enumerate(times))
    warnings = []
    _, facts = read_case(folder_of(tmp_path, suspects=spells, activities=acts, activity=acts), warn=warnings.append)
    assert facts.activities["id"].to_list() == ["1", "2"]
    assert "activity.csv is left out" in warnings[0]
    assert "left out 2 rows (the first on line 2) from outside" in warnings[1]
