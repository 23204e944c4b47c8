"""Which cells and lone suspects to follow, when there is room for only so many people."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import optimize, sparse

# What following something is worth for each person in it.
Option = Mapping[str, float]

SECONDS = 5


def choose(options: Sequence[Option], room: int) -> list[tuple[int, float]]:
    """The options that cover most, with what each adds to those before it. A person counts once, at their best.

    An integer program: x takes an option, y credits a person to it, and z gives a person room.
    """
    places = [(index, person) for index, option in enumerate(options) for person in option]
    if not places:
        return []
    option_of = sparse.eye_array(len(options), format="csr")[[index for index, _ in places]]
    people, person = np.unique([person for _, person in places], return_inverse=True)
    person_of = sparse.eye_array(len(people), format="csr")[person]
    each = sparse.eye_array(len(places))
    blocks: list[list[Any]] = [
        [-option_of, each, None],  # y <= x
        [option_of, None, -person_of],  # x <= z
        [None, person_of.T, -sparse.eye_array(len(people))],  # a person's y sum to at most their z
        [None, None, sparse.coo_array(np.ones((1, len(people))))],
    ]
    limits = sparse.block_array(blocks)
    worth = np.array([options[index][person] for index, person in places])
    sizes = [len(options), len(places), len(people)]
    solved = optimize.milp(
        # Scaled up, since the solver's tolerances are absolute and most threats are tiny.
        np.concatenate([np.zeros(sizes[0]), -1e4 * worth / (worth.max() or 1), np.zeros(sizes[2])]),
        constraints=optimize.LinearConstraint(limits, ub=np.append(np.zeros(limits.shape[0] - 1), room)),
        integrality=np.repeat([1, 0, 0], sizes),
        bounds=optimize.Bounds(0, 1),
        options={"time_limit": SECONDS, "mip_rel_gap": 0},
    )
    taken = [] if solved.x is None else np.flatnonzero(solved.x[: len(options)] > 0.5).tolist()
    return _in_order(options, taken)


def _in_order(options: Sequence[Option], taken: list[int]) -> list[tuple[int, float]]:
    """The most valuable first, without those that add nothing."""
    covered: dict[str, float] = defaultdict(float)
    chosen = []
    for index in sorted(taken, key=lambda index: -sum(options[index].values())):
        gains = {person: worth - covered[person] for person, worth in options[index].items() if worth > covered[person]}
        if gains:
            covered.update({person: options[index][person] for person in gains})
            chosen.append((index, sum(gains.values())))
    return sorted(chosen, key=lambda choice: -choice[1])
