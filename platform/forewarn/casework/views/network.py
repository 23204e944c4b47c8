"""The network around some suspects, for a link chart."""

from collections import Counter
from dataclasses import dataclass
from operator import attrgetter

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.views.published import Person, Published
from forewarn.casework.views.ties import Tie, latest_among, replayed
from forewarn.engine.replay.history import History
from forewarn.errors import NotFoundError

NEIGHBOURS = 10
MOST_PEOPLE = 200
PAST_SLICES = 104


@dataclass(frozen=True)
class Network:
    first: int  # each person's trend, and the ties, run from this slice to `last`
    last: int
    people: list[Person]
    degrees: dict[str, int]  # how many ties each has now, shown or not
    ties: list[Tie]
    full: bool  # MOST_PEOPLE cut it short


@use_case("views.network.around", Role.VIEWER, "view", about="shown expanded")
def around(desk: Desk, shown: list[str], expanded: list[str], past: bool = False) -> Network:
    """These people and the ties among them, in the latest slice or with the `past` ones too.

    Each mention in `expanded` brings in NEIGHBOURS more of that person's partners, strongest first.
    """
    published = Published(desk)
    wanted = [*shown, *expanded]
    for suspect, times in Counter(expanded[:MOST_PEOPLE]).items():
        for query in ("views/ties_of", "views/partners") if past else ("views/ties_of",):
            wanted += [
                row["other"] for row in published.graph.rows(query, id=suspect, skip=0, limit=times * NEIGHBOURS)
            ]
    wanted, slices = list(dict.fromkeys(wanted)), PAST_SLICES if past else 1
    people = published.people(wanted[:MOST_PEOPLE], slices)
    if not people:
        raise NotFoundError("There is no such suspect to draw the network around. Try the search.")
    ids, first = list(people), published.first_of(slices)
    if past:
        ties = replayed(published, History(published.graph, published.store).pairs_among(ids), first)
    else:
        ties = latest_among(published, ids)
    # The graph's own order depends on what else is stored, hidden people included.
    ties.sort(key=attrgetter("slice", "a", "b"))
    degrees = published.graph.rows("views/degrees", ids=ids)
    by_id = {row["id"]: row["ties"] for row in degrees}
    return Network(first, published.slice, list(people.values()), by_id, ties, len(wanted) > MOST_PEOPLE)


@use_case("views.network.first_slice", Role.VIEWER, "poll")
def first_slice(desk: Desk) -> int:
    """The earliest that can be drawn."""
    return Published(desk).first_of(PAST_SLICES)
