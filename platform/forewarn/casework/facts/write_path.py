"""What every use case that changes facts goes through: the lease, the checks, the role, the trail."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import polars as pl

from forewarn.casework.access import Desk, Role
from forewarn.casework.facts import home_files
from forewarn.casework.modelling.versions import reslice
from forewarn.casework.operations import boundary
from forewarn.casework.outside import keeping
from forewarn.casework.waiting.turns import Rehearsal, taking
from forewarn.graph.lease import Lease
from forewarn.graph.store import read_store
from forewarn.intake.check.sheets import Checked, check_together
from forewarn.intake.parse.people import region_of, with_canonical
from forewarn.intake.report import counted
from forewarn.intake.sheet import Sheet
from forewarn.ledger import undo, versions
from forewarn.ledger.commit import Change, commit
from forewarn.ledger.horizon import horizon_of
from forewarn.ledger.ownership import directory_of
from forewarn.model.spec import Model
from forewarn.progress import OnProgress

WAIT = 3600.0  # seconds for which a change waits its turn, unless the caller has less patience or gives QUEUE

_NAMES_LOOKED_UP = 100_000  # beyond which it is cheaper to read the whole list
_REMARKS = {
    "outside": "left out {rows} that had ended before the retention horizon",
    "retracted": "{rows} had been retracted, and will stay so",
    "reused": "{rows} came with the id of a stored observation but other values. Both count: retract the wrong one",
    "regraded": "{rows} had been stored with another grade, which stands. To change it, regrade the source",
    "repeats": "{rows} may repeat another source's report of one event. Each counts until someone joins the repeats",
    "far": (
        "{rows} came over 3 days after another report of the same event, and will count as one with it. "
        "If the column `event` does not name single events, undo this and leave it out"
    ),
    "reopened": "{rows} put someone who had been closed back on the list. If the file was out of date, undo this",
    "reattributed": "{rows} of observations moved to another suspect, or stopped or started counting",
}


@dataclass(frozen=True)
class Tally:
    """What became of one kind's rows."""

    kind: str
    added: int = 0
    known: int = 0  # stored already
    changed: int = 0  # replaced or removed a stored record
    rejected: int = 0
    outside: int = 0  # of a spell, or of the retention horizon
    kept: int = 0  # with someone who is not on the list, under a pseudonym
    kept_before: int = 0
    dropped: int = 0  # with such a person too, and only counted

    def __str__(self) -> str:
        others = {"already stored": self.known, "changed": self.changed, "rejected": self.rejected}
        others["left out"] = self.outside
        others |= {"kept under a pseudonym": self.kept, "already kept": self.kept_before, "dropped": self.dropped}
        return f"{self.kind}: {self.added:,} added" + "".join(f", {n:,} {what}" for what, n in others.items() if n)


@dataclass(frozen=True)
class Outcome:
    id: int  # of the import, which `undo` takes
    repeat: bool  # nothing changed, and `id` is the earlier import of the same rows
    tallies: list[Tally]
    warnings: list[str] = field(default_factory=list)


@contextmanager
def changing(desk: Desk, purpose: str, wait: float, progress: OnProgress | None = None) -> Iterator[Lease]:
    def waiting(other: str) -> None:
        if progress:
            progress(f"Waiting for {other} to end", 0)

    with taking(desk, purpose, wait, waiting) as lease:
        if isinstance(lease, Rehearsal):  # What looks unfinished is the holder's work, still going on.
            yield lease
            return
        reslice(lease)
        undo.recover(lease)
        keeping.settle(desk, lease)
        yield lease
        keeping.settle(desk, lease)


def require_role_for(desk: Desk, kinds: Iterable[str]) -> None:
    """Who is on the list, and which numbers are theirs, is a supervisor's to say."""
    if {"suspects", "identifiers"} & set(kinds):
        desk.require(Role.SUPERVISOR)


