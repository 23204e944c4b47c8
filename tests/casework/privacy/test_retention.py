import csv
from datetime import UTC, datetime, timedelta

import pytest

from forewarn.casework.access import Desk
from forewarn.casework.facts import imports
from forewarn.casework.privacy import erasure, restriction, retention, scrub
from forewarn.casework.running import runs
from forewarn.errors import InputError
from forewarn.graph.store import read_store
from tests.cases import assert_agrees, random_case
from tests.casework.privacy.support import ask, assert_same, everything, load, numbers, rewrite
from tests.services import empty, wait_until

DAY = timedelta(days=1)
pytestmark = pytest.mark.usefixtures("services")


def since(desk, number):
    """The period that lets every slice up to this one expire."""
    return datetime.now(UTC) - read_store(desk.graph).model.calendar.ends(number) - timedelta(minutes=30)


def steady_member(case):
    with (case.folder / "cells.csv").open(encoding="utf-8") as file:
        return next(row["suspect"] for row in csv.DictReader(file) if row["cell"] == "steady" and not row.get("from"))


def observed_slices(desk):
    """But for the one channel whose next slice needs them."""
    query = "MATCH (o:Observation) WHERE o.channel IS NULL OR o.channel <> 'by_difference' RETURN DISTINCT o.slice"
    return {number for (number,) in ask(desk, query)}


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.drill
def test_no_posterior_moves_now_in_the_next_slice_or_in_a_replay(desk, tmp_path, seed):
    case = random_case(tmp_path, seed)
    load(desk, case)
    expected = numbers(desk, since=13)
    empty(desk.settings)
    load(desk, case, 13)
    before = numbers(desk, history=False)

    retention.apply(desk, since(desk, 3))
    horizon = retention.apply(desk, DAY).horizon
    assert horizon == 13 - read_store(desk.graph).model.candidates.window
    assert min(observed_slices(desk)) == horizon + 1
    assert ask(desk, "MATCH (a:Assessment|CellAssessment) RETURN min(a.slice)") == [[horizon]]
    assert_same(numbers(desk, history=False), before)

    runs.update(desk, case.until)
    assert_same(numbers(desk, since=13), expected)
    desk.graph.run("marks/everything")
    runs.update(desk, case.until)
    assert_same(numbers(desk, since=13), expected)

    reference, found = case.reference(), numbers(desk)
    for kind in found:
        setattr(reference, kind, [row for row in getattr(reference, kind) if row["slice"] > horizon])
    assert_agrees(reference, **found)


@pytest.mark.drill
def test_a_dry_run_deletes_nothing_and_foretells_the_real_one(cli, desk, tmp_path):
    case = random_case(tmp_path, 0)
    rewrite(case, lambda kind, row: row | {"name": f"Invented {row['id']}"} if kind == "suspects" else row)
    load(desk, case)
    lapsed = tmp_path / "lapsed" / "suspects.csv"
    lapsed.parent.mkdir()
    lapsed.write_text("id,name,opened,closed,authority\ngone,Quillon Varro,2025-03-01,2025-03-25,invented\n")
    imports.import_path(desk, lapsed)
    runs.update(desk, case.until)
    stored = everything(desk)

    assert "No retention period" in cli("retention", "run", "--dry-run", code=1).err
    assert "in days or weeks" in cli("retention", "set", "24m", code=1).err
    cli("retention", "run", "--keep", "1d", input="n\n", code=1)
    dry = cli("retention", "run", "--keep", "1d", "--dry-run")
    assert everything(desk) == stored
    assert "candidates.window" in dry.err
    assert dry.out.splitlines()[-1].strip() == "gone"

    real = cli("retention", "run", "--keep", "1d", "--yes").out
    assert real.splitlines()[1:] == dry.out.splitlines()[1:-1]
    assert not [text for text in everything(desk) if "Varro" in text or '"gone"' in text]

    # The files that brought the case bring nothing back.
    count = len(observed_slices(desk)), ask(desk, "MATCH (n:Coverage|Suspect) RETURN count(n)")
    cli("import", case.folder)
    assert (len(observed_slices(desk)), ask(desk, "MATCH (n:Coverage|Suspect) RETURN count(n)")) == count


@pytest.mark.drill
def test_the_schedule_applies_it_and_finishes_one_that_was_cut_short(desk, tmp_path, monkeypatch):
    case = random_case(tmp_path, 0)
    load(desk, case)
    retention.set_policy(desk, since(desk, 5))
    with monkeypatch.context() as patch:
        patch.setattr(scrub, "in_batches", lambda *_, **__: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            retention.apply(desk)
    assert (retention.policy(desk).horizon, min(observed_slices(desk))) == (5, 1)

    # With this delay the schedule has no slice to add.
    runs.schedule(desk, since(desk, 14))
    wait_until(lambda: desk.graph.row("retention/policy")["swept"] == 5, "beat to apply retention")
    runs.schedule(desk, None)
    assert min(observed_slices(desk)) == 6

    entries = len(list(desk.trail.read()))
    retention.on_schedule(Desk.system(desk.settings))
    assert not [entry for entry in list(desk.trail.read())[entries:] if entry.outcome == "begun"]


@pytest.mark.drill
def test_a_restricted_person_is_held_back_and_returns_with_their_past(desk, tmp_path):
    case = random_case(tmp_path, 1)
    load(desk, case)
    suspect, expected = steady_member(case), numbers(desk, since=14)
    theirs = "RETURN COUNT { (:Suspect {id: $id})--(:Observation) }"
    held = ask(desk, theirs, id=suspect)

    restriction.restrict(desk, suspect, "a complaint")
    retention.apply(desk, DAY)
    assert ask(desk, theirs, id=suspect) == held
    restriction.lift(desk, suspect, "dismissed")
    found = numbers(desk, since=14)
    assert_same(found, {kind: expected[kind] for kind in ("ties", "suspects")})

    retention.set_policy(desk, DAY)
    retention.on_schedule(desk)
    assert ask(desk, theirs, id=suspect) < held


def test_an_erasure_behind_the_horizon_restarts_the_cells_from_their_other_members(desk, tmp_path):
    case = random_case(tmp_path, 0)
    load(desk, case)
    suspect = steady_member(case)
    horizon = retention.apply(desk, DAY).horizon
    erasure.erase(desk, suspect, "no grounds")

    # The same as cells that were declared, without that person, when the horizon ended.
    named = {
        row["cell"]
        for row in csv.DictReader((tmp_path / "cells.csv").open(encoding="utf-8"))
        if row["suspect"] == suspect
    }
    calendar = read_store(desk.graph).model.calendar

    def as_never_held(kind, row):
        if suspect in map(row.get, ("id", "suspect", "other", "a", "b")):
            return None
        late = row.get("from") and calendar.moment(row["from"]) > calendar.ends(horizon)
        restarted = kind == "cells" and row["cell"] in named and not late
        return row | {"from": calendar.ends(horizon).isoformat()} if restarted else row

    rewrite(case, as_never_held)
    reference, found = case.reference(), numbers(desk)
    for kind in found:
        setattr(reference, kind, [row for row in getattr(reference, kind) if row["slice"] > horizon])
    assert_agrees(reference, **found)
    assert not [text for text in everything(desk) if f'"{suspect}"' in text]


def test_a_period_is_needed(desk):
    with pytest.raises(InputError, match="1 to"):
        retention.set_policy(desk, timedelta())
