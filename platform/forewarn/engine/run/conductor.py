"""Conducts a run: hands each stage's steps to the workers, and watches the graph until they are done."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, TypedDict, cast
from uuid import uuid4

from forewarn import broker
from forewarn.engine.jobs.ties import apply_staged
from forewarn.engine.run.steps import describe
from forewarn.engine.work import SUSPECTS_A_SHARD, TIES_A_SHARD
from forewarn.errors import ServiceError
from forewarn.graph.buckets import BUCKETS
from forewarn.graph.client import Reader
from forewarn.graph.lease import Lease, OvertakenError, stop_overtaken
from forewarn.progress import OnProgress
from forewarn.settings import Settings

STAGES = {
    ("suspects", "ties"): "Scoring suspects and ties",
    ("roster",): "Looking for cells",
    ("cells",): "Scoring cells",
    ("publish",): "Raising alerts",
}

CELLS_A_BATCH = 2_000
ATTEMPTS = 3
SILENT_SECONDS = 20  # without a heartbeat, a step's worker is taken for dead
RESEND_SECONDS = 5  # with no step running, the messages are taken for lost
LEASE_CHECKED_SECONDS = 1  # only to give up early: the fences refuse whatever an overtaken run would write
PATIENCE_SECONDS = 45  # for a service to come back; FOREWARN_PATIENCE overrides it
RUNS_KEPT = 200


class StepState(TypedDict):
    """How far one shard of a job has got."""

    job: str
    index: int  # from 0
    count: int  # of the job's shards
    state: Literal["waiting", "running", "done", "failed"]
    attempt: int
    error: str | None
    silent: float | None  # seconds since its last heartbeat
    seconds: float | None  # from its start to that heartbeat


@dataclass(frozen=True)
class _Run:
    settings: Settings
    lease: Lease
    id: str
    progress: OnProgress


def run_update(settings: Settings, lease: Lease, published: int, target: int, by: str, progress: OnProgress) -> str:
    """Takes the graph to slice `target`, or fails with the cause. Returns the run's id."""
    run = _Run(settings, lease, uuid4().hex[:12], progress)
    lease.run("run/begin", id=run.id, by=by, holder=lease.holder, published=published, target=target, keep=RUNS_KEPT)
    try:
        apply_staged(lease)  # whatever a dead run left staged
        for stage in STAGES:
            _await_stage(run, stage, catching_up=1 - published / max(target, 1))
    except BaseException as error:
        with suppress(ServiceError):
            lease.graph.briefly("run/end", id=run.id, error=describe(error))
        raise
    lease.graph.briefly("run/end", id=run.id, error=None)
    return run.id


def read_steps(reader: Reader, run: str) -> list[StepState]:
    return cast(list[StepState], reader.rows("run/steps", run=run))


def _step_counts(run: _Run, catching_up: float) -> dict[str, int]:
    sizes = run.lease.graph.row("run/sizes")
    # Contacts not yet scored may become ties, though hardly more than ten a suspect.
    ties = max(sizes["ties"], sizes["declared"]) + min(sizes["contacts"] * catching_up, 10 * sizes["suspects"])
    loads = {
        "suspects": sizes["suspects"] / SUSPECTS_A_SHARD,
        "ties": ties / TIES_A_SHARD,
        "cells": sizes["unscored"] / CELLS_A_BATCH,
    }
    fixed = run.settings.number("SHARDS", 0)
    return {job: min(max(fixed or math.ceil(load), 1), BUCKETS) for job, load in loads.items()}


def _await_stage(run: _Run, jobs: tuple[str, ...], catching_up: float) -> None:
    graph, patience = run.lease.graph, run.settings.number("PATIENCE", PATIENCE_SECONDS)
    counts = _step_counts(run, catching_up)
    for job in jobs:
        graph.briefly("run/add_steps", run=run.id, job=job, count=counts.get(job, 1))
    began = alive = checked = time.monotonic()
    sent: float | None = None
    done = 0
    while True:
        now = time.monotonic()
        trouble = ServiceError(f"No worker has answered for {patience} s. Run `forewarn status`, then `forewarn up`.")
        try:
            steps = [step for step in read_steps(graph, run.id) if step["job"] in jobs]
            states = [step["state"] for step in steps]
            run.progress(STAGES[jobs], _share_done(run, steps))
            if set(states) == {"done"}:
                return
            if now - checked > LEASE_CHECKED_SECONDS:
                if not run.lease.counts(graph):
                    raise OvertakenError
                checked = now
            if "running" in states or states.count("done") > done:
                alive, done = now, states.count("done")
            for step in filter(_is_lost, steps):
                _retry(run, step)
            if sent is None or now - max(alive, sent) > RESEND_SECONDS:
                for step in steps:
                    if step["state"] == "waiting":
                        broker.send(run.settings, step["job"], run.id, step["index"])
                sent = now
        except (_GivenUpError, OvertakenError):
            raise
        except ServiceError as error:
            trouble = error
        if now - alive > patience:
            raise trouble
        # Quick jobs are seen at once, and long ones are not slowed by the asking.
        time.sleep(min(0.03 + (now - began) / 30, 0.25))


def _share_done(run: _Run, steps: list[StepState]) -> float:
    """A long catch-up may be one shard, so suspects count by the slices that they have reached."""
    done = {step["job"]: 0.0 for step in steps}
    for step in steps:
        done[step["job"]] += (step["state"] == "done") / step["count"]
    if "suspects" in done and any(step["state"] == "running" and (step["seconds"] or 0) > 1 for step in steps):
        done["suspects"] = max(done["suspects"], run.lease.graph.row("run/share_stepped", run=run.id)["share"])
    return sum(done.values()) / len(done)


class _GivenUpError(ServiceError):
    pass


def _is_lost(step: StepState) -> bool:
    return step["state"] == "failed" or (step["state"] == "running" and (step["silent"] or 0) > SILENT_SECONDS)


def _retry(run: _Run, step: StepState) -> None:
    job, index, attempt = step["job"], step["index"], step["attempt"]
    cause = step["error"] or "its worker died."
    if attempt >= ATTEMPTS:
        raise _GivenUpError(
            f"The update failed, and published nothing. Part {index + 1} of {step['count']} of the job '{job}' "
            f"was tried {attempt} times: {cause} The worker's log has more. Mend the cause and update again."
        )
    place = {"run": run.id, "job": job, "index": index, "attempt": attempt}
    run.lease.graph.briefly("run/report", **place, was=["running", "failed"], state="waiting", error=cause)
    stop_overtaken(run.lease.graph)
    broker.send(run.settings, job, run.id, index)
