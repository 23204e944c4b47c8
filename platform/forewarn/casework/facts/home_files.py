"""The files that importing keeps in the home. All lie under files/, which only the home's owner can read.

They can name people, so there must be one such folder, which erasure and expiry then reach from any machine.
The graph and the installation's home therefore bear the same mark, and a machine that lacks it keeps nothing.
"""

import secrets
import shutil
import time
from contextlib import suppress
from pathlib import Path

from forewarn.errors import ServiceError
from forewarn.graph.client import connect
from forewarn.local.home import write_private
from forewarn.settings import Settings

KEPT_DAYS = 30
MARK_FILE = "mark"
# These hold rows about people who may not be on the list, so they do not stay.
_EXPIRING = {"rejected": KEPT_DAYS, "refused": KEPT_DAYS, "imported": KEPT_DAYS, "uploads": 1, "attempts": KEPT_DAYS}


class ForeignHomeError(ServiceError):
    """This machine's home is not the one in which the installation keeps its files."""


def folder(settings: Settings, name: str) -> Path:
    """A folder in which to keep something. Refuses unless every machine will find it there."""
    require_shared(settings)
    return own_folder(settings, name)


def own_folder(settings: Settings, name: str) -> Path:
    """The same on whatever machine this is, for looking and deleting."""
    (settings.home / "files").mkdir(mode=0o700, parents=True, exist_ok=True)
    path = settings.home / "files" / name
    path.mkdir(exist_ok=True)
    return path


def require_shared(settings: Settings) -> None:
    mark = connect(settings).row("store/home")["mark"]
    if mark not in (None, _own_mark(settings)):
        raise ForeignHomeError(
            f"{settings.home} is not the home in which this installation keeps its files. Mount that home on this "
            f"machine too. Only if it is lost for good, write {mark} into {settings.home / MARK_FILE}."
        )


def mark_home(settings: Settings, restored: bool = False) -> None:
    """Makes this the installation's home if it has none yet, or if its files have just been restored here."""
    proposed = _own_mark(settings) or secrets.token_hex(8)
    mark = connect(settings).run("store/mark_home", mark=proposed)[0]["mark"]
    if (restored or mark == proposed) and mark != _own_mark(settings):
        write_private(settings.home / MARK_FILE, f"{mark}\n")


def _own_mark(settings: Settings) -> str:
    with suppress(FileNotFoundError):
        return (settings.home / MARK_FILE).read_text(encoding="utf-8").strip()
    return ""


def expire(settings: Settings) -> None:
    for name, days in _EXPIRING.items():
        for path in (settings.home / "files" / name).glob("[!.]*"):
            with suppress(FileNotFoundError):  # Another tick was quicker.
                if path.lstat().st_mtime < time.time() - days * 86_400:
                    shutil.rmtree(path) if path.is_dir() else path.unlink()
