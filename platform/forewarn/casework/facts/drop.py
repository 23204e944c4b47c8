"""The drop folder, from which the schedule imports. A file in a subfolder is read with the mapping of that name."""

import logging
import os
import shutil
import time
from contextlib import suppress
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path

from filelock import FileLock, Timeout

from forewarn.casework.access import Desk
from forewarn.casework.facts import home_files
from forewarn.casework.facts.imports import import_path
from forewarn.engine.jobs.alerts import raise_file_alert
from forewarn.errors import ForewarnError, InputError, ServiceError
from forewarn.graph.lease import BusyError, busy_with
from forewarn.intake.columns import kind_of
from forewarn.intake.mappings import Mappings
from forewarn.intake.options import Options
from forewarn.settings import Settings

log = logging.getLogger(__name__)

SETTLE_SECONDS = 30
ATTEMPTS = 3
_UNFINISHED = (".part", ".partial", ".tmp", ".filepart", ".crdownload")


def drop_folder(settings: Settings) -> Path:
    given = settings.get("DROP_FOLDER")
    return Path(given) if given else home_files.own_folder(settings, "drop")


def import_dropped(desk: Desk) -> None:
    """For every tick. While the graph is busy or down, or the folder cannot be used, the files stay."""
    folder = drop_folder(desk.settings)
    if not _ready(folder, desk.settings) or busy_with(desk.graph):
        return
    try:
        with FileLock(folder / ".lock", timeout=0):
            for path in _ready(folder, desk.settings):
                _take(desk, path, None if path.parent == folder else path.parent.name)
    except Timeout:
        return  # another tick is at it


def _ready(folder: Path, settings: Settings) -> list[Path]:
    """The files that nobody is still writing, oldest first. A link could lead anywhere, so none is followed."""
    settled = time.time() - settings.number("DROP_SETTLE_SECONDS", SETTLE_SECONDS, least=0)
    found = []
    # Unlike a glob, this fails on a folder that is missing or unreadable.
    top = [path for path in folder.iterdir() if not path.name.startswith(".") and path.name != "lost+found"]
    within = [path for one in top if one.is_dir() and not one.is_symlink() for path in one.iterdir()]
    for path in [*top, *within]:
        parts = path.relative_to(folder).parts
        hidden = any(part.startswith((".", "~$")) for part in parts) or path.suffix.lower() in _UNFINISHED
        with suppress(FileNotFoundError):
            # The change time, since a copy may keep the original's modification time.
            if not hidden and not path.is_symlink() and path.is_file() and (changed := path.stat().st_ctime) <= settled:
                found.append((changed, path))
    return [path for _, path in sorted(found)]


def _take(desk: Desk, path: Path, mapping: str | None) -> None:
    """Imports one file and moves it to imported/, or else to refused/ with the reason, and raises an alert."""
    # Counted beforehand, since a file can also end the worker's process.
    counter = home_files.folder(desk.settings, "attempts") / _fingerprint(path)
    earlier = counter.read_bytes() if counter.exists() else b""
    counter.write_bytes(earlier + b".")
    try:
        if len(earlier) >= ATTEMPTS:
            raise InputError(f"Its import was begun {ATTEMPTS} times, and never ended.")
        options = Mappings(desk.settings.home).load(mapping) if mapping else Options()
        if kind_of(path, options.kind) in ("suspects", "identifiers"):
            raise InputError("Only a person may say who is on the list. A supervisor can import this file.")
        outcome = import_path(desk, path, options, name=path.name, wait=0)
    except BusyError:
        counter.write_bytes(earlier)
        raise
    except Exception as error:
        if isinstance(error, ServiceError) and len(earlier) + 1 < ATTEMPTS:
            raise
        if not isinstance(error, InputError):
            log.exception("dropped file failed")
        _refuse(desk, path, str(error) if isinstance(error, ForewarnError) else f"{type(error).__name__}: {error}")
    else:
        counter.write_bytes(b"")  # If it cannot be moved, it is not for that reason a file whose records are missing.
        report = "\n".join(map(str, [*outcome.tallies, *outcome.warnings]))
        # A copy of such a file would hold every stranger in the clear.
        _set_aside(desk.settings, path, "imported", report, copy=not options.admits_unlisted)
    counter.unlink()


def _fingerprint(path: Path) -> str:
    return sha256(bytes(path) + str(path.stat().st_ctime_ns).encode()).hexdigest()


def _refuse(desk: Desk, path: Path, reason: str) -> None:
    kept = _set_aside(desk.settings, path, "refused", reason)
    # The reason may quote people, so it stays beside the file.
    raise_file_alert(
        desk.graph,
        path.name.encode(errors="replace").decode(),
        "A file in the drop folder was refused, and none of its records count. "
        f"It is set aside, with the reason, in files/refused/{kept.name}.",
    )


def _set_aside(settings: Settings, path: Path, where: str, report: str, copy: bool = True) -> Path:
    """A folder named for the moment, since the file's own name may be a person's."""
    folder = home_files.folder(settings, where) / f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}"
    folder.mkdir()
    short = os.fsdecode(os.fsencode(path.name)[:200])
    (folder / f"{short}.report.txt").write_text(report + "\n", encoding="utf-8", errors="replace")
    try:
        shutil.move(path, folder / path.name) if copy else path.unlink()
    except OSError:
        shutil.rmtree(folder)  # Each later try would leave another copy.
        raise
    return folder
