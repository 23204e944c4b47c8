"""Where the state lives and how to reach the services: the environment first, then the home."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs

from forewarn.errors import InputError, ServiceError

SETTINGS_FILE = "settings.json"


def default_home() -> Path:
    return Path(os.environ.get("FOREWARN_HOME") or platformdirs.user_data_path("forewarn")).absolute()


def stored_settings(home: Path) -> dict[str, str]:
    file = home / SETTINGS_FILE
    try:
        return {key: str(value) for key, value in json.loads(file.read_text(encoding="utf-8")).items()}
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError as error:
        raise ServiceError(f"Cannot read {file}: {error.strerror}. Run this as the home's owner.") from error
    except (ValueError, AttributeError) as error:
        raise InputError(f"{file} is not a JSON object ({error}). Mend it: it holds the home's keys.") from error


@dataclass(frozen=True)
class Settings:
    home: Path
    values: dict[str, str] = field(repr=False)

    @classmethod
    def load(cls, home: Path | None = None) -> "Settings":
        home = home or default_home()
        given = {key: value for key, value in os.environ.items() if key.startswith("FOREWARN_") and value}
        return cls(home, stored_settings(home) | given)

    def reloaded(self) -> "Settings":
        """These settings, with whatever has been stored in the home since."""
        return Settings(self.home, stored_settings(self.home) | self.values)

    def get(self, name: str, default: str = "") -> str:
        """The setting FOREWARN_<name>."""
        return self.values.get(f"FOREWARN_{name}", default)

    def number(self, name: str, default: int, least: int = 1) -> int:
        text = self.get(name)
        if text and not (text.isdecimal() and int(text) >= least):
            raise InputError(f"FOREWARN_{name} is '{text}'. Give a whole number, {least} or more.")
        return int(text) if text else default

    def require(self, name: str) -> str:
        if value := self.get(name):
            return value
        raise ServiceError(f"The home {self.home} has no FOREWARN_{name}. Run `forewarn up`, or set it.")
