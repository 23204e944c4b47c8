"""Takes an import back. Each step can be repeated, so an undo that is cut short is simply finished later."""

from datetime import timedelta
from functools import partial

import polars as pl

from forewarn.errors import InputError
from forewarn.graph import marks
from forewarn.graph.client import Reader, Transaction
from forewarn.graph.lease import Lease
from forewarn.graph.store import Store, read_store
from forewarn.intake.check.both_ends import CLOCKS_DIFFER_MS
from forewarn.intake.check.rules import overlaps
from forewarn.ledger import horizon, journal, observations, register, sources, versions
from forewarn.ledger.journal import Import
from forewarn.ledger.observations import BATCH
from forewarn.ledger.outside import contacts as outside
from forewarn.ledger.ownership import directory_of
from forewarn.model.calendar import Calendar
from forewarn.model.records import KEYS, SCHEMAS

_PEOPLE_A_BATCH = 1000
_SLICES_A_BATCH = 16


def recover(lease: Lease) -> None:
    """Takes back every import, and finishes every undo, whose process has died."""
    for row in lease.graph.rows("imports/unfinished"):
        dead = journal.find(lease.graph, row["id"])
        _take_back(lease, dead, "failed" if dead.state == "loading" else "undone")


def undo(lease: Lease, import_id: int, by: str) -> set[str]:
    """Returns the people whom the import had named."""
    record, store = journal.find(lease.graph, import_id), read_store(lease.graph)
    if record.state != "done":
        raise InputError(f"Import {import_id} has already been taken back.")
    if record.earliest and record.earliest < horizon.horizon_of(store):
        raise InputError(f"Import {import_id} reaches back before the retention horizon, where nothing can change.")
    _check(lease.graph, store, record)
    lease.run("imports/set", id=import_id, properties={"state": "undoing", "undone_by": by})
    return _take_back(lease, record, "undone")


def drop_unlisted(lease: Lease) -> None:
    """Removes the suspects whom a merge or an undo has left without a spell."""

    def remove(tx: Transaction, ids: list[str]) -> None:
        marks.touch_people(tx, ids)
        tx.run("imports/unname", ids=ids)
        tx.run("register/remove_suspects", ids=ids, reached=tx.row("marks/reached")["slice"])
        tx.run("operations/drop_empty")

    for ids in _batches(lease.graph.row("register/unlisted")["ids"]):
        lease.write(partial(remove, ids=ids))
    lease.run("notes/follow_suspects")


def _claimed(reader: Reader, record: Import) -> dict[str, list[str]]:
    kinds = [kind for kind in KEYS if kind in record.kinds]
    return {kind: reader.row("register/claimed", kind=kind, **{"import": record.id})["people"] for kind in kinds}


def _check(reader: Reader, store: Store, record: Import) -> None:
    """Refuses an undo that would leave what later imports have built on it unsound."""

    def refuse(cause: str) -> None:
        raise InputError(f"Import {record.id} cannot be undone yet: {cause}")

    edit = partial(versions.without, import_id=record.id)
    returning: set[str] = set()
    for kind, people in _claimed(reader, record).items():
        before, after = versions.outcome(reader, kind, people, edit)
        horizon.refuse_earlier(store, kind, before, after)
        old = versions.superseded(reader, kind, people)
        named = versions.people_in(kind, old.filter(pl.col("imports").list.contains(record.id)))
        if kind == "suspects" and record.action == "merge":
            returning = set(after["id"]) - set(before["id"])
        if merged := set(named) - set(directory_of(reader, named).suspects["id"]) - returning:
            refuse(f"{min(merged)} has since been merged into another suspect. Unmerge first.")
        after = after.select(list(SCHEMAS[kind]))
        if kind == "suspects":
            leaving = list(set(before["id"]) - set(after["id"]))
            for row in reader.rows("register/dependent", ids=leaving, **{"import": record.id}):
                refuse(
                    f"it enrolled {row['suspect']}, about whom import {row['import']} holds records. Undo that first."
                )
            twice = overlaps(after, after, "id", "opened", "closed").filter(pl.col("opened") != pl.col("opened_right"))
            if twice.height:
                refuse(f"two spells of {twice['id'][0]} would overlap. Undo the later one first.")
        if kind == "identifiers":
            others = directory_of(reader, after["identifier"].to_list()).identifiers
            everyone = pl.concat([after, others.filter(~pl.col("suspect").is_in(people))])
            shared = overlaps(after, everyone, "identifier", "from", "to")
            for row in shared.filter(pl.col("suspect") != pl.col("suspect_right")).iter_rows(named=True):
                refuse(f"{row['suspect']} and {row['suspect_right']} would hold one identifier at the same time.")


def _take_back(lease: Lease, record: Import, state: str) -> set[str]:
    store = read_store(lease.graph)
    named: set[str] = set()
    if record.earliest and record.latest:
        calendar = store.model.calendar
        # It may vouch for a call that the other end's clock put just outside its own span.
        leeway = timedelta(milliseconds=CLOCKS_DIFFER_MS)
        first, last = max(calendar.slice_of(record.earliest - leeway), 1), calendar.slice_of(record.latest + leeway)
        runs = [(start, min(start + _SLICES_A_BATCH - 1, last)) for start in range(first, last + 1, _SLICES_A_BATCH)]
        for run in [*runs, (0, 0)]:
            release = partial(_release, import_id=record.id, run=run, calendar=calendar)
            while (rows := lease.write(release)).height:
                named.update(rows["suspect"], rows["recipient"].drop_nulls())
    if "contacts" in record.kinds:
        named |= outside.release(lease, record.id)
    edit = partial(versions.without, import_id=record.id)
    for kind, people in _claimed(lease.graph, record).items():
        named.update(people)
        for batch in _batches(people):
            lease.write(partial(register.rewrite, store=store, kind=kind, people=batch, edit=edit))
    if "suspects" in record.kinds:
        drop_unlisted(lease)
    lease.run("imports/set", id=record.id, properties={"state": state, "digest": None})
    return named - {""}


def _release(tx: Transaction, import_id: int, run: tuple[int, int], calendar: Calendar) -> pl.DataFrame:
    """Takes the import off one batch of observations, and deletes those that no other import brought."""
    place = {"first": run[0], "last": run[1], "import": import_id}
    rows = observations.read(tx, tx.row("observations/find_claimed", limit=BATCH, **place)["elements"])
    others = pl.concat_list("import", "also").list.filter(pl.element() != import_id)
    rows = rows.with_columns(others.list.first().alias("import"), also=others.list.slice(1))
    observations.delete(tx, rows.filter(pl.col("import").is_null()), calendar)
    observations.set_claims(tx, sources.without(rows.filter(pl.col("import").is_not_null()), import_id))
    return rows


def _batches(people: list[str]) -> list[list[str]]:
    return [people[start : start + _PEOPLE_A_BATCH] for start in range(0, len(people), _PEOPLE_A_BATCH)]
