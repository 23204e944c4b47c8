"""Stores checked records as one import: all of them, or, if it is cut short, none."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import polars as pl

from forewarn.errors import ForewarnError
from forewarn.graph.lease import Lease
from forewarn.graph.store import Store, read_store
from forewarn.intake.check.sheets import Checked
from forewarn.ledger import horizon, overlap, register, undo, versions
from forewarn.ledger.observations import BATCH
from forewarn.ledger.outside import contacts as outside
from forewarn.model.records import KEYS, OBSERVATIONS, SCHEMAS
from forewarn.progress import OnProgress

_NEWEST = 2**62  # an id later than any import's


@dataclass
class Change:
    action: str
    by: str
    file: str | None = None
    put: dict[str, pl.DataFrame] = field(default_factory=dict)  # rows of the register, by kind
    remove: dict[str, pl.DataFrame] = field(default_factory=dict)
    observations: list[Checked] = field(default_factory=list)
    unlisted: outside.Arrivals = field(default_factory=outside.Arrivals)
    people: set[str] = field(default_factory=set)  # everyone whom it names
    counts: Counter[str] = field(default_factory=Counter)  # the rows left out before this point

    def include(self, checked: Checked) -> None:
        self.counts.update(rejected=checked.report.count, outside=checked.outside)
        if checked.kind in KEYS:
            # A sheet of people may bring identifiers too.
            earlier = self.put.get(checked.kind, checked.frame().clear())
            earlier = earlier.join(checked.frame(), on=KEYS[checked.kind], how="anti", nulls_equal=True)
            self.put[checked.kind] = pl.concat([earlier, checked.frame()])
            if checked.replaces.height:
                earlier = self.remove.get("suspects", checked.replaces).select(checked.replaces.columns)
                self.remove["suspects"] = pl.concat([earlier, checked.replaces]).unique()
        else:
            self.observations.append(checked)

    def claims(self, kind: str) -> pl.DataFrame:
        """The versions that this change brings. A row that is put outweighs its removal."""
        put, remove = (
            side.get(kind, pl.DataFrame(schema=SCHEMAS[kind])).select(list(SCHEMAS[kind]))
            for side in (self.put, self.remove)
        )
        remove = remove.join(put, on=KEYS[kind], how="anti", nulls_equal=True)
        return pl.concat([put.with_columns(removed=False), remove.with_columns(removed=True)])


@dataclass(frozen=True)
class Committed:
    id: int
    repeat: bool  # it changed nothing, and `id` is the earlier import of the same rows
    counts: dict[str, Counter[str]]  # by kind


def commit(lease: Lease, change: Change, progress: OnProgress | None = None) -> Committed:
    graph, store = lease.graph, read_store(lease.graph)
    claims = {kind: rows for kind in KEYS if (rows := change.claims(kind)).height}
    counts = {kind: Counter[str]() for kind in claims}
    if store.horizon:
        for kind, rows in horizon.without_expired(graph, store, claims).items():
            counts[kind]["outside"], claims[kind] = claims[kind].height - rows.height, rows
            edit = partial(_claimed, kind, rows, _NEWEST, True)
            horizon.refuse_earlier(store, kind, *versions.outcome(graph, kind, versions.filed(kind, rows), edit))
    digest, spans = _summary(claims, change.observations, change.unlisted)
    twins = graph.rows("imports/twin", digest=digest)
    (opened,) = lease.run(
        "imports/begin",
        action=change.action,
        by=change.by,
        file=change.file,
        kinds=[*claims, *(checked.kind for checked in change.observations)],
        digest=digest,
        observations=sum(checked.rows.rows for checked in change.observations) + change.unlisted.rows.rows,
        earliest=spans["first"].min(),
        latest=spans["last"].max(),
        streams=spans["stream"].to_list(),
        streams_latest=spans["last"].to_list(),
    )
    import_id, number, claim = opened["id"], opened["number"], not twins

    def storing(kind: str) -> Callable[[float], None]:
        return partial(progress or (lambda stage, share: None), f"Storing {kind}")

    try:
        lease.run("imports/name", id=import_id, people=sorted(change.people))
        for kind, rows in claims.items():
            counts[kind] += _amend(lease, store, kind, rows, import_id, claim, storing(kind))
        for checked in change.observations:
            kind = checked.kind
            counts[kind] = overlap.add(lease, checked, store.model, import_id, number, claim, storing(kind))
            number += checked.rows.rows
        if change.unlisted.rows.rows:
            counts["contacts"] += outside.add(lease, change.unlisted, import_id, number, claim)
        if "suspects" in change.remove:
            undo.drop_unlisted(lease)
        total = sum(counts.values(), change.counts)
        if twins and not (total["added"] or total["changed"] or total["kept"] or total["counted"]):
            lease.run("imports/forget", id=import_id)
            return Committed(twins[0]["id"], True, counts)
        lease.run("imports/set", id=import_id, properties={"state": "done", **total})
    except Exception:
        # If this fails too, whoever next holds the lease will do it.
        with suppress(ForewarnError):
            undo.recover(lease)
        raise
    return Committed(import_id, False, counts)


def _amend(
    lease: Lease,
    store: Store,
    kind: str,
    rows: pl.DataFrame,
    import_id: int,
    claim: bool,
    progress: Callable[[float], None],
) -> Counter[str]:
    counts: Counter[str] = Counter()
    done = 0
    for batch in _whole_people(kind, rows):
        edit = partial(_claimed, kind, batch.drop("person"), import_id, claim)
        people = batch["person"].unique().to_list()
        counts += lease.write(partial(register.rewrite, store=store, kind=kind, people=people, edit=edit))
        done += batch.height
        progress(done / rows.height)
    counts["known"] = rows.height - counts["added"] - counts["changed"]
    return counts


def _whole_people(kind: str, rows: pl.DataFrame) -> Iterator[pl.DataFrame]:
    rows = rows.with_columns(versions.filed_under(kind))
    yield from rows.with_columns(batch=pl.col("person").rank("min") // BATCH).partition_by("batch", include_key=False)


def _claimed(kind: str, claims: pl.DataFrame, import_id: int, claim: bool, stored: pl.DataFrame) -> pl.DataFrame:
    if not claim:
        # A repeat of an earlier import takes on only what has changed since.
        current, _ = versions.settle(kind, stored)
        to_remove = claims.filter("removed").join(current, on=KEYS[kind], how="semi", nulls_equal=True)
        claims = pl.concat([versions.lacking(kind, claims.filter(~pl.col("removed")), current), to_remove])
    return versions.with_claims(kind, stored, claims.with_columns(imports=pl.lit([import_id], pl.List(pl.Int64))))


def _summary(
    claims: dict[str, pl.DataFrame], observations: list[Checked], unlisted: outside.Arrivals
) -> tuple[str, pl.DataFrame]:
    """A digest of all the rows, and each stream's `first` and `last` time, in epoch milliseconds."""
    digest = hashlib.sha256()
    spans = [pl.DataFrame(schema={"stream": pl.String, "first": pl.Int64, "last": pl.Int64})]
    for kind, rows in claims.items():
        digest.update(f"{kind}\n{_as_first_written(rows).write_csv()}".encode())
    for checked in observations:
        digest.update(checked.kind.encode())
        for rows in checked.rows:
            rows = rows.with_columns(pl.col("time").dt.epoch("ms"))
            digest.update(_as_first_written(rows).write_csv(include_header=False).encode())
            spans.append(
                rows.group_by(stream=OBSERVATIONS[checked.kind][0]).agg(first=pl.min("time"), last=pl.max("time"))
            )
    for rows in unlisted.rows:
        rows = rows.select(pl.col("time").dt.epoch("ms"), pl.col(pl.String, pl.Boolean), "amount", "count")
        digest.update(rows.write_csv().encode())
        spans.append(rows.group_by("stream").agg(first=pl.min("time"), last=pl.max("time")))
    return digest.hexdigest(), pl.concat(spans).group_by("stream").agg(pl.min("first"), pl.max("last"))


def _as_first_written(rows: pl.DataFrame) -> pl.DataFrame:
    """Without the blank columns that format 1 lacked, so that a repeat of an import from then is still known."""
    rows = rows.drop("seen_by", strict=False)
    return rows.drop(
        name for name in ("event", "reason", "share") if name in rows.columns and rows[name].is_null().all()
    )
