"""The drop folder, from which the schedule imports. A file in a subfolder is read with the mapping of that name."""

import shutil
import time
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock, Timeout

from forewarn.casework.access import Desk
from forewarn.casework.facts import home_files
from forewarn.casework.facts.imports import import_path
from forewarn.engine.jobs.alerts import raise_refused_file
from forewarn.errors import InputError
from forewarn.intake.columns import kind_of
from forewarn.intake.mappings import Mappings
from forewarn.intake.options import Options
from forewarn.settings import Settings

SETTLE_SECONDS = 30
_UNFINISHED = (".part", ".partial", ".tmp", ".filepart", ".crdownload")


def drop_folder(settings: Settings) -> Path:
    given = settings.get("DROP_FOLDER")
    return Path(given) if given else home_files.folder(settings, "drop")


def import_dropped(desk: Desk) -> None:
    """For every tick. A file stays for the next one while the graph is busy or down, which raises a ServiceError."""
    home_files.expire(desk.settings)
    folder = drop_folder(desk.settings)
    if not _ready(folder, desk.settings):
        return
    try:
        with FileLock(folder / ".lock", timeout=0):
            for path in _ready(folder, desk.settings):
                _take(desk, path, None if path.parent == folder else path.parent.name)
    except Timeout:
        return  # another tick is at it


def _ready(folder: Path, settings: Settings) -> list[Path]:
    """The files that nobody is still writing, oldest first. A link could lead anywhere, so none is followed."""
    settled = time.time() - settings.number("DROP_SETTLE_SECONDS", SETTLE_SECONDS)
    found = []
    for path in [*folder.glob("*"), *folder.glob("*/*")]:
        parts = path.relative_to(folder).parts
        hidden = any(part.startswith((".", "~$")) for part in parts) or path.suffix.lower() in _UNFINISHED
        linked = path.is_symlink() or (path.parent != folder and path.parent.is_symlink())
        with suppress(FileNotFoundError):
            # The change time, since a copy may keep the original's modification time.
            if not hidden and not linked and path.is_file() and (changed := path.stat().st_ctime) <= settled:
                found.append((changed, path))
    return [path for _, path in sorted(found)]


def _take(desk: Desk, path: Path, mapping: str | None) -> None:
    """Imports one file and moves it to imported/, or else to refused/ with the reason, and raises an alert."""
    try:
        options = Mappings(desk.settings.home).load(mapping) if mapping else Options()
        if kind_of(path, options.kind) in ("suspects", "identifiers"):
            raise InputError("Only a person may say who is on the list. A supervisor can import this file.")
        outcome = import_path(desk, path, options, name=path.name, wait=0)
    except InputError as error:
        kept = _set_aside(desk.settings, path, "refused", str(error))
        # The reason may quote people, so it stays beside the file.
        raise_refused_file(desk.graph, path.name, f"It is set aside, with the reason, in files/refused/{kept.name}.")
    else:
        _set_aside(desk.settings, path, "imported", "\n".join(map(str, [*outcome.tallies, *outcome.warnings])))


def _set_aside(settings: Settings, path: Path, where: str, report: str) -> Path:
    """A folder named for the moment, since the file's own name may be a person's."""
    folder = home_files.folder(settings, where) / f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}"
    folder.mkdir()
    (folder / f"{path.name[:200]}.report.txt").write_text(report + "\n", encoding="utf-8", errors="replace")
    shutil.move(path, folder / path.name)
    return folder
