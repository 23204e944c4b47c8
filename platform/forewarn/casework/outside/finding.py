"""Reads kept outside contacts. Everything that shows one starts from `visible`."""

import re
from dataclasses import dataclass
from datetime import datetime

import polars as pl

from forewarn.casework.access import Desk
from forewarn.casework.outside.keeping import parties_of
from forewarn.casework.views.published import Published
from forewarn.graph.store import read_store
from forewarn.intake.parse.people import canonical, region_of, with_canonical
from forewarn.intake.parse.zones import local_day
from forewarn.model.arrays import schema
from forewarn.model.records import TIME

NO_PARTY = "There is no such outside party. They may have expired, or been given to a suspect."

_COLUMNS = schema(
    {"time": TIME, "suspect": pl.String, "party": pl.String, "outgoing": pl.Boolean}
    | {"channel": pl.String, "amount": pl.Float64, "expires": TIME}
)
_IDENTIFIER = re.compile(r"@|(?:\d[ ().-]{0,2}){7}")


@dataclass(frozen=True)
class Party:
    party: str
    suspects: list[str]
    contacts: int
    first_seen: datetime
    last_seen: datetime
    expires: datetime  # when the last of their contacts does


def visible(desk: Desk, parties: list[str] | None = None, with_restricted: bool = False) -> pl.DataFrame:
    """The contacts of these parties, or of all, as in a case without the restricted.

    A party who is in touch with a suspect of an operation that is closed to the asker is left out whole.
    """
    hidden = desk.graph.whole.row("facts/hidden")
    rows = desk.graph.whole.columns("outside/contacts", _COLUMNS, parties=parties, imports=hidden["imports"])
    if not with_restricted:
        rows = rows.filter(~pl.col("suspect").is_in(hidden["people"]))
    closed = (desk.records if with_restricted else desk.graph).hidden_among(rows["suspect"].unique().to_list())
    return rows.filter(~pl.col("suspect").is_in(list(closed)).any().over("party"))


def summed(rows: pl.DataFrame) -> list[Party]:
    """Those with the most contacts first."""
    parties = rows.group_by("party").agg(
        suspects=pl.col("suspect").unique().sort(),
        contacts=pl.len(),
        first_seen=pl.min("time"),
        last_seen=pl.max("time"),
        expires=pl.max("expires"),
    )
    return [Party(**row) for row in parties.sort("contacts", "party", descending=[True, False]).iter_rows(named=True)]


def matching(desk: Desk, text: str, with_restricted: bool = False) -> list[Party]:
    """By a pseudonym, or by a whole identifier in any spelling."""
    text = text.strip()
    pseudonyms = map(parties_of(desk).pseudonym, with_canonical([text], _region(desk)))
    found = summed(visible(desk, [text.upper(), *pseudonyms], with_restricted))
    desk.concerning(suspect for party in found for suspect in party.suspects)
    return found


def for_trail(desk: Desk, text: str, found: list[Party]) -> str:
    """A search that found no suspect may have been for a stranger's number, which the trail must not keep."""
    if found:
        return found[0].party
    return parties_of(desk).pseudonym(canonical(text, _region(desk))) if _IDENTIFIER.search(text) else text


def counts(published: Published, suspect: str, first: int, last: int) -> dict[tuple[str, int], int]:
    """By channel and slice, how many contacts a suspect had with people who are not on the list.

    Dropped rows cannot be told from their repeats, so of extracts that overlap on a day the fullest counts.
    """
    calendar = published.model.calendar
    begin, end = calendar.span(first, last)
    columns = {"time": TIME, "stream": pl.String, "given": pl.String, "import": pl.Int64, "count": pl.Int64}
    imports = published.unfinished
    rows = published.graph.columns("outside/counts", columns, id=suspect, begin=begin, end=end, imports=imports)
    if rows.is_empty():
        return {}
    day = local_day(pl.col("time"), calendar.zone.key)
    rows = rows.with_columns(day=day, slice=calendar.slices_of(rows["time"]))
    place = ["stream", "slice", "day", "given"]
    rows = rows.group_by(*place, "import").agg(pl.sum("count")).group_by(place).agg(pl.max("count"))
    totals = rows.group_by("stream", "slice").agg(pl.sum("count"))
    return {(stream, number): count for stream, number, count in totals.iter_rows()}


def _region(desk: Desk) -> str | None:
    store = read_store(desk.graph)
    return region_of(store.model.time.zone) if store.version else None
