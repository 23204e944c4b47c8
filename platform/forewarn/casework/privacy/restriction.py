"""Restriction: a person's records are kept, but not scored, shown or exported."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import polars as pl

from forewarn.casework.access import Asked, Desk, Role, use_case
from forewarn.casework.facts.write_path import changing
from forewarn.casework.privacy import in_notes
from forewarn.casework.privacy.scrub import People
from forewarn.casework.running import runs
from forewarn.casework.waiting import queue
from forewarn.engine.jobs.ties import apply_staged
from forewarn.errors import InputError, NotFoundError, ServiceError
from forewarn.graph import marks
from forewarn.graph.client import Transaction
from forewarn.graph.lease import Lease
from forewarn.graph.store import read_store
from forewarn.model.calendar import epoch_ms
from forewarn.model.records import TIME
from forewarn.progress import OnProgress, unreported


@use_case("restriction.restrict", Role.SUPERVISOR, "change", about="suspect", noting="reason")
def restrict(desk: Desk, suspect: str, reason: str, wait: float = 3600, progress: OnProgress = unreported) -> list[str]:
    """Everyone else's numbers become those of a case without this person. Returns any warnings."""
    with deciding_on(desk, suspect, reason, "a restriction", wait) as (lease, already):
        if already:
            raise InputError(f"{suspect} is restricted already.")
        lease.write(partial(stop_scoring, suspect))
    return replay(desk, wait, progress)


@use_case("restriction.lift", Role.SUPERVISOR, "change", about="suspect", noting="reason")
def lift(desk: Desk, suspect: str, reason: str, wait: float = 3600, progress: OnProgress = unreported) -> list[str]:
    def write(tx: Transaction) -> None:
        tx.run("people/lift", id=suspect)
        marks.touch_people(tx, [suspect])

    with deciding_on(desk, suspect, reason, "a restriction", wait) as (lease, already):
        if not already:
            raise InputError(f"{suspect} is not restricted.")
        lease.write(write)
    return replay(desk, wait, progress)


@use_case("restriction.order", Role.SUPERVISOR, "change", about="suspect", noting="lifting")
def order(desk: Desk, suspect: str, reason: str, lifting: bool = False) -> None:
    """Has a worker restrict the person, who is hidden at once, or lift their restriction."""
    require_reason(reason)
    if is_restricted(desk, suspect) != lifting and not queue.any_waiting(desk.graph):
        raise InputError(f"{suspect} is {'not restricted' if lifting else 'restricted already'}.")
    asked = Asked("restriction.lift" if lifting else "restriction.restrict", {"suspect": suspect, "reason": reason})
    queue.add(desk, asked, [suspect], hides=None if lifting else suspect)


@use_case("restriction.restricted", Role.SUPERVISOR, "view", shows_restricted=True)
def restricted(desk: Desk) -> pl.DataFrame:
    """Columns id and since. Nothing else of them is shown."""
    found = desk.graph.columns("people/restricted", {"id": pl.String, "since": TIME})
    desk.concerning(found["id"])
    return found


@contextmanager
def deciding_on(desk: Desk, suspect: str, reason: str, purpose: str, wait: float) -> Iterator[tuple[Lease, bool]]:
    """The lease, and whether the suspect is restricted."""
    require_reason(reason)
    with changing(desk, purpose, wait) as lease:
        hidden = is_restricted(desk, suspect)
        apply_staged(lease)  # A dead run may have left ties of theirs staged.
        yield lease, hidden


def require_reason(reason: str) -> None:
    if not reason.strip():
        raise InputError("Give a reason. It goes into the audit trail.")


def is_restricted(desk: Desk, suspect: str) -> bool:
    for row in desk.records.rows("people/find", id=suspect):
        if row["id"] != suspect:
            raise NotFoundError(f"'{suspect}' is not a suspect's id, but stands for {row['id']}. Give that id.")
        return bool(row["restricted"])
    raise NotFoundError(f"There is no suspect '{suspect}'. Ids are text: 007 is not 7.")


def stop_scoring(suspect: str, tx: Transaction) -> None:
    """Hides a person, deletes the scores that rest on them, and marks what must be replayed without them."""
    store = read_store(tx)
    marks.touch_people(tx, [suspect])
    folded_until = epoch_ms(store.model.calendar.ends(store.horizon))
    cells = tx.row("people/restart_cells", id=suspect, horizon=store.horizon, until=folded_until)["cells"]
    marks.touch_cells(tx, cells)
    tx.run("people/restrict", id=suspect, horizon=store.horizon, reached=tx.row("marks/reached")["slice"])
    tx.run("suspects/clear", ids=[suspect])
    tx.run("notes/mention", id=suspect, elements=in_notes.naming(tx, People.read(tx, [suspect]).certain()))


def replay(desk: Desk, wait: float, progress: OnProgress = unreported) -> list[str]:
    """Brings the published slices up to date, and goes no further. Returns any warnings."""
    store = read_store(desk.graph)
    if not marks.pending(desk.graph):
        return []
    try:
        return runs.update(desk, store.model.calendar.ends(store.slice), progress, wait=wait).notices
    except ServiceError as error:
        return [f"That is done, but other people's numbers await their replay. Run `forewarn update`. ({error})"]