def check_sheets(
    desk: Desk,
    sheets: list[Sheet],
    model: Model,
    skip_bad: bool = False,
    progress: OnProgress | None = None,
    without: pl.DataFrame | None = None,
) -> list[Checked]:
    """`without` holds stored rows, of the one sheet's kind, that are about to be replaced."""
    if any(sheet.options.unlisted == "keep" for sheet in sheets):
        keeping.require_permission(desk)
    directory, others = boundary.divide(desk, directory_of(desk.graph, _names_in(sheets, model)))
    store = read_store(desk.graph)
    if without is not None and (kind := sheets[0].kind) in ("suspects", "identifiers"):
        directory = directory.having(kind, versions.lacking(kind, getattr(directory, kind), without))
    if store.horizon:
        directory = replace(directory, horizon=horizon_of(store))
    results = check_together(sheets, model, directory, skip_bad, progress)
    boundary.refuse_held(desk, results, others)
    return results


def _names_in(sheets: list[Sheet], model: Model) -> list[str] | None:
    spellings: set[str] = set()
    for sheet in sheets:
        names = sheet.names(_NAMES_LOOKED_UP)
        if names is None:
            return None
        spellings.update(with_canonical(names, region_of(model.time.zone, sheet.options.region)))
    return list(spellings)


def apply(
    desk: Desk, lease: Lease, change: Change, results: Iterable[Checked] = (), progress: OnProgress | None = None
) -> Outcome:
    checks: dict[str, list[Checked]] = {}  # a folder may bring identifiers twice: on their own, and with its people
    for checked in results:
        checks.setdefault(checked.kind, []).append(checked)
        change.include(checked)
        if checked.kind == "contacts" and checked.sheet.options.admits_unlisted:
            change.unlisted = keeping.arrivals(desk, lease, checked)
            change.people.update(one for rows in change.unlisted.rows for one in rows["suspect"].unique())
        for rows in checked.rows:
            change.people.update(versions.people_in(checked.kind, rows))
    if "suspects" in checks:
        change.put["suspects"] = boundary.with_operations(desk, checks["suspects"][0])
    for kind, rows in (*change.put.items(), *change.remove.items()):
        change.people.update(versions.people_in(kind, rows))
        if kind == "cells" and change.action != "merge":
            boundary.refuse_hidden_cells(desk, rows["cell"])
    desk.concerning(change.people)
    committed = commit(lease, change, progress)
    desk.note(f"import {committed.id}")
    tallies, warnings = [], keeping.settle(desk, lease)
    for kind in dict.fromkeys([*checks, *committed.counts]):
        counts = committed.counts.get(kind, Counter())
        tally = Tally(
            kind, **{name: counts[name] for name in ("added", "known", "changed", "outside", "kept", "kept_before")}
        )
        for place, checked in enumerate(reversed(checks.get(kind, []))):
            tally = replace(
                tally, rejected=tally.rejected + checked.report.count, outside=tally.outside + checked.outside
            )
            tally = replace(tally, dropped=checked.unlisted.counts.total())
            warnings += checked.warnings + _keep_rejected(desk, checked, f"{kind}{'-of-people' * place}-{committed.id}")
        tallies.append(tally)
        warnings += [
            f"{kind}: {remark.format(rows=counted(counts[name], 'row'))}."
            for name, remark in _REMARKS.items()
            if counts[name]
        ]
    return Outcome(committed.id, committed.repeat, tallies, warnings)


def _keep_rejected(desk: Desk, checked: Checked, name: str) -> list[str]:
    if not checked.report.count:
        return []
    try:
        path = home_files.folder(desk.settings, "rejected") / f"{name}.csv"
    except home_files.ForeignHomeError as error:
        return [f"{checked.report}\nThe rejected rows are not kept. {error}"]
    path.touch(mode=0o600)
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        checked.report.write_rejected(file)
    if desk.actor.door == "web":  # the page offers the file, and a path on the server is no help
        return [str(checked.report)]
    return [f"{checked.report}\nThe rejected rows, to mend and import again, are in {path}"]
