"""Options saved by name, each as a JSON file in one folder."""

import json
import re
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from forewarn.errors import InputError, NotFoundError, suggest
from forewarn.intake.options import Options

_NAME = re.compile(r"\w[\w. -]{0,63}")


class Mappings:
    def __init__(self, home: Path) -> None:
        self._folder = home / "files" / "mappings"

    def names(self) -> list[str]:
        return sorted(path.stem for path in self._folder.glob("*.json"))

    def load(self, name: str) -> Options:
        path = self._existing(name)
        try:
            return TypeAdapter(Options).validate_json(path.read_bytes())
        except ValidationError as error:
            raise InputError(f"{path} is damaged. Save the mapping again.") from error

    def save(self, name: str, options: Options) -> None:
        path = self.path(name)
        self._folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._folder.mkdir(exist_ok=True)
        draft = path.with_suffix(".new")
        draft.touch(mode=0o600)
        draft.write_text(json.dumps(options.given(), indent=2) + "\n")
        draft.replace(path)

    def delete(self, name: str) -> None:
        self._existing(name).unlink()

    def path(self, name: str) -> Path:
        if not _NAME.fullmatch(name):
            raise InputError(f"A mapping's name has up to 64 letters, digits, dots and dashes, unlike '{name}'.")
        return self._folder / f"{name}.json"

    def _existing(self, name: str) -> Path:
        if name not in self.names():
            raise NotFoundError(f"There is no mapping '{name}'. {suggest(name, self.names())}")
        return self.path(name)
