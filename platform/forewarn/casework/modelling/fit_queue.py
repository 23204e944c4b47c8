"""A fit or a backtest that was asked for on a page, as a worker's task. There is one at a time, kept in the home.

As with an upload, the worker holds a lock that the system frees if it dies, and the next tick sends the task again.
"""

import logging
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from pydantic import TypeAdapter

from forewarn import broker
from forewarn.casework.access import Actor, Desk, Role, use_case
from forewarn.casework.facts import home_files
from forewarn.casework.facts.upload_queue import ATTEMPTS, WAITING, locked
from forewarn.casework.modelling.fitting import Appraisal, appraise
from forewarn.casework.waiting.turns import taking
from forewarn.errors import ForewarnError, InputError, ServiceError
from forewarn.graph.lease import BusyError, busy_with
from forewarn.graph.store import read_store
from forewarn.local.home import write_private
from forewarn.settings import Settings

log = logging.getLogger(__name__)

FOLDER, FILE = "fitting", "latest.json"
CUT_SHORT = "It was cut short, and has changed nothing. Start it again."


@dataclass(frozen=True)
class FitTask:
    actor: Actor
    refit: bool  # or else only a backtest
    asked: datetime
    stage: str = WAITING
    share: float = 0
    attempts: int = 0
    appraisal: Appraisal | None = None
    error: str | None = None

    @property
    def running(self) -> bool:
        return not (self.appraisal or self.error)


@use_case("fitting.start", Role.SUPERVISOR, "query", noting="refit")
def start(desk: Desk, refit: bool) -> None:
    desk.require_whole_case()
    _ = read_store(desk.graph).model  # with none set, say so now
    folder = home_files.folder(desk.settings, FOLDER)
    with locked(folder) as free:
        if not free:
            raise InputError("A fit or a backtest is running already. Wait for it to end.")
        _save(folder, FitTask(desk.actor, refit, datetime.now(UTC)))
    with suppress(ServiceError):  # The next tick sends it.
        broker.send(desk.settings, "fit")


@use_case("fitting.latest", Role.SUPERVISOR, "poll")
def latest(desk: Desk) -> FitTask | None:
    desk.require_whole_case()
    return _load(home_files.own_folder(desk.settings, FOLDER))


def resend(settings: Settings) -> None:
    if (task := _load(settings.home / "files" / FOLDER)) and task.running:
        broker.send(settings, "fit")


def work(settings: Settings) -> None:
    folder = home_files.own_folder(settings, FOLDER)
    with locked(folder) as free:
        if free and (task := _load(folder)) and task.running:
            _save(folder, _attempt(settings, folder, task))


def _attempt(settings: Settings, folder: Path, task: FitTask) -> FitTask:
    if task.attempts >= ATTEMPTS:
        return replace(task, error=CUT_SHORT)
    desk, begun = Desk(task.actor, settings), replace(task, attempts=task.attempts + 1)
    if purpose := busy_with(desk.graph):
        return replace(task, stage=f"Waiting for {purpose} to end")

    def progress(stage: str, share: float) -> None:
        _save(folder, replace(begun, stage=stage, share=share))

    try:
        # Without the lease an update could begin, and find no process free for its steps.
        with taking(desk, "a fit of the model" if task.refit else "a backtest", 0):
            return replace(begun, appraisal=appraise(desk, task.refit, progress))
    except BusyError:
        return task
    except ServiceError:
        return replace(begun, stage="A service failed. Waiting to try again")
    except ForewarnError as error:
        return replace(begun, error=str(error))
    except Exception:
        log.exception("fit failed")
        return replace(begun, error=CUT_SHORT)


def _load(folder: Path) -> FitTask | None:
    try:
        return TypeAdapter(FitTask).validate_json((folder / FILE).read_bytes())
    except FileNotFoundError:
        return None


def _save(folder: Path, task: FitTask) -> None:
    write_private(folder / FILE, TypeAdapter(FitTask).dump_json(task).decode())
