"""The workers' side of an upload. What was asked lies beside the file, so a lost message or worker loses nothing.

Whoever imports holds a lock on the upload, which the system frees if they die. The next tick then sends it again.
"""

import logging
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from filelock import FileLock, Timeout
from pydantic import TypeAdapter

from forewarn import broker
from forewarn.casework.access import Actor, Desk
from forewarn.casework.facts import home_files
from forewarn.casework.facts.imports import import_path
from forewarn.errors import ForewarnError, ServiceError
from forewarn.graph.lease import BusyError, busy_with
from forewarn.intake.options import Options
from forewarn.intake.report import BadRowsError
from forewarn.settings import Settings

log = logging.getLogger(__name__)

ATTEMPTS = 3
WAITING = "Waiting for a worker"
CUT_SHORT = "The import was cut short, and nothing of it counts. Start it again."


@dataclass(frozen=True)
class Upload:
    """Only whoever uploaded it can see it. Its status holds no case data."""

    token: str
    name: str
    by: str
    state: str = "uploaded"  # then running, and done or refused; a refused one can be started again
    stage: str = ""
    share: float = 0


@dataclass(frozen=True)
class Order:
    """What the page asked for, and how many workers have set about it."""

    actor: Actor
    options: Options
    skip_bad: bool
    asked: float = field(default_factory=time.time)
    attempts: int = 0


@dataclass(frozen=True)
class Result:
    import_id: int | None = None
    repeat: bool = False
    tallies: list[str] = field(default_factory=list)
    rejected: list[str] = field(default_factory=list)  # the kinds that `imports.rejected_rows` has
    warnings: list[str] = field(default_factory=list)
    error: str | None = None
    bad_rows: bool = False  # skipping them would get past the error


Part = TypeVar("Part", Upload, Order, Result)
_FILES = {Upload: "status.json", Order: "order.json", Result: "result.json"}


def folder_of(settings: Settings, token: str) -> Path | None:
    folder = home_files.own_folder(settings, "uploads") / token
    return folder if re.fullmatch("[0-9a-f]{32}", token) and folder.is_dir() else None


def load(folder: Path, kind: type[Part]) -> Part | None:
    try:
        return TypeAdapter(kind).validate_json((folder / _FILES[kind]).read_bytes())
    except FileNotFoundError:
        return None


def save(folder: Path, part: Part) -> None:
    draft = folder / "draft"
    with suppress(FileNotFoundError):  # an erasure has removed the upload
        draft.touch(mode=0o600)
        draft.write_bytes(TypeAdapter(type(part)).dump_json(part))
        draft.replace(folder / _FILES[type(part)])


@contextmanager
def locked(folder: Path) -> Iterator[bool]:
    """Whether the lock was free. Only its holder changes an upload."""
    lock = FileLock(folder / ".lock", mode=0o600)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        yield False
    else:
        try:
            yield True
        finally:
            lock.release()


def enqueue(settings: Settings, folder: Path, kept: Upload, order: Order) -> None:
    with locked(folder) as free:
        if not free or load(folder, Upload) != kept:  # It was started twice at once.
            return
        (folder / _FILES[Result]).unlink(missing_ok=True)
        save(folder, order)
        save(folder, replace(kept, state="running", stage=WAITING, share=0))
    with suppress(ServiceError):  # The next tick sends it.
        broker.send(settings, "upload")


def resend(settings: Settings) -> None:
    if _running(settings):
        broker.send(settings, "upload")


def work_through(settings: Settings) -> None:
    """Imports the uploads that wait, oldest first and one at a time, so that processes are left for an update."""
    with locked(home_files.own_folder(settings, "uploads")) as free:
        tried: set[Path] = set()
        while free and (folder := next((one for one in _running(settings) if one not in tried), None)):
            tried.add(folder)
            with locked(folder) as own:
                if own and (kept := load(folder, Upload)) and kept.state == "running":
                    _attempt(settings, folder, kept)


def _running(settings: Settings) -> list[Path]:
    found = []
    for folder in (settings.home / "files").glob("uploads/[!.]*"):
        if (kept := load(folder, Upload)) and kept.state == "running":
            order = load(folder, Order)
            found.append((order.asked if order else 0, folder))
    return [folder for _, folder in sorted(found)]


def _attempt(settings: Settings, folder: Path, kept: Upload) -> None:
    def progress(stage: str, share: float = 0) -> None:
        save(folder, replace(kept, stage=stage, share=share))

    def end(result: Result) -> None:
        save(folder, result)
        save(folder, replace(kept, state="refused" if result.error else "done", stage="", share=1))
        if not result.error:
            (folder / "file").unlink(missing_ok=True)

    order = load(folder, Order)
    if not order or order.attempts >= ATTEMPTS:
        return end(Result(error=CUT_SHORT))
    desk = Desk(order.actor, settings)
    if purpose := busy_with(desk.graph):
        return progress(f"Waiting for {purpose} to end")
    save(folder, replace(order, attempts=order.attempts + 1))
    try:
        outcome = import_path(desk, folder / "file", order.options, order.skip_bad, progress, kept.name, wait=0)
    except BusyError:
        save(folder, order)
        return progress("Waiting for other work to end")
    except ForewarnError as error:
        if isinstance(error, ServiceError) and order.attempts + 1 < ATTEMPTS:
            return progress("A service failed. Waiting to try again")
        return end(Result(error=str(error), bad_rows=isinstance(error, BadRowsError)))
    except Exception:
        log.exception("upload failed")
        return end(Result(error=CUT_SHORT))
    rejected = [tally.kind for tally in outcome.tallies if tally.rejected]
    return end(Result(outcome.id, outcome.repeat, list(map(str, outcome.tallies)), rejected, outcome.warnings))
