"""Public files import as they are, by the options that docs/analyst/files.md shows."""

import shlex

import pytest

from tests.casework.facts.support import MODEL, ask, folder_of

ENROL = "--kind suspects --set opened=2004-01-05 --set authority=research --map id="
# The counts are those of the data's own notes.
SETS = {
    "copenhagen": (
        {"calls.csv": (2, 3), "sms.csv": (2, 3), "fb_friends.csv": (1, 2)},
        [
            (
                "calls.csv --kind contacts --origin 2013-03-03 --set channel=calls --skip-bad",
                "3,234 added, 366 rejected",
            ),
            ("sms.csv --kind contacts --origin 2013-03-03 --set channel=texts", "24,333 added"),
            ("fb_friends.csv --kind ties --set kind=social --skip-bad", "6,418 added, 11 rejected"),
        ],
    ),
    "collegemsg": (
        {"CollegeMsg.txt": (1, 2)},
        [("CollegeMsg.txt --kind contacts --set channel=texts", "59,835 added")],
    ),
    "workplace": (
        {"metadata_InVS13.dat": (1,)},
        [
            (
                "tij_InVS13.dat --kind contacts --map time=1 --map a=2 --map b=3 --origin 2013-06-24 "
                "--set channel=calls --set amount=20",
                "9,827 added",
            )
        ],
    ),
}
FIRST = {
    "copenhagen": ("370", "512", "2013-03-03T00:00:18Z"),
    "collegemsg": ("1", "2", "2004-04-15T14:56:01Z"),
    "workplace": ("492", "938", "2013-06-24T07:00:20Z"),
}


@pytest.mark.parametrize("name", SETS)
def test_imports_by_options_alone(run, graph, shared_data, tmp_path, monkeypatch, name):
    run("import", folder_of(tmp_path, MODEL.replace("2025-01-06", "2004-01-05")))
    monkeypatch.chdir(shared_data / name)
    people, files = SETS[name]
    for file, columns in people.items():
        for column in columns:
            run("import", file, *shlex.split(f"{ENROL}{column}"))
    for command, tally in files:
        assert f": {tally}\n" in run("import", *shlex.split(command)).out
    first = "MATCH (a)-[:SENT]->(c)-[:TO]->(b) RETURN a.id, b.id, toString(c.at) ORDER BY c.at LIMIT 1"
    assert ask(graph, first) == [FIRST[name]]
