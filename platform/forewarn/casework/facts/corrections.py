"""Putting the past right: retracting an observation, and merging two records of one person."""

import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.facts.write_path import WAIT, Outcome, apply, changing
from forewarn.errors import InputError, NotFoundError
from forewarn.graph.client import Transaction
from forewarn.graph.store import read_store
from forewarn.ledger import observations, undo
from forewarn.ledger.horizon import horizon_of
from forewarn.ledger.merging import plan_merge
from forewarn.ledger.observations import RETRACTED, ObservationRows
from forewarn.ledger.ownership import attributed


@use_case("corrections.retract", Role.ANALYST, "change", about="suspect", noting="number reason")
def retract(desk: Desk, suspect: str, number: int, reason: str, wait: float = WAIT) -> None:
    """The observation stops counting, even if a later extract brings it again. `suspect` is either end.

    A pair from a gathering or a group message takes the other pairs with it.
    """
    if not reason.strip():
        raise InputError("A retraction needs a reason.")
    _set_retracted(desk, suspect, number, True, wait)


@use_case("corrections.reinstate", Role.ANALYST, "change", about="suspect", noting="number reason")
def reinstate(desk: Desk, suspect: str, number: int, reason: str = "", wait: float = WAIT) -> None:
    _set_retracted(desk, suspect, number, False, wait)


@use_case("corrections.merge", Role.SUPERVISOR, "change", about="duplicate kept", noting="reason")
def merge(desk: Desk, duplicate: str, kept: str, reason: str = "", wait: float = WAIT) -> Outcome:
    """All that is held on `duplicate` passes to `kept`, for whom the duplicate's id stands from now on."""
    if duplicate == kept:
        raise InputError("A merge takes two different suspects.")
    with changing(desk, "a merge", wait) as lease:
        _require(desk, duplicate)
        _require(desk, kept)
        return apply(desk, lease, plan_merge(desk.graph, duplicate, kept, desk.actor.name))


@use_case("corrections.unmerge", Role.SUPERVISOR, "change", about="duplicate", noting="reason")
def unmerge(desk: Desk, duplicate: str, reason: str = "", wait: float = WAIT) -> None:
    with changing(desk, "a merge", wait) as lease:
        merges = desk.records.rows("imports/merge_of", id=duplicate)
        if not merges:
            raise NotFoundError(f"'{duplicate}' has not been merged into anyone.")
        desk.concerning(undo.undo(lease, merges[0]["id"], desk.actor.name))


def _require(desk: Desk, suspect: str) -> None:
    if not desk.graph.rows("people/listed", id=suspect):
        raise NotFoundError(f"There is no suspect '{suspect}'.")


def _stored(desk: Desk, suspect: str, number: int) -> ObservationRows:
    found = desk.graph.row("observations/find_of", suspect=suspect, number=number)
    rows = observations.read(desk.graph.whole, found["elements"])
    desk.concerning([*rows["suspect"], *rows["recipient"]])
    return rows


def _whole_event(desk: Desk, contact: pl.DataFrame) -> pl.DataFrame:
    """With the pairs that the asker does not see: if the event did not take place, it did not for them either."""
    event, time, channel = contact.select("event", pl.col("time").dt.epoch("ms"), "stream").row(0)
    found = desk.graph.whole.row("observations/find_event", event=event, time=time, channel=channel)
    pairs = observations.read(desk.graph.whole, found["elements"])
    seen = desk.graph.only_visible(pairs, ["suspect", "recipient"])
    desk.concerning([*seen["suspect"], *seen["recipient"]])
    return pairs


def _set_retracted(desk: Desk, suspect: str, number: int, retracted: bool, wait: float) -> None:
    with changing(desk, "a correction", wait) as lease:
        store, before = read_store(desk.graph), _stored(desk, suspect, number)
        if before.is_empty():
            raise NotFoundError(f"{suspect} has no observation {number}. `forewarn observations` lists them.")
        if (before["reason"][0] == RETRACTED) == retracted:
            raise InputError(f"Observation {number} {'is already' if retracted else 'is not'} retracted.")
        if before["time"][0] < horizon_of(store):
            raise InputError(f"Observation {number} lies before the retention horizon, where nothing can change.")
        if before["kind"][0] == "contacts" and before["event"][0]:
            before = _whole_event(desk, before).filter(pl.col("reason").eq_missing(RETRACTED) != retracted)

        def write(tx: Transaction) -> None:
            after = before.with_columns(reason=pl.lit(RETRACTED if retracted else None, pl.String))
            observations.delete(tx, before, store.model.calendar)
            observations.create(tx, attributed(tx, after), store.model.calendar)

        lease.write(write)
