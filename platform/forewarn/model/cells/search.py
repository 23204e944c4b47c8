"""Picks the candidates out of the groups that the definitions propose, by their odds of being a cell.

Line-ups grow from linked pairs, a member at a time, and only the best of each size grow on. Then the disjoint ones
that are best together are chosen: taking the best first would join neighbouring cells.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np
from scipy import optimize, sparse, special

from forewarn.model.arrays import Floats
from forewarn.model.cells.chance import Weighing
from forewarn.model.cells.groups import Members
from forewarn.model.spec import Model

LineUp = tuple[int, ...]  # sorted places

# The bounds on the work. Of each size, so many line-ups grow on: in all, and among those that hold one person.
BEAM, BEAM_EACH = 400, 6
# A line-up grows along so many of each member's links, the likeliest pairs first.
BRANCHES = 8
# Below these log-odds a line-up does not grow.
HOPELESS = -12
_NODES = 200  # of the branch and bound that makes the choice


def best_cells(model: Model, weighing: Weighing, groups: Iterable[Iterable[str]]) -> list[Members]:
    assert model.chance is not None
    least, ids = special.logit(model.chance.least), weighing.ids
    growing = _proposed_pairs(weighing, groups)
    partners: dict[int, list[int]] = defaultdict(list)
    options: dict[LineUp, tuple[float, bool]] = {}
    for size in range(2, model.candidates.max_size + 1):
        if not growing:
            break
        factors = weighing.factors(np.array(growing))
        # Rounded, so that equal line-ups are taken in the order of their ids whatever their last bits.
        either = np.logaddexp(factors.cell, factors.club).round(9)
        as_cell = factors.cell - np.logaddexp(0, factors.club)
        order = [place for place in np.argsort(-either, kind="stable") if either[place] > HOPELESS]
        for a, b in (growing[place] for place in order) if size == 2 else ():
            partners[a].append(b)
            partners[b].append(a)
        kept = _beam(growing, order)
        # A club is no candidate, but it competes for its members, so that no part of it passes for a cell.
        options |= {growing[i]: (np.logaddexp(0, either[i]), as_cell[i] >= least) for i in kept if either[i] >= least}
        grown = (
            tuple(sorted({*growing[place], other}))
            for place in kept
            for member in growing[place]
            for other in partners[member][:BRANCHES]
        )
        growing = sorted({line_up for line_up in grown if len(line_up) > size})
    chosen = _disjoint(list(options), np.array([value for value, _ in options.values()]))
    return sorted(tuple(sorted(ids.gather(list(one)))) for one in chosen if options[one][1])


def _proposed_pairs(weighing: Weighing, groups: Iterable[Iterable[str]]) -> list[LineUp]:
    """The links that lie within a proposed group."""
    within = defaultdict(set)
    for number, group in enumerate(groups):
        for member in group:
            within[member].add(number)
    pairs = zip(weighing.links.select("a", "b").iter_rows(), weighing.ends.tolist(), strict=True)
    return sorted(tuple(ends) for (a, b), ends in pairs if within[a] & within[b])


def _beam(line_ups: list[LineUp], order: list[int]) -> list[int]:
    kept: list[int] = []
    held: Counter[int] = Counter()
    for place in order:
        if any(held[member] < BEAM_EACH for member in line_ups[place]):
            kept.append(place)
            held.update(line_ups[place])
            if len(kept) == BEAM:
                break
    return kept


def _disjoint(line_ups: list[LineUp], values: Floats) -> list[LineUp]:
    if not line_ups:
        return []
    people = np.concatenate(line_ups)
    holds = sparse.coo_array((np.ones(len(people)), (people, np.repeat(range(len(values)), list(map(len, line_ups))))))
    best = optimize.milp(
        -values,
        constraints=optimize.LinearConstraint(holds, ub=1),
        integrality=np.ones(len(values), dtype=int),
        bounds=optimize.Bounds(0, 1),
        options={"node_limit": _NODES, "mip_rel_gap": 1e-9},
    )
    assert best.x is not None  # choosing none is always allowed
    return [line_up for line_up, taken in zip(line_ups, best.x, strict=True) if taken > 0.5]
