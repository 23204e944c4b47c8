"""The model's versions. A new one takes effect at the next update, which replays everything."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from difflib import unified_diff
from functools import partial

import polars as pl

from forewarn.casework import stale
from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.waiting.turns import taking
from forewarn.errors import InputError
from forewarn.graph import marks
from forewarn.graph.buckets import EVERY_BUCKET
from forewarn.graph.client import Reader, Transaction
from forewarn.graph.lease import Lease
from forewarn.graph.store import Store, model_text, read_store
from forewarn.model.calendar import Calendar, epoch_ms
from forewarn.model.records import TIME
from forewarn.model.spec import Model, parse_model

_LINES_SHOWN = 30


@dataclass(frozen=True)
class Version:
    version: int
    at: datetime
    by: str


@use_case("models.show", Role.VIEWER, "view")
def show(desk: Desk, version: int | None = None) -> str:
    """The text of the current model file, or of an earlier version."""
    if version is not None:
        return model_text(desk.graph, version)
    return read_store(desk.graph).model_file


@use_case("models.versions", Role.VIEWER, "view")
def versions(desk: Desk) -> list[Version]:
    return [
        Version(row["version"], datetime.fromtimestamp(row["at"] / 1000, UTC), row["by"])
        for row in desk.graph.rows("models/versions")
    ]


@use_case("models.set_model", Role.SUPERVISOR, "change")
def set_model(
    desk: Desk,
    text: str,
    name: str = "model.toml",
    on_wait: Callable[[str], None] | None = None,
    wait: float = 3600,
    seen: str | None = None,
) -> int:
    """Returns the version, which is the current one if nothing has changed. `seen` is the version that was edited."""
    parse_model(text, name)
    desk.require_whole_case()
    with taking(desk, "setting the model", wait, on_wait) as lease:
        _refuse_if_overtaken(desk, seen)
        version = store_model(lease, text, desk.actor.name)
    desk.note(f"version {version}")
    return version


def differences(old: str, new: str) -> list[str]:
    return list(unified_diff(old.splitlines(), new.splitlines(), lineterm="", n=2))[2:]


def _refuse_if_overtaken(desk: Desk, seen: str | None) -> None:
    stored = {str(each.version): each for each in versions(desk)}
    if seen is not None and stored:
        latest = max(stored.values(), key=lambda each: each.version)
        old = model_text(desk.graph, stored[seen].version) if seen in stored else ""
        lines = [line for line in differences(old, model_text(desk.graph, latest.version)) if line[0] in "+-"]
        shown = "\n".join(lines[:_LINES_SHOWN]) + "\n…" * (len(lines) > _LINES_SHOWN)
        now = f"{latest.by} has set version {latest.version}, which changed these lines:\n{shown}"
        stale.refuse_if_changed(seen, str(latest.version), now)


def store_model(lease: Lease, text: str, by: str) -> int:
    store, model = read_store(lease.graph), parse_model(text)
    if store.version is not None and _same(store.model, model):
        return store.version
    check_fits(lease.graph, store, model)

    def write(tx: Transaction) -> int:
        marks.touch_everything(tx)
        channels = [{"name": name, "efficiency": channel.efficiency} for name, channel in model.channels.items()]
        moved = store.version is not None and store.model.time != model.time
        return int(tx.row("models/add", text=text, by=by, channels=channels, reslice=moved)["version"])

    version = lease.write(write)
    reslice(lease)
    return version


def _same(old: Model, new: Model) -> bool:
    # Not `==`, since the order of profiles, states and tasks has a meaning.
    return old.model_dump_json() == new.model_dump_json()


def check_fits(reader: Reader, store: Store, model: Model) -> None:
    """Refuses a model under which stored facts would lose their meaning."""
    if store.version is None:
        return
    old = store.model
    dropped = {
        "channels": old.channels.keys() - model.channels,
        "observables": old.observables.keys() - model.observables,
        "tasks": old.tasks.keys() - model.tasks,
        "kinds": old.ties.kinds.keys() - model.ties.kinds,
        "profiles": old.profiles.keys() - model.profiles,
    }
    in_use = reader.row("models/in_use", **{table: sorted(names) for table, names in dropped.items()})
    if lacking := [f"{table}.{name}" for table, names in in_use.items() for name in names]:
        raise InputError(
            f"The new model lacks {', '.join(lacking)}, which stored records use. Put that back, or undo their imports."
        )
    if model.grades and model.grades != old.grades:
        stored = reader.row("models/grades_in_use")["grades"]
        if unknown := sorted(grade for grade in stored if model.grades.weight(grade) is None):
            example = ", ".join(f"{json.dumps(grade, ensure_ascii=False)} = 0.5" for grade in unknown[:20])
            raise InputError(
                "Stored reports have grades that the new model does not know. "
                f"Give each a weight from 0 to 1 under [grades], as in: weights = {{ {example} }}"
            )
    for row in reader.rows("models/own_priors"):
        states = model.profiles[row["profile"] or model.default_profile].states
        if lacking := [state for state, p in json.loads(row["prior"]).items() if p and state not in states]:
            raise InputError(
                f"The new model lacks the state {lacking[0]}, which the own prior of suspect {row['suspect']} uses. "
                "Put it back, or change that prior first."
            )
    if old.time != model.time:
        if store.horizon:
            raise InputError("Retention has folded early slices away, so [time] can no longer change. Put it back.")
        if early := reader.row("models/count_before", start=epoch_ms(model.calendar.start))["observations"]:
            raise InputError(f"time.start comes after {early} stored observations. Move it earlier.")


def reslice(lease: Lease) -> None:
    """After a change of calendar, drops all scores and renumbers the observations' slices. It can be resumed."""
    store = read_store(lease.graph)
    if not store.reslice:
        return
    lease.run("models/unpublish")
    while lease.run("models/forget_scores")[0]["deleted"]:
        pass
    lease.run("cell_scores/retire", slice=0)
    for bucket in EVERY_BUCKET:
        lease.write(partial(_reslice_bucket, store.model.calendar, bucket))
    lease.run("models/resliced")


def _reslice_bucket(calendar: Calendar, bucket: int, tx: Transaction) -> None:
    observed = tx.columns("models/observed_at", {"element": pl.String, "at": TIME}, bucket=bucket)
    tx.run("models/reslice", element=observed["element"].to_list(), slice=calendar.slices_of(observed["at"]).tolist())
    tx.run("suspects/clear", ids=tx.row("suspects/read_in", buckets=[bucket])["id"])
