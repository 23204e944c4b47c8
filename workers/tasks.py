"""One slice's way.

    tick or update ─┬─ suspects, shard 1..n ─┬─ roster ── cells, batch 1..k ── publish
                    └─ ties, shard 1..n ─────┘

Whoever updates holds the graph's lease and conducts: it sends each stage's steps, and watches the graph until
they are done. A step's message names a run and a shard, never data.
"""

from collections.abc import Callable

from forewarn.casework import schedule
from forewarn.casework.access import Actor, Desk, Role
from forewarn.casework.running import runs
from forewarn.engine.jobs.cells import score_batch
from forewarn.engine.jobs.publish import publish
from forewarn.engine.jobs.roster import draw_roster
from forewarn.engine.jobs.suspects import advance_suspects
from forewarn.engine.jobs.ties import advance_ties
from forewarn.engine.run.steps import perform
from forewarn.engine.work import Work
from forewarn.graph.client import connect
from forewarn.local.health import note_tick
from forewarn.settings import Settings

from .app import app


def _step(job: str, do: Callable[[Work], None]) -> None:
    @app.task(name=f"forewarn.{job}")
    def task(run: str, index: int) -> None:
        perform(connect(Settings.load()), run, job, index, do)


_step("suspects", advance_suspects)  # the filter over threat states
_step("ties", advance_ties)  # the gamma posteriors
_step("roster", draw_roster)  # declared cells, and candidates by Cypher
_step("cells", score_batch)  # m1..m5 and phi0..phi4
_step("publish", publish)  # the slice becomes the latest, and alerts are raised


@app.task(name="forewarn.tick")
def tick() -> None:
    desk = Desk.system()
    note_tick(desk.settings)
    schedule.tick(desk)


@app.task(name="forewarn.update")
def update(by: str, until: str | None) -> None:
    """An update asked for on a page, which has already checked the role."""
    runs.update(Desk(Actor(by, frozenset({Role.ANALYST}), "worker"), Settings.load()), until, wait=5)
