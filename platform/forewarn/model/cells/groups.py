"""From the groups that the definitions propose to cells: each once, whole, connected and of bounded size."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import polars as pl
from scipy.cluster.hierarchy import DisjointSet

Pair = tuple[str, str]
Members = tuple[str, ...]  # sorted
# Each person's partners, with the mean weight of the tie.
Network = dict[str, dict[str, float]]

# One tie parts a group only if it leaves this many on each side. Otherwise a chain or a star would fall to pieces.
LEAST_PART = 3
# A larger group is cut down at once, since looking for single ties takes time that grows with the square.
CROWD = 40


class Cells(NamedTuple):
    members: list[Members]
    crowds: list[int]  # the size of each group that was too large to report whole


def whole_cells(groups: Iterable[Iterable[str]], links: pl.DataFrame, active: float, max_size: int) -> Cells:
    """Groups that overlap are joined, parted where one tie alone holds them together, and cut down to size.

    `links` has columns a, b, p_active and mean. Whoever has no link to the rest of their group drops out of it.
    """
    network = _network(groups, links, active)
    cells, crowds = [], []
    waiting = components(_pairs(network))
    while waiting:
        group = waiting.pop()
        inside = _among(network, group)
        if len(group) <= CROWD and (sides := _parted(inside)):
            waiting += sides
        elif len(group) > max_size:
            crowds.append(len(group))
            waiting += _tightest(inside, max_size)
        else:
            cells.append(group)
    return Cells(sorted(cells), sorted(crowds))


def components(pairs: Iterable[Pair]) -> list[Members]:
    sets: DisjointSet[str] = DisjointSet()
    for a, b in pairs:
        sets.add(a)
        sets.add(b)
        sets.merge(a, b)
    return sorted(tuple(sorted(subset)) for subset in sets.subsets())


def _network(groups: Iterable[Iterable[str]], links: pl.DataFrame, active: float) -> Network:
    """The active ties within each group, and just enough of its others to hold it together."""
    onward = defaultdict(list)
    for a, b, p_active, mean in links.select("a", "b", "p_active", "mean").iter_rows():
        # Rounded, so that equal ties are taken in the order of their ids whatever their last bits.
        onward[a].append((p_active < active, -round(mean, 9), a, b))
    network: Network = defaultdict(dict)
    for group in set(map(frozenset, groups)):
        joined = DisjointSet(group)
        for inactive, weakness, a, b in sorted(tie for one in group for tie in onward[one] if tie[3] in group):
            if joined.merge(a, b) or not inactive:
                network[a][b] = network[b][a] = -weakness
    return network


def _pairs(network: Mapping[str, Iterable[str]]) -> Iterator[Pair]:
    return ((a, b) for a, partners in network.items() for b in partners if a < b)


def _among(network: Network, group: Members) -> Network:
    inside = set(group)
    return {a: {b: mean for b, mean in network[a].items() if b in inside} for a in group}


def _shared(network: Network, pair: Pair) -> int:
    return len(network[pair[0]].keys() & network[pair[1]].keys())


def _parted(network: Network) -> list[Members]:
    """The two sides of the tie that parts the group most evenly, or of the weakest such; nothing if none does."""
    if len(network) < 2 * LEAST_PART:
        return []
    import networkx as nx  # Slow to import, and seldom needed.

    graph, cuts = nx.Graph(_pairs(network)), []
    for a, b in nx.bridges(graph):
        parts = nx.connected_components(nx.restricted_view(graph, [], [(a, b)]))
        sides = sorted(tuple(sorted(part)) for part in parts)
        if (smaller := min(map(len, sides))) >= LEAST_PART:
            cuts.append((-smaller, network[a][b], sides))
    return min(cuts)[2] if cuts else []


def _tightest(network: Network, max_size: int) -> list[Members]:
    """Joins people while there is room: first those with most partners in common, then the strongest ties."""
    sets = DisjointSet(network)
    for a, b in sorted(_pairs(network), key=lambda pair: (-_shared(network, pair), -network[pair[0]][pair[1]], pair)):
        if sets.subset_size(a) + sets.subset_size(b) <= max_size:
            sets.merge(a, b)
    return [tuple(sorted(subset)) for subset in sets.subsets() if len(subset) >= min(LEAST_PART, max_size)]
