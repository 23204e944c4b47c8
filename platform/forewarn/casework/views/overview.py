"""The latest slice at a glance: its size, and how fresh each feed is."""

from dataclasses import dataclass
from datetime import datetime

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.views.published import Published, moment
from forewarn.graph.store import read_store


@dataclass(frozen=True)
class Glance:
    suspects: int
    ties: int
    cells: int


@dataclass(frozen=True)
class Feed:
    stream: str
    channel: bool  # or else an observable
    latest: datetime | None  # its newest observation
    silent: int | None  # published slices since the one that holds it


@use_case("views.overview.glance", Role.VIEWER, "view")
def glance(desk: Desk) -> Glance:
    published = Published(desk)
    sizes = "views/sizes" if published.graph.whole_case else "views/sizes_visible"
    return Glance(**published.graph.row(sizes, slice=published.slice))


@use_case("views.overview.feeds", Role.VIEWER, "poll")
def feeds(desk: Desk) -> list[Feed]:
    """The channels, then the observables. A feed serves every operation, so this is for those who have them all."""
    store = read_store(desk.graph)
    if store.version is None or not desk.graph.whole_case:
        return []
    model, found = store.model, []
    newest = {row["stream"]: moment(row["latest"]) for row in desk.graph.rows("views/feeds")}
    for stream in (*model.channels, *model.observables):
        latest = newest.get(stream)
        silent = max(store.slice - model.calendar.slice_of(latest), 0) if latest else None
        found.append(Feed(stream, stream in model.channels, latest, silent))
    return found
