"""One slice's way.

    tick or update ─┬─ suspects, shard 1..n ─┬─ roster ── cells, batch 1..k ── publish
                    └─ ties, shard 1..n ─────┘

Whoever updates holds the graph's lease and conducts: it sends each stage's steps, and watches the graph until
they are done. A step's message names a run and a shard, never data.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from forewarn.casework import schedule
from forewarn.casework.access import Desk
from forewarn.casework.facts import upload_queue
from forewarn.casework.modelling import fit_queue
from forewarn.casework.running import runs
from forewarn.casework.waiting import turns
from forewarn.engine.jobs.cells import score_batch
from forewarn.engine.jobs.publish import publish
from forewarn.engine.jobs.roster import draw_roster
from forewarn.engine.jobs.suspects import advance_suspects
from forewarn.engine.jobs.ties import advance_ties
from forewarn.engine.run.steps import perform
from forewarn.engine.work import Work
from forewarn.graph.client import connect
from forewarn.graph.lease import heartbeat
from forewarn.local.health import note_tick, note_work
from forewarn.settings import Settings

from .app import app


def _task(name: str) -> Callable[[Callable[..., None]], None]:
    """Registers a task. A worker counts as healthy while it ends tasks, or is alive in a long one."""

    def register(do: Callable[..., None]) -> None:
        @app.task(name=f"forewarn.{name}", bind=True)
        def task(self: Any, *arguments: Any) -> None:
            settings = Settings.load()
            beat = partial(note_work, settings, self.request.hostname)
            with heartbeat(beat):
                do(settings, *arguments)
            beat()

    return register


def _step(job: str, do: Callable[[Work], None]) -> None:
    @_task(job)
    def step(settings: Settings, run: str, index: int) -> None:
        perform(connect(settings), run, job, index, do)


_step("suspects", advance_suspects)  # the filter over threat states
_step("ties", advance_ties)  # the gamma posteriors
_step("roster", draw_roster)  # declared cells, and candidates by Cypher
_step("cells", score_batch)  # m1..m5 and phi0..phi4
_step("publish", publish)  # the slice becomes the latest, and alerts are raised


@_task("tick")
def tick(settings: Settings) -> None:
    note_tick(settings)
    schedule.tick(Desk.system(settings))


@_task("update")
def update(settings: Settings, by: str | None = None, until: str | None = None) -> None:
    """The updates that were asked for on a page. A message may also bring a request of its own."""
    if by:
        connect(settings).briefly("schedule/request", by=by, until=until)
    runs.serve_requests(Desk.system(settings))


@_task("waiting")
def waiting(settings: Settings) -> None:
    turns.make_waiting(Desk.system(settings))


@_task("upload")
def upload(settings: Settings) -> None:
    upload_queue.work_through(settings)


@_task("fit")
def fit(settings: Settings) -> None:
    fit_queue.work(settings)


@_task("probe")
def probe(_: Settings) -> None:
    """A health check sends this, to see it end."""
