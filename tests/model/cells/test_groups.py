"""From proposed groups to cells, and their identity from slice to slice. People are single letters."""

import random
from itertools import combinations, pairwise

import networkx as nx
import polars as pl
import pytest

from forewarn.model.cells.groups import whole_cells
from forewarn.model.cells.tracking import Tracker


def clique(people):
    return ["".join(pair) for pair in combinations(people, 2)]


def chain(people):
    return ["".join(pair) for pair in pairwise(people)]


def cells(active, inactive=(), groups=None, max_size=6):
    rows = [(*sorted(pair), p, 3.0) for pairs, p in ((active, 0.9), (inactive, 0.1)) for pair in pairs]
    links = pl.DataFrame(rows, ["a", "b", "p_active", "mean"], orient="row")
    found = whole_cells(groups or [set("".join(active))], links, 0.5, max_size)
    return ["".join(members) for members in found.members], found.crowds


@pytest.mark.parametrize(
    ("ties", "expected"),
    [
        (clique("abcde"), ["abcde"]),
        (chain("abcde"), ["abcde"]),
        (["ab", "ac", "ad", "ae", "af"], ["abcdef"]),
        ([*clique("abc"), *clique("def"), "cd"], ["abc", "def"]),
        ([*clique("abc"), *clique("def"), "cd", "be"], ["abcdef"]),
        ([*clique("abcde"), *clique("fghij"), "ef"], ["abcde", "fghij"]),
        (chain("abcdefgh"), ["abcd", "efgh"]),
        ([*clique("abc"), *clique("def"), *clique("ghi"), "cd", "fg"], ["abc", "def", "ghi"]),
    ],
)
def test_a_cell_stays_whole_and_two_joined_by_one_tie_come_apart(ties, expected):
    assert cells(ties) == (expected, [])


def test_a_dead_tie_does_not_hold_two_cells_together():
    assert cells([*clique("abc"), *clique("def"), "cd"], inactive=["be"])[0] == ["abc", "def"]


def test_fragments_from_several_definitions_are_one_cell():
    assert cells(clique("abcd"), groups=["ab", "abc", "cd"])[0] == ["abcd"]


def test_a_definition_may_use_an_inactive_tie_but_not_a_missing_one():
    assert cells(["ab"], inactive=["bc"], groups=["abcz"])[0] == ["abc"]


def test_a_group_that_is_too_large_yields_its_tightest_parts_and_says_so():
    assert cells([*clique("abcd"), *clique("efgh"), "ae", "bf"]) == (["abcd", "efgh"], [8])


@pytest.mark.parametrize("seed", range(10))
def test_cells_are_always_disjoint_connected_bounded_and_free_of_order(seed):
    chance = random.Random(seed)
    people = [chr(0x100 + number) for number in range(60)]
    ties = chance.sample(clique(people), chance.choice([50, 90, 600]))
    found, _ = cells(ties)
    assert found
    assert len("".join(found)) == len(set("".join(found)))
    network = nx.Graph(map(tuple, ties))
    assert all(2 <= len(cell) <= 6 and nx.is_connected(network.subgraph(list(cell))) for cell in found)
    assert cells(chance.sample(ties, len(ties)))[0] == found


def track(*slices):
    """Each slice's events as (name, event, others), where ids are named 1, 2, ... as they first appear."""
    tracker, names, story = Tracker({}), {}, []
    for number, groups in enumerate(slices, start=1):
        events = tracker.step(number, [tuple(group) for group in groups.split()])
        for cell in sorted(tracker.cells, key=tracker.cells.get):
            names.setdefault(cell, len(names) + 1)
        story.append(sorted((names[e.cell], e.event, *(names[other] for other in e.others)) for e in events))
    return story


def test_a_candidate_keeps_its_id_while_every_member_is_replaced():
    assert track("abc", "abc", "abcd", "bcd", "cde", "def", "") == [
        [(1, "formed")],
        [],
        [(1, "grew")],
        [(1, "shrank")],
        [(1, "changed")],
        [(1, "changed")],
        [(1, "dissolved")],
    ]


def test_the_larger_part_keeps_the_id_through_a_split_and_a_merger():
    assert track("abcde", "ab cde", "abcde")[1:] == [
        [(1, "split", 2), (2, "split", 1)],
        [(1, "merged", 2), (2, "absorbed", 1)],
    ]


def test_one_shared_member_is_not_the_same_cell():
    assert track("abc", "cde")[1] == [(1, "dissolved"), (2, "formed")]


def test_a_candidate_returns_within_four_slices_and_no_later():
    assert track("abc", *[""] * 4, "abc")[-1] == [(1, "returned")]
    assert track("abc", *[""] * 5, "abc")[-1] == [(2, "formed")]


@pytest.mark.parametrize("seed", range(5))
def test_tracking_resumes_from_one_slice_and_the_last_four_of_events(seed):
    chance = random.Random(seed)
    whole, events = Tracker({}), []
    for number in range(1, 60):
        people = chance.sample("abcdefghi", 9)
        groups = sorted(tuple(sorted(people[at : at + 3])) for at in (0, 3, 6) if chance.random() < 0.4)
        resumed = Tracker(whole.cells, [event for event in events if event.slice >= number - 4])
        events += (latest := whole.step(number, groups))
        assert resumed.step(number, groups) == latest
        assert resumed.cells == whole.cells
    assert {"returned", "formed", "dissolved"} <= {event.event for event in events}
