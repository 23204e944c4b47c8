"""Silent feeds, outages and innocent explanations. The last two are coverage records, and change as any record does."""

from dataclasses import dataclass
from datetime import datetime
from functools import partial

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.facts import recording
from forewarn.casework.facts.write_path import WAIT, Outcome
from forewarn.casework.views.published import PAGE_SIZE, Page, Published, moment, paged
from forewarn.errors import InputError, NotFoundError, suggest
from forewarn.intake.parse.values import spelled
from forewarn.model.coverage import OUTAGE, QUIET, STATUSES


@dataclass(frozen=True)
class SilentFeed:
    stream: str
    since: datetime
    until: datetime | None  # None while it is still silent in the latest slice
    usual: float | None  # records a slice, before it; only for those who may see every operation
    text: str


@dataclass(frozen=True)
class CoverageRecord:
    stream: str
    status: str
    since: datetime
    until: datetime | None
    suspect: str | None  # None for everyone
    other: str | None
    reason: str | None


@use_case("feeds.silent", Role.VIEWER, "poll")
def silent(desk: Desk) -> list[SilentFeed]:
    """The silences that the latest scores rest on, and that nobody has recorded as an outage, or denied."""
    published = Published(desk)
    if not published.slice:
        return []
    calendar, caveats = published.model.calendar, published.caveats
    return [
        SilentFeed(
            silence.stream,
            calendar.begins(silence.first),
            calendar.ends(silence.last) if silence.last < published.slice else None,
            silence.usual if desk.graph.whole_case else None,
            caveats.silent(silence, "Scores rest").text,
        )
        for silence in caveats.silences
    ]


@use_case("feeds.settle", Role.ANALYST, "change", noting="stream outage since")
def settle(
    desk: Desk, stream: str, outage: bool, reason: str = "", since: str | None = None, wait: float = WAIT
) -> Outcome:
    """Records a feed's silences as outages, or else as true quiet. With `since`, only the one that began then."""
    desk.require_whole_case()
    published, found = Published(desk), silent(desk)
    streams = {one.stream for one in found}
    chosen = [one for one in found if one.stream == spelled(stream, streams)]
    chosen = [one for one in chosen if not since or one.since == published.model.calendar.moment(since)]
    if not chosen:
        others = suggest(stream, sorted(streams)) if streams - {stream} else "Someone may have decided on it already."
        raise NotFoundError(f"No such silence of '{stream}' awaits a decision. {others}")
    if not outage and not reason.strip():
        raise InputError("Say how it is known that the feed was working.")
    # An outage goes on until someone ends it. A denial must not, or it would hide the next one.
    latest = None if outage else published.model.calendar.ends(published.slice)
    values: dict[str, object] = {"status": OUTAGE if outage else QUIET, "reason": reason}
    rows = [values | {"stream": one.stream, "from": one.since, "to": one.until or latest} for one in chosen]
    return recording.record(desk, "coverage", rows, wait)


@use_case("feeds.records", Role.VIEWER, "view", about="suspect")
def records(
    desk: Desk, statuses: tuple[str, ...], suspect: str | None = None, page: int = 1, size: int = PAGE_SIZE
) -> Page[CoverageRecord]:
    """Those that go on come first, and then the latest."""
    if unknown := set(statuses) - set(STATUSES):
        raise InputError(f"'{min(unknown)}' is no status of coverage. {suggest(min(unknown), STATUSES)}")
    rows = paged(page, size, partial(desk.graph.rows, "feeds/records", statuses=list(statuses), suspect=suspect))
    desk.concerning(row[end] for row in rows.items for end in ("suspect", "other"))
    return rows.holding(
        CoverageRecord(**row | {end: moment(row[end]) for end in ("since", "until")}) for row in rows.items
    )


@use_case("feeds.end", Role.ANALYST, "change")
def end(desk: Desk, record: recording.Values, at: str | None = None, wait: float = WAIT) -> Outcome:
    """Ends the coverage record that has these values, by default now. Without `from`, it is the one that goes on."""
    if not record.get("from"):
        stream, ends = str(record.get("stream")), {record.get("suspect") or None, record.get("other") or None}
        found = records(desk, (str(record.get("status")),), str(record.get("suspect") or "") or None, size=2**31).items
        going = [one for one in found if one.until is None and {one.suspect, one.other} == ends]
        going = [one for one in going if spelled(stream, [one.stream])]
        if len(going) != 1:
            raise InputError(f"{len(going) or 'No'} such records of '{stream}' go on. Say which by its start.")
        record = {**record, "stream": going[0].stream, "from": going[0].since.isoformat()}
    return recording.correct(desk, "coverage", record, {"to": at or desk.now}, wait=wait)
