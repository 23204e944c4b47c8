"""A case folder: model.toml, and a file for each kind of record."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from forewarn.errors import InputError
from forewarn.intake.check.sheets import check_together
from forewarn.intake.columns import KINDS
from forewarn.intake.options import Options
from forewarn.intake.parse.people import Directory
from forewarn.intake.read.text import read_text
from forewarn.intake.sheet import Sheet
from forewarn.model.records import Facts
from forewarn.model.spec import Model, parse_model
from forewarn.model.suspects.reports import counted
from forewarn.progress import OnProgress

MODEL_FILE = "model.toml"
_TABLES = ("csv", "tsv", "txt", "dat", "xlsx", "xls", "ods", "jsonl", "ndjson", "parquet")


def read_model(path: Path) -> Model:
    return parse_model(read_text(path), str(path))


def model_file(folder: Path) -> Path | None:
    return next((path for path in _listing(folder) if path.name.lower() == MODEL_FILE), None)


def read_sheets(
    folder: Path, options: Options, warn: Callable[[str], None], progress: OnProgress | None = None
) -> list[Sheet]:
    if options.kind or options.map or options.set or options.value:
        raise InputError(
            f"--kind, --map, --set and --value describe one file, but {folder} is a folder. Name the file."
        )
    found: dict[str, Path] = {}
    for path in _listing(folder):
        kind, _, suffix = path.name.lower().removesuffix(".gz").partition(".")
        if kind in KINDS and suffix in _TABLES:
            if kind in found:
                raise InputError(f"{folder} holds both {found[kind].name} and {path.name}. Keep one.")
            found[kind] = path
        elif suffix.endswith(_TABLES) and suffix != "txt" and not kind.startswith("~$") and kind:
            warn(f"{path} is left out. A case's files are named {', '.join(KINDS)}.")
    if not found and not model_file(folder):
        raise InputError(f"{folder} is no case folder: it has no {MODEL_FILE}, and no file such as contacts.csv.")
    return [Sheet.read(path, replace(options, kind=kind), progress=progress) for kind, path in found.items()]


def read_case(
    folder: Path | str, model: Model | None = None, warn: Callable[[str], None] | None = None
) -> tuple[Model, Facts]:
    """What the model would read, were the folder imported into an empty home. `model` replaces the folder's own."""
    model, records = read_records(folder, model, warn)
    return model, counted(model, records)


def read_records(
    folder: Path | str, model: Model | None = None, warn: Callable[[str], None] | None = None
) -> tuple[Model, Facts]:
    """What that import would store: every report, before any is weighed."""
    folder, warn = Path(folder), warn or (lambda warning: None)
    model = model or read_model(model_file(folder) or folder / MODEL_FILE)
    results = check_together(read_sheets(folder, Options(), warn), model, Directory())
    for checked in results:
        for warning in checked.warnings:
            warn(warning)
    return model, Facts(**{checked.kind: checked.frame() for checked in results if checked.kind != "identifiers"})


def _listing(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.is_dir())
    except OSError as error:
        raise InputError(f"Cannot read the case folder {folder}: {error.strerror}.") from error
