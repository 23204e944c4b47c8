"""What analysts ask of outside parties. The answers are worked out when asked, are never stored, and feed no score."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.outside import finding
from forewarn.casework.outside.finding import Party
from forewarn.casework.views.published import Published
from forewarn.errors import NotFoundError
from forewarn.graph.facts import FactReader
from forewarn.model.calendar import epoch_ms
from forewarn.model.outside import shared as sharing
from forewarn.model.outside import successors as succession
from forewarn.model.records import TIME

LOOKING_BACK = timedelta(days=180)  # before the first kept contact, for a suspect's earlier habits


@dataclass(frozen=True)
class Holdings:
    parties: int
    contacts: int
    last_expiry: datetime | None


@use_case("outside.holdings", Role.VIEWER, "view")
def holdings(desk: Desk) -> Holdings:
    rows = finding.visible(desk)
    return Holdings(rows["party"].n_unique(), rows.height, rows.select(pl.max("expires")).item())


@use_case("outside.shared", Role.VIEWER, "view")
def shared(desk: Desk) -> pl.DataFrame:
    """The parties in touch with several listed people, best first."""
    found = sharing.shared(finding.visible(desk))
    desk.concerning(found["suspects"].explode().drop_nulls().unique())
    return found


@use_case("outside.successors", Role.VIEWER, "view")
def successors(desk: Desk) -> pl.DataFrame:
    """The parties who may be a suspect under a new number, best first."""
    published, outside = Published(desk), finding.visible(desk)
    if outside.is_empty():
        return pl.DataFrame(schema=succession.SCHEMA)
    listed = desk.graph.columns(
        "outside/listed_contacts",
        {"time": TIME, "a": pl.String, "b": pl.String},
        ids=outside["suspect"].unique().to_list(),
        channels=outside["channel"].unique().to_list(),
        since=epoch_ms(outside.select(pl.min("time")).item() - LOOKING_BACK),
        imports=published.unfinished,
    )
    # Someone who has left the list goes quiet for that reason.
    spells = FactReader(desk.graph, published.store.model).spells(list({*listed["a"], *listed["b"]}))
    closed = spells.filter((pl.col("closed") <= datetime.now(UTC)).fill_null(False).all().over("id"))
    found = succession.successors(listed, outside, set(closed["id"]))
    desk.concerning([*found["suspect"], *found["taken_over"].explode().drop_nulls()])
    return found


@use_case("outside.find", Role.VIEWER, "search")
def find(desk: Desk, text: str) -> Party:
    """By identifier or pseudonym."""
    found = finding.matching(desk, text)
    desk.note(f"text: {finding.for_trail(desk, text.strip(), found)}")
    if not found:
        raise NotFoundError(finding.NO_PARTY)
    return found[0]


@use_case("outside.one", Role.VIEWER, "view")
def one(desk: Desk, party: str) -> tuple[Party, pl.DataFrame]:
    """A party by pseudonym, and their contacts, latest first."""
    rows = finding.visible(desk, [party])
    if rows.is_empty():
        raise NotFoundError(finding.NO_PARTY)
    desk.note(f"party: {party}")
    desk.concerning(rows["suspect"].unique())
    return finding.summed(rows)[0], rows.sort("time", "suspect", descending=True)


@use_case("outside.of_suspect", Role.VIEWER, "view", about="suspect")
def of_suspect(desk: Desk, suspect: str) -> list[Party]:
    """Each with only this suspect's contacts."""
    Published(desk).person(suspect)
    rows = finding.visible(desk, desk.graph.row("outside/parties_of", id=suspect)["parties"])
    return finding.summed(rows.filter(pl.col("suspect") == suspect))
