"""Shared parties and successors, on small made-up traffic whose answers are plain."""

from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl
import pytest

from forewarn.model.outside.shared import shared
from forewarn.model.outside.successors import successors
from forewarn.model.records import TIME

START = datetime(2025, 1, 6, tzinfo=UTC)
PEOPLE, HALF = 40, 15


def kept(*rows):
    """Each row is a party, a suspect, a day, and whether the suspect made the call."""
    rows = [(party, suspect, START + timedelta(days=day), outgoing) for party, suspect, day, outgoing in rows]
    columns = {"party": pl.String, "suspect": pl.String, "time": TIME, "outgoing": pl.Boolean}
    return pl.DataFrame(rows, columns, orient="row")


def test_a_shared_party_is_scored_as_by_hand():
    rows = [("x", "p1", 0, True), ("x", "p1", 1, False), ("x", "p1", 2, True), ("x", "p2", 0, True)]
    rows += [("x", "p2", 0.1, True), ("x", "p3", 0, True), ("x", "p3", 1, False), ("lone", "p1", 0, True)]
    (found,) = shared(kept(*rows)).to_dicts()
    # The links weigh 7/8, 1/2 x 3/4 and 3/4. The strongest is left out, and four would be a crowd.
    assert found["score"] == pytest.approx((3 / 8 + 3 / 4) / (1 + (3 / 4) ** 4))
    assert (found["party"], found["suspects"], found["contacts"]) == ("x", ["p1", "p2", "p3"], 7)


@pytest.mark.parametrize(("listed", "customers"), [(8, 8), (30, 15), (400, 40), (400, 400)])
def test_a_go_between_outranks_a_pair_and_a_firm_that_everybody_calls(listed, customers):
    links = [("mother of " + str(n), n) for n in range(listed)] + [("taxi", n) for n in range(customers)]
    links += [("go-between", n) for n in range(3)] + [("friend", n) for n in range(2)]
    found = shared(kept(*((party, f"p{n}", day, True) for party, n in links for day in range(4))))
    assert found.select("party", "widely_called").rows() == [("go-between", False), ("friend", False), ("taxi", True)]


def test_no_contacts_give_no_answers():
    nobody = pl.DataFrame(schema={"time": TIME, "a": pl.String, "b": pl.String})
    assert (shared(kept()).height, successors(nobody, kept()).height) == (0, 0)


def traffic(changing=(), silent=(), still_used=0.0, days_a_day=12):
    """People on a ring call their six nearest, a relative, and now and then someone never heard of again."""
    random = np.random.default_rng(1)
    rows = []
    for day in np.sort(random.uniform(0, 2 * HALF, 2500)):
        a = random.integers(PEOPLE)
        b = random.choice([f"p{(a + step) % PEOPLE}" for step in (1, 2, 3)] * 2 + [f"kin{a}", f"once{len(rows)}"])
        ends = [f"p{a}", str(b)]
        if day > HALF and random.random() >= still_used:
            ends = [f"new {end}" if end in changing else end for end in ends if end not in silent]
        if len(ends) == 2:
            rows.append((START + timedelta(days=day * days_a_day), *ends))
    rows = pl.DataFrame(rows, {"time": TIME, "a": pl.String, "b": pl.String}, orient="row")
    a, b = (pl.col(end).str.starts_with("p") for end in "ab")
    ends = {"suspect": pl.when(a).then("a").otherwise("b"), "party": pl.when(a).then("b").otherwise("a")}
    return rows.filter(a & b), rows.filter(a ^ b).select("time", **ends)


def pairs(found):
    return sorted(found.select("suspect", "party").rows())


def test_a_change_of_number_is_found_with_its_evidence():
    listed, outside = traffic(["p5"])
    (found,) = successors(listed, outside).to_dicts()
    assert (found["suspect"], found["party"]) == ("p5", "new p5")
    assert found["taken_over"] == ["p2", "p3", "p4", "p6", "p7", "p8"]
    assert (found["known_before"], found["others"], found["conversations_since"]) == (6, 0, 0)
    assert found["quiet_since"] < START + timedelta(days=12 * HALF) < found["first_seen"]
    assert successors(listed, outside, leave_out={"p5"}).is_empty()


@pytest.mark.parametrize("still_used", [0, 0.1])
def test_neighbours_who_change_at_once_are_told_apart_and_the_silent_get_nobody(still_used):
    changing = ["p5", "p7", "p9", "p30"]
    found = successors(*traffic(changing, ["p12", "p20"], still_used))
    assert pairs(found) == sorted((person, f"new {person}") for person in changing)


def test_the_length_of_the_records_and_the_order_of_the_rows_do_not_matter():
    shorter = successors(*traffic(["p5"], days_a_day=1e3))
    longer = successors(*(rows.reverse() for rows in traffic(["p5"], days_a_day=2e3)))
    assert longer["strength"].to_list() == pytest.approx(shorter["strength"].to_list())


def test_a_new_party_does_not_succeed_someone_who_carries_on():
    assert successors(*traffic(["p5"], still_used=0.6)).is_empty()
