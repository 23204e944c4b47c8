import csv
import io
import random
import tomllib

import pytest

from forewarn.casework.facts import corrections, imports, recording
from forewarn.casework.modelling import rank_preview
from forewarn.casework.running import runs
from forewarn.casework.views import observations
from tests.cases import assert_agrees, random_case, write_case
from tests.casework.facts.support import MODEL, SUSPECTS, UNTIL, ask, calls, census, contacts, exports, folder_of
from tests.reference import Reference


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_retraction_outlives_a_later_extract(load, run, graph):
    load("contacts", calls("p1 p2 1", "p1 p2 2"))
    (wrong,) = (
        row["number"] for row in rows_of(run("observations", "p2", "--format=csv").out) if row["amount"] == "2.0"
    )
    run("retract", "p2", wrong, "--reason=misheard")
    assert "had been retracted" in load("contacts", calls("p1 p2 2", "p1 p2 3")).err
    assert contacts(graph) == [("p1", "p2", 1), ("p1", "p2", 3)]
    assert "has no observation" in run("reinstate", "p3", wrong, code=1).err
    run("reinstate", "p1", wrong)
    assert [amount for *_, amount in contacts(graph)] == [1, 2, 3]


def test_observations_follow_a_changed_identifier(load, run, graph):
    load("identifiers", "suspect,identifier\np1,+447700900123")
    load("contacts", calls("07700900123 p3 1 7", "p3 07700900123 2 20", "p1 p3 3 20"))
    assert "two suspects hold" in load("identifiers", "suspect,identifier\np2,07700900123", code=1).err
    run("correct", "identifiers", "suspect=p1", "identifier=07700 900123", "--set=to=2025-01-10")
    assert contacts(graph) == [("p1", "p3", 1), ("p1", "p3", 3)]
    load("identifiers", "suspect,identifier,from\np2,07700900123,2025-01-11")
    assert contacts(graph) == [("p1", "p3", 1), ("p1", "p3", 3), ("p3", "p2", 2)]
    assert "would hold one identifier" in run("undo", 4, code=1).err
    run("undo", 5)
    run("undo", 4)
    assert contacts(graph) == [("p1", "p3", 1), ("p1", "p3", 3), ("p3", "p1", 2)]


def test_observations_follow_a_changed_spell(load, run, graph):
    load("contacts", calls("p1 p2 1 7", "p1 p2 2 15", "p1 p2 3 25"))
    assert "still on the list" in run("reopen", "p2", "--authority=W", code=1).err
    run("close", "p2", "--at=2025-01-10")
    assert "overlap" in run("reopen", "p2", "--authority=Warrant 2", "--set=opened=2025-01-09", code=1).err
    run("reopen", "p2", "--authority=W", "--set=opened=2025-01-20")
    assert [amount for *_, amount in contacts(graph)] == [1, 3]
    assert "would overlap" in run("undo", 3, code=1).err
    load("suspects", "id,opened,authority\np2,2025-01-12,W")
    assert [amount for *_, amount in contacts(graph)] == [1, 2, 3]
    assert "overlaps a stored spell" in load("suspects", "id,opened,authority\np1,2025-01-12,Other", code=1).err
    assert "only spell" in run("correct", "suspects", "id=p1", "--remove", code=1).err
    assert "enrolled before" in run("enrol", "p1", "--authority=W", code=1).err
    assert "authority: a value is missing" in run("enrol", "p9", "--authority= ", code=1).err


TWO_RECORDS = {
    "suspects": SUSPECTS + "p0,2025-01-08,Warrant 0\n",
    "ties": "a,b,kind\np0,p1,kinship\np0,p4,social\n",
    "cells": "cell,suspect\nc,p0\nc,p2\n",
    "coverage": "stream,status,from,to,suspect,other\ntexts,outage,2025-01-14,2025-01-18,p0,p2\n",
    "activities": "time,suspect,observable\n2025-01-09,p0,site_visit\n2025-01-16,p4,site_visit\n",
    "contacts": calls("p0 p2 4 9", "p2 p4 1 15", "p0 p4 9 9"),
}
ONE_PERSON = {
    "suspects": SUSPECTS,
    "ties": "a,b,kind\np1,p4,kinship\n",
    "contacts": calls("p4 p2 4 9", "p2 p4 1 15"),
} | {kind: TWO_RECORDS[kind].replace("p0", "p4") for kind in ("cells", "coverage", "activities")}


