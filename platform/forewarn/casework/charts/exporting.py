"""Gathers a chart. With nobody `shown` or `expanded` it holds everyone; otherwise, what the network page would."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import chain

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.charts import anx as anx_format
from forewarn.casework.charts import graphml as graphml_format
from forewarn.casework.charts.content import ChartLink, ChartPerson, LinkChart
from forewarn.casework.views import exports, network
from forewarn.casework.views.exports import Warn
from forewarn.casework.views.published import Person, Published
from forewarn.casework.views.ties import Tie
from forewarn.errors import InputError

_PEOPLE_AT_ONCE = 5000
_INSTANT = timedelta(milliseconds=1)


@use_case("views.network.graphml", Role.VIEWER, "export", about="shown expanded")
def graphml(
    desk: Desk, shown: list[str], expanded: list[str], number: int | None = None, warn: Warn = lambda _: None
) -> bytes:
    """Of one slice, by default the latest."""
    return graphml_format.write(_gather(desk, shown, expanded, number, warn))


@use_case("views.network.anx", Role.VIEWER, "export", about="shown expanded")
def anx(
    desk: Desk, shown: list[str], expanded: list[str], number: int | None = None, warn: Warn = lambda _: None
) -> bytes:
    """Of one slice, by default the latest."""
    return anx_format.write(_gather(desk, shown, expanded, number, warn))


def _gather(desk: Desk, shown: list[str], expanded: list[str], number: int | None, warn: Warn) -> LinkChart:
    published = Published(desk)
    calendar, latest = published.model.calendar, number in (None, published.slice)
    number = published.slice if number is None else number
    if shown or expanded:
        found = network.around(desk, shown, expanded, past=not latest)
        if not latest and not found.first <= number <= found.last:
            raise InputError(f"That cannot be drawn. Choose one of the last {network.PAST_SLICES} published slices.")
        people = {person.id: person for person in found.people}
        if found.full:
            warn(f"A selection is cut off at {network.MOST_PEOPLE} people. Select nobody to get everyone.")
        elif unknown := set(shown + expanded) - people.keys():
            warn(f"Left out, since there is no such suspect: {', '.join(sorted(unknown))}.")
        rows = desk.graph.rows("charts/people", ids=list(people))
        ties = [tie for tie in found.ties if tie.slice == number]
    elif latest:
        rows = desk.graph.rows("charts/people", ids=None)
        people = _described(published, [row["id"] for row in rows])
        fields = list(Tie.__dataclass_fields__)
        ties = [Tie(*row) for frame in exports.ties(desk, warn=warn) for row in frame.select(fields).iter_rows()]
    else:
        raise InputError("A chart of everyone shows the latest scores only. For an earlier date, select some people.")

    def local(epoch_ms: int) -> datetime:
        return datetime.fromtimestamp(epoch_ms / 1000, UTC).astimezone(calendar.zone)

    links = {(tie.a, tie.b): ChartLink(tie) for tie in ties if tie.a in people and tie.b in people}
    for row in chain.from_iterable(
        desk.graph.rows("charts/contacts", ids=ids, slice=number, imports=published.unfinished)
        for ids in _batches(list(people))
    ):
        if link := links.get((row["a"], row["b"])):
            link.by_channel[row["channel"]] += row["count"]
            link.by_sender[row["sender"]] += row["count"]
            first, last = local(row["first"]), local(row["last"])
            link.first, link.last = min(link.first or first, first), max(link.last or last, last)
    drawn = [
        ChartPerson(
            person,
            person.threat if latest else person.trend[number - published.slice - 1],
            row["identifiers"],
            local(row["opened"]).date(),
            None if row["closed"] is None else (local(row["closed"]) - _INSTANT).date(),
        )
        for row in rows
        if (person := people.get(row["id"]))
    ]
    as_of = (calendar.ends(number) - _INSTANT).date() if number else None
    return LinkChart(number, as_of, calendar.zone.key, drawn, [links[pair] for pair in sorted(links)])


def _described(published: Published, ids: list[str]) -> dict[str, Person]:
    return {id_: person for batch in _batches(ids) for id_, person in published.people(batch).items()}


def _batches(ids: list[str]) -> Iterator[list[str]]:
    return (ids[start : start + _PEOPLE_AT_ONCE] for start in range(0, len(ids), _PEOPLE_AT_ONCE))
