"""The files that importing keeps in the home. All lie under files/, which only the home's owner can read."""

import shutil
import time
from pathlib import Path

from forewarn.settings import Settings

KEPT_DAYS = 30
# These hold rows about people who may not be on the list, so they do not stay.
_EXPIRING = {"rejected": KEPT_DAYS, "refused": KEPT_DAYS, "imported": KEPT_DAYS, "uploads": 1}


def folder(settings: Settings, name: str) -> Path:
    (settings.home / "files").mkdir(mode=0o700, parents=True, exist_ok=True)
    path = settings.home / "files" / name
    path.mkdir(exist_ok=True)
    return path


def expire(settings: Settings) -> None:
    for name, days in _EXPIRING.items():
        for path in (settings.home / "files" / name).glob("*"):
            if path.lstat().st_mtime < time.time() - days * 86_400:
                shutil.rmtree(path, ignore_errors=True) if path.is_dir() else path.unlink(missing_ok=True)