@pytest.mark.drill
def test_a_merge_gives_the_numbers_of_one_person_and_can_be_undone(cli, graph, tmp_path):
    two, one = folder_of(tmp_path / "two", **TWO_RECORDS), folder_of(tmp_path / "one", **ONE_PERSON)
    cli("import", two)
    facts = census(graph)
    cli("merge", "p0", "--into=p4")
    cli("unmerge", "p0")
    assert census(graph) == facts

    cli("update", "--until", UNTIL)
    cli("merge", "p0", "--into=p4")
    cli("update", "--until", UNTIL)
    assert_agrees(Reference(one, 4), **exports(cli))
    assert "Unmerge first" in cli("undo", 1, code=1).err

    cli("record", "contacts", "time=2025-01-22", "a=p0", "b=p3", "channel=calls")
    assert ("p4", "p3", 1) in contacts(graph)
    cli("unmerge", "p0")
    cli("update", "--until", UNTIL)
    folder_of(two, contacts=TWO_RECORDS["contacts"] + "2025-01-22,p0,p3,calls,1\n")
    assert_agrees(Reference(two, 4), **exports(cli))


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.drill
def test_any_order_of_changes_ends_with_the_numbers_of_one_clean_import(cli, desk, tmp_path, seed):
    """Overlapping extracts of the truth, and false files and rows that are taken back, amid updates."""
    rng, case = random.Random(seed), random_case(tmp_path / "truth", seed, slices=8)
    truth = {path.stem: rows_of(path.read_text()) for path in sorted(case.folder.glob("*.csv"))}
    truth["contacts"] += rng.sample(truth["contacts"], 20)
    write_case(case.folder, tomllib.loads((case.folder / "model.toml").read_text()), 8, contacts=truth["contacts"])
    steady = [row["id"] for row in truth["suspects"][:4]]

    def load(kind, rows):
        folder = write_case(tmp_path / "extract", {}, 0, **{kind: rows}).folder
        return imports.import_path(desk, folder / f"{kind}.csv").id

    def extracts(kind):
        # Identical rows travel together, as they do in extracts by period.
        fates = {tuple(row.values()): rng.choice([{0}, {1}, {0, 1}]) for row in truth[kind]}
        return [[row for row in truth[kind] if part in fates[tuple(row.values())]] for part in (0, 1)]

    def true_file(kind, rows):
        yield load(kind, rows)

    def false_file(kind, rows):
        import_id = load(kind, rows)
        yield
        yield imports.undo_import(desk, import_id)

    def false_row():
        row = rng.choice(truth["contacts"]) | {"a": steady[0], "b": rng.choice(steady[1:]), "amount": 77.7}
        number = recording.record(desk, "contacts", row).id
        yield
        listed = observations.table(desk, steady[0], 10_000)
        yield corrections.retract(desk, steady[0], listed.filter(**{"import": number})["number"].item(), "false")

    def false_merge():
        corrections.merge(desk, "twin", steady[1])
        yield
        yield corrections.unmerge(desk, "twin")

    def updates():
        for number in sorted(rng.choices(range(3, 9), k=3)):
            yield runs.update(desk, case.end_of(number))

    cli("model", "set", case.folder / "model.toml")
    load("suspects", truth["suspects"])
    twin = load("suspects", [truth["suspects"][0] | {"id": "twin"}])
    stories = [updates(), false_row(), false_merge()]
    stories += [true_file(kind, rows) for kind in ("contacts", "activities", "coverage") for rows in extracts(kind)]
    stories += [true_file(kind, truth[kind]) for kind in ("ties", "cells", "judgements")]
    stories += [
        false_file(
            "contacts", [row | {"amount": rng.choice([row["amount"], 5.55])} for row in extracts("contacts")[0]]
        ),
        false_file("activities", [row | {"suspect": steady[2]} for row in truth["activities"][:9]]),
        false_file("ties", [row | {"alpha": 9, "beta": 1} for row in truth["ties"][:4]]),
        false_file("coverage", [row | {"to": ""} for row in rng.sample(truth["coverage"], 9)]),
        false_file("cells", [{"cell": cell, "suspect": who} for cell in ("broken", "false") for who in steady]),
    ]
    while stories:
        story = rng.choice(stories)
        if next(story, StopIteration) is StopIteration:
            stories.remove(story)

    closing = recording.close(desk, steady[3], str(case.end_of(3))).id
    runs.update(desk, case.until)
    imports.undo_import(desk, closing)
    imports.undo_import(desk, twin)
    runs.update(desk, case.until)
    assert_agrees(case.reference(), **exports(cli))


