"""The product against the loop-by-loop reference, on seeded random cases."""

import itertools
import random

import polars as pl
import pytest

import forewarn
from forewarn.intake import read_case
from forewarn.model.cells.contact import ContactLog
from forewarn.model.cells.filter import ROSTER
from forewarn.model.cells.measures import LINKS, cell_table, score_cells
from forewarn.model.suspects.step import step_suspects
from forewarn.model.ties.states import tie_table
from forewarn.model.ties.step import run_ties, states_of, step_ties
from tests.cases import BY_CHANCE, assert_agrees, assert_row, random_case


@pytest.fixture(scope="module", params=[*range(6), BY_CHANCE + 2, BY_CHANCE + 3, BY_CHANCE + 4])
def case(request, tmp_path_factory):
    # Periods begin to merge in slice 8, and by slice 18 some hold four slices.
    return random_case(tmp_path_factory.mktemp("case"), request.param, 18 if request.param >= BY_CHANCE else 14)


@pytest.fixture(scope="module")
def reference(case):
    return case.reference()


@pytest.fixture(scope="module")
def assessment(case):
    with pytest.warns(UserWarning, match="blank amount"):
        return forewarn.assess(case.folder, until=case.until)


def test_every_slice_of_every_export(reference, assessment):
    assert_agrees(reference, ties=assessment.ties, suspects=assessment.suspects, cells=assessment.cells)


def test_ties_resume_from_their_stored_state(case, reference):
    model, facts = read_case(case.folder)
    tables, state = [], None
    for number in range(1, case.slices + 1):
        (step,) = step_ties(model, facts, number, number, state)
        state = step.state()
        tables.append(step.table())
    assert_agrees(reference, ties=pl.concat(tables))


def test_ties_are_the_same_however_many_slices_are_worked_out_at_once(case, reference, monkeypatch):
    model, facts = read_case(case.folder)
    whole = states_of(run_ties(model, facts, 1, case.slices), 1)
    monkeypatch.setattr("forewarn.model.ties.step.ROWS_AT_ONCE", 100)
    runs = list(run_ties(model, facts, 1, case.slices))
    assert len(runs) > 2
    assert states_of(runs, 1).equals(whole)
    assert states_of(runs, 6).equals(whole.filter(pl.col("slice") >= 6))
    assert_agrees(reference, ties=tie_table(model, whole))


def test_candidates_over_their_window(case, reference, assessment):
    model, facts = read_case(case.folder)
    rng, rows = random.Random(0), []
    for number, profile in itertools.product([2, 7, 10, case.slices], model.profiles):
        present = [row["id"] for row in reference.suspects if row["slice"] == number]
        members = sorted(rng.sample(present, rng.randint(2, 4)))
        rows.append((number, f"{profile}{number}", "candidate", profile, members))
    roster = pl.DataFrame(rows, ROSTER, orient="row")
    suspects = step_suspects(model, facts, 1, case.slices)
    contacts = ContactLog(model, facts, range(1, case.slices + 1)) if model.chance else None
    scored = cell_table(score_cells(model, roster, suspects, assessment.ties.select(LINKS.names()), None, contacts))
    assert len(scored) == len(rows)
    for number, cell, _, profile, members in rows:
        assert_row(scored.filter(cell=cell).row(0, named=True), reference.candidate(members, number, profile))


def test_the_comparison_notices_a_small_error_and_a_missing_row(tmp_path):
    reference = random_case(tmp_path, 0, slices=8).reference()
    first, *rest = reference.ties
    for wrong in ([first | {"beta": first["beta"] * (1 + 1e-8)}, *rest], rest):
        with pytest.raises(AssertionError):
            assert_agrees(reference, ties=wrong)
