"""Retention: old observations are folded into opening priors and deleted, and so are people long off the list."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.facts.write_path import changing
from forewarn.casework.privacy import scrub
from forewarn.engine.replay.fold import fold, furthest_horizon
from forewarn.errors import InputError
from forewarn.graph import marks
from forewarn.graph.client import Reader
from forewarn.graph.store import Store, read_store
from forewarn.model.suspects.support import recent

# Each has a query in cypher/retention/ that deletes a batch of what has expired or, when dry, counts it all.
KINDS = ("observations", "sources", "assessments", "notes", "alerts", "coverage")
LONGEST = timedelta(days=36_500)


@dataclass(frozen=True)
class Policy:
    keep: timedelta | None  # None while retention is off
    horizon: int  # the last slice that has been folded away
    kept_from: datetime | None  # when that slice ended


@dataclass
class Sweep:
    """What went, or on a dry run what would."""

    horizon: int
    kept_from: datetime
    people: list[str] = field(default_factory=list)
    removed: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)


@use_case("retention.policy", (Role.VIEWER, Role.AUDITOR), "poll")
def policy(desk: Desk) -> Policy:
    store = read_store(desk.graph)
    kept_from = store.model.calendar.ends(store.horizon) if store.horizon else None
    return Policy(_keep(desk.graph), store.horizon, kept_from)


@use_case("retention.set_policy", Role.SUPERVISOR, "change", noting="keep")
def set_policy(desk: Desk, keep: timedelta | None) -> None:
    """How long observations are kept. The schedule applies it after each update. None turns it off."""
    read_store(desk.graph)
    desk.require_whole_case()
    desk.graph.run("retention/set_policy", seconds=None if keep is None else int(_checked(keep).total_seconds()))


@use_case("retention.dry_run", Role.SUPERVISOR, "view")
def dry_run(desk: Desk, keep: timedelta | None = None) -> Sweep:
    """What `apply` would delete, under the policy or under another period."""
    store = read_store(desk.graph)
    sweep = _plan(desk, store, keep)
    for kind in KINDS:
        found = desk.graph.whole.run(f"retention/{kind}", dry=True, **_bounds(store, sweep.horizon))
        sweep.removed[kind] = found[0]["deleted"]
    if unlisted := desk.graph.whole.run("retention/unlisted", dry=True, **_bounds(store, sweep.horizon))[0]["deleted"]:
        sweep.removed["outside contacts"] = unlisted
    return sweep


@use_case("retention.apply", Role.SUPERVISOR, "change", noting="keep")
def apply(desk: Desk, keep: timedelta | None = None, wait: float = 3600) -> Sweep:
    """Cannot be undone. If it is cut short, the next one finishes it."""
    with changing(desk, "retention", wait) as lease:
        store = read_store(desk.graph)
        sweep = _plan(desk, store, keep)
        fold(lease, sweep.horizon)
        for kind in KINDS:
            bounds = _bounds(store, sweep.horizon)
            sweep.removed[kind] = scrub.in_batches(lease, f"retention/{kind}", dry=False, **bounds)
        if unlisted := scrub.in_batches(lease, "retention/unlisted", dry=False, **bounds):
            sweep.removed["outside contacts"] = unlisted
            lease.run("outside/touch", people=[])
        if sweep.people:
            sweep.warnings += scrub.remove(desk, lease, scrub.People.read(desk.graph, sweep.people)).warnings
        lease.run("retention/swept")
    desk.note(f"to slice {sweep.horizon}")
    return sweep


def on_schedule(desk: Desk) -> None:
    """Applies the policy if a slice has expired, or if the last sweep was cut short."""
    store, keep = read_store(desk.graph), _keep(desk.graph)
    if keep is None or marks.pending(desk.graph):
        return
    if min(_expired(store, keep), furthest_horizon(store)) > desk.graph.row("retention/policy")["swept"]:
        apply(desk, wait=0)


def _keep(reader: Reader) -> timedelta | None:
    seconds = reader.row("retention/policy")["seconds"]
    return None if seconds is None else timedelta(seconds=seconds)


def _checked(keep: timedelta) -> timedelta:
    # `24m` is minutes, and would be a costly way to write two years.
    if not timedelta(days=1) <= keep <= LONGEST:
        raise InputError(f"Keep observations for 1 to {LONGEST.days:,} days. Write it in days or weeks, such as 730d.")
    return keep


def _expired(store: Store, keep: timedelta) -> int:
    return store.model.calendar.last_ended(datetime.now(UTC) - keep)


def _plan(desk: Desk, store: Store, keep: timedelta | None) -> Sweep:
    desk.require_whole_case()
    keep = _keep(desk.graph) if keep is None else _checked(keep)
    if keep is None:
        raise InputError("No retention period is set. Set one with `forewarn retention set 730d`.")
    expired = _expired(store, keep)
    horizon = max(min(expired, furthest_horizon(store)), store.horizon)
    sweep = Sweep(horizon, store.model.calendar.ends(horizon))
    if horizon < expired:
        kept = recent(store.model)
        key = "candidates.window" if kept == store.model.candidates.window else "chance.window"
        sweep.warnings.append(
            f"Slices {horizon + 1} to {expired} have expired, but stay: the latest {kept} "
            f"published slices ({key}) are needed to score cells, and so are all later ones."
        )
    if horizon:
        sweep.people = desk.graph.whole.row("retention/lapsed", **_bounds(store, horizon))["ids"]
    desk.concerning(sweep.people)
    return sweep


def _bounds(store: Store, horizon: int) -> dict[str, Any]:
    begins, ends = store.model.calendar.span(horizon, horizon) if horizon else (None, None)
    looking_back = [name for name, channel in store.model.channels.items() if channel.summary == "difference"]
    by_event = store.model.grades is not None
    return {"horizon": horizon, "begins": begins, "ends": ends, "looking_back": looking_back, "by_event": by_event}