SCORED = {
    "tie": "MATCH (a)-[n:TIE]->(b) WITH n, a.id + ' ' + b.id AS name",
    "suspect": "MATCH (n:Suspect) WITH n, n.id AS name",
    "assessment": "MATCH (n:Assessment) WITH n, n.suspect + ' ' + n.slice AS name",
    "cell": "MATCH (n:CellAssessment) WITH n, n.cell + ' ' + n.slice AS name",
}


def test_correcting_one_contact_rewrites_that_tie_and_its_cells_and_nothing_else(cli, graph, tmp_path):
    people = [f"s{n:03}" for n in range(400)]
    ring = [f"{a} {people[(n + step) % 400]} {step} {7 * step}" for n, a in enumerate(people) for step in (1, 2, 3)]
    members = {"both": people[:3], "both too": people[:2] + people[9:10], "one end": people[1:4], "far": people[50:53]}
    folder = folder_of(
        tmp_path,
        suspects="id,opened,authority\n" + "".join(f"{who},2025-01-06,W\n" for who in people),
        cells="cell,suspect\n" + "".join(f"{cell},{who}\n" for cell in members for who in members[cell]),
        contacts=calls(*ring, "s000 s001 50 21"),
    )
    cli("import", folder)
    cli("update", "--until", UNTIL)

    # A rewrite with the same value would not show, so spoil a score of everything, and see what comes right.
    score = {"tie": "p_active", "suspect": "threat", "assessment": "threat", "cell": "m5"}
    for what, match in SCORED.items():
        ask(graph, f"{match} SET n.{score[what]} = -1.0")
    (wrong,) = ask(graph, "MATCH (c:Contact {amount: 50.0}) RETURN c.number")
    cli("retract", "s000", *wrong, "--reason=misheard")
    cli("update", "--until", UNTIL)

    rewritten = {
        what: sorted(name for (name,) in ask(graph, f"{match} WHERE n.{score[what]} >= 0 RETURN name"))
        for what, match in SCORED.items()
    }
    cells = ["both 3", "both 4", "both too 3", "both too 4"]
    assert rewritten == {"tie": ["s000 s001"], "suspect": [], "assessment": [], "cell": cells}
    # One call of 1 in the first of four slices, discounted three times.
    ((alpha,),) = ask(graph, "MATCH ({id: 's000'})-[t:TIE]->({id: 's001'}) RETURN t.alpha")
    assert alpha == pytest.approx(0.7**3)


@pytest.mark.parametrize("length", ["1w", "2w"])
@pytest.mark.drill
def test_a_new_model_first_shows_whose_rank_it_changes(cli, desk, tmp_path, length):
    files = {
        "suspects": SUSPECTS,
        "activities": "time,suspect,observable\n2025-01-28,p1,site_visit\n2025-01-28,p2,rented_vehicle\n",
        "cells": "cell,suspect\nx,p1\nx,p3\ny,p2\ny,p4\n",
        "contacts": calls("p1 p3 5 28", "p2 p4 5 28"),
    }
    cli("import", folder_of(tmp_path / "old", **files))
    cli("update", "--until", UNTIL)
    text = MODEL.replace("reconnoitre = 0.7, transport = 0.2", "reconnoitre = 0.2, transport = 0.7").replace(
        "1w", length
    )
    new, last = folder_of(tmp_path / "new", text, **files), {"1w": 4, "2w": 2}[length]
    expected = Reference(new, last)

    changes = rank_preview.rank_changes(desk, text)
    assert changes.suspects.select("id", "rank", "new_rank").rows() == [("p2", 2, 1), ("p1", 1, 2)]
    assert changes.cells.select("id", "rank", "new_rank").rows() == [("y", 2, 1), ("x", 1, 2)]
    for found, rows, key, column in (
        (changes.suspects, expected.suspects, "id", "threat"),
        (changes.cells, expected.cells, "cell", "phi1"),
    ):
        scores = {row[key]: row[column] for row in rows if row["slice"] == last}
        assert found["new_score"].to_list() == pytest.approx([scores[name] for name in found["id"]])

    assert "p2: rank 2 to 1" in cli("model", "set", new / "model.toml", "--dry-run").out
    assert cli("model", "show").out == MODEL
    assert "p2: rank 2 to 1" in cli("import", new).err
    cli("update", "--until", UNTIL)
    found = exports(cli)
    assert_agrees(expected, **found)
    assert {row["version"] for rows in found.values() for row in rows} == {"2"}
