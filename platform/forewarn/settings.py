"""Where the state lives and how to reach the services: the environment first, then the home."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs

from forewarn.errors import ServiceError

SETTINGS_FILE = "settings.json"


def default_home() -> Path:
    return Path(os.environ.get("FOREWARN_HOME") or platformdirs.user_data_path("forewarn")).absolute()


@dataclass(frozen=True)
class Settings:
    home: Path
    values: dict[str, str] = field(repr=False)

    @classmethod
    def load(cls, home: Path | None = None) -> "Settings":
        home = home or default_home()
        file = home / SETTINGS_FILE
        stored = json.loads(file.read_text()) if file.exists() else {}
        given = {key: value for key, value in os.environ.items() if key.startswith("FOREWARN_") and value}
        return cls(home, stored | given)

    def get(self, name: str, default: str = "") -> str:
        """The setting FOREWARN_<name>."""
        return self.values.get(f"FOREWARN_{name}", default)

    def require(self, name: str) -> str:
        if value := self.get(name):
            return value
        raise ServiceError(f"The home {self.home} has no FOREWARN_{name}. Run `forewarn up`, or set it.")
