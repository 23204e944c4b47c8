"""A file brought through the pages: kept for a day, previewed while its columns are mapped, then imported."""

import json
import os
import re
import secrets
import shutil
import threading
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import IO

import polars as pl
import psutil

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.facts import home_files
from forewarn.casework.facts.imports import import_path
from forewarn.casework.facts.write_path import require_role_for
from forewarn.errors import ForewarnError, InputError, NotFoundError
from forewarn.graph.store import read_store
from forewarn.intake import columns
from forewarn.intake.check.sheets import check
from forewarn.intake.options import Options
from forewarn.intake.read import limits
from forewarn.intake.read.table import read_table
from forewarn.intake.report import BadRowsError, Problem
from forewarn.intake.sheet import Sheet

FIELDS = {kind: list(spec.fields) for kind, spec in columns.KINDS.items()}
REQUIRED = {kind: spec.required for kind, spec in columns.KINDS.items()}

PREVIEWED_ROWS = 50_000
SHOWN_ROWS = 10
_starting = threading.Lock()


@dataclass(frozen=True)
class Upload:
    """Only whoever uploaded it can see it. Its status holds no case data."""

    token: str
    name: str
    by: str
    state: str = "uploaded"  # then running, and done or refused; a refused one can be started again
    stage: str = ""
    share: float = 0
    process: int | None = None


@dataclass(frozen=True)
class Result:
    import_id: int | None = None
    repeat: bool = False
    tallies: list[str] = field(default_factory=list)
    rejected: list[str] = field(default_factory=list)  # the kinds that `imports.rejected_rows` has
    warnings: list[str] = field(default_factory=list)
    error: str | None = None
    bad_rows: bool = False  # skipping them would get past the error


@dataclass
class Preview:
    """As far as the options allow. It does not check who is on the list."""

    kind: str
    columns: list[str] = field(default_factory=list)  # a column with no name has its number
    raw: list[tuple[str, ...]] = field(default_factory=list)
    mapped: dict[str, int] = field(default_factory=dict)  # field to column, from 1
    understood: pl.DataFrame | None = None
    rows: int = 0  # how many were looked at: at most PREVIEWED_ROWS
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    error: str | None = None


@use_case("uploads.upload", Role.ANALYST, "import")
def upload(desk: Desk, name: str, stream: IO[bytes]) -> Upload:
    home_files.expire(desk.settings)
    kept = Upload(secrets.token_hex(16), re.split(r"[/\\]", name)[-1][:200] or "upload", desk.actor.name)
    folder = home_files.folder(desk.settings, "uploads") / kept.token
    folder.mkdir()
    try:
        (folder / "file").touch(mode=0o600)
        with (folder / "file").open("wb") as file:
            while block := stream.read(2**20):
                file.write(block)
                if file.tell() > limits.FILE_BYTES:
                    raise InputError(f"{kept.name} is larger than the limit of {limits.in_words(limits.FILE_BYTES)}.")
    except Exception:
        shutil.rmtree(folder)
        raise
    _save(folder / "status.json", kept)
    return kept


@use_case("uploads.preview", Role.ANALYST, "view")
def preview(desk: Desk, token: str, options: Options) -> Preview:
    """With no kind in the options or the file's name, it is taken to hold contacts."""
    folder, kept = _open(desk, token)
    model, shown = read_store(desk.graph).model, Preview(_kind(kept, options))
    try:
        table = read_table(folder / "file", shown.kind, options, kept.name, rows=PREVIEWED_ROWS)
        header = table.header or [""] * table.width
        shown.columns = [heading or str(number) for number, heading in enumerate(header, 1)]
        shown.rows = table.batches.rows
        shown.raw = next((batch.head(SHOWN_ROWS).select(table.cells).rows() for batch in table.batches), [])
        places, _ = columns.match(shown.kind, table.header, table.width, options)
        shown.mapped = {name: place + 1 for name, place in places.items()}
        checked = check(Sheet(table, shown.kind, options), model, None)
        shown.understood = pl.concat(checked.as_understood(model)).head(SHOWN_ROWS)
        shown.problems, shown.warnings = checked.report.problems, checked.warnings
    except InputError as error:
        shown.error = str(error)
    return shown


@use_case("uploads.start", Role.ANALYST, "import")
def start(desk: Desk, token: str, options: Options, skip_bad: bool = False) -> None:
    """Imports in the background of this process. Follow it with `status`, then read `result`."""
    with _starting:
        folder, kept = _open(desk, token)
        options = replace(options, kind=_kind(kept, options))
        require_role_for(desk, [options.kind or ""])
        if kept.state in ("running", "done"):
            return
        (folder / "result.json").unlink(missing_ok=True)
        kept = replace(kept, state="running", stage="Starting", share=0, process=os.getpid())
        _save(folder / "status.json", kept)
    threading.Thread(target=_run, args=(desk, folder, kept, options, skip_bad), daemon=True).start()


@use_case("uploads.status", Role.ANALYST, "poll")
def status(desk: Desk, token: str) -> Upload:
    return _open(desk, token)[1]


@use_case("uploads.result", Role.ANALYST, "view")
def result(desk: Desk, token: str) -> Result | None:
    """None until it is done or refused."""
    folder, kept = _open(desk, token)
    if kept.state not in ("done", "refused"):
        return None
    with suppress(FileNotFoundError):
        return Result(**json.loads((folder / "result.json").read_text()))
    return Result(error="The import was cut short, and nothing of it counts. Start it again.")


@use_case("uploads.discard", Role.ANALYST, "change")
def discard(desk: Desk, token: str) -> None:
    folder, kept = _open(desk, token)
    if kept.state == "running":
        raise InputError("This import is running. Wait for it, then undo it.")
    shutil.rmtree(folder)


def _run(desk: Desk, folder: Path, kept: Upload, options: Options, skip_bad: bool) -> None:
    def progress(stage: str, share: float) -> None:
        _save(folder / "status.json", replace(kept, stage=stage, share=share))

    state = "refused"
    try:
        outcome = import_path(desk, folder / "file", options, skip_bad, progress, kept.name)
        rejected = [tally.kind for tally in outcome.tallies if tally.rejected]
        tallies = list(map(str, outcome.tallies))
        _save(folder / "result.json", Result(outcome.id, outcome.repeat, tallies, rejected, outcome.warnings))
        state = "done"
        (folder / "file").unlink(missing_ok=True)
    except ForewarnError as error:
        _save(folder / "result.json", Result(error=str(error), bad_rows=isinstance(error, BadRowsError)))
    finally:
        _save(folder / "status.json", replace(kept, state=state, stage="", share=1))


def _kind(kept: Upload, options: Options) -> str:
    with suppress(InputError):
        return columns.kind_of(Path(kept.name), options.kind)
    return columns.kind_of(Path(), options.kind or "contacts")


def _open(desk: Desk, token: str) -> tuple[Path, Upload]:
    folder = home_files.folder(desk.settings, "uploads") / token
    if re.fullmatch("[0-9a-f]{32}", token) and (folder / "status.json").exists():
        kept = Upload(**json.loads((folder / "status.json").read_text()))
        if kept.state == "running" and not psutil.pid_exists(kept.process or 0):
            kept = replace(kept, state="refused")
        if kept.by == desk.actor.name:
            return folder, kept
    raise NotFoundError("There is no such upload. One is kept for a day: upload the file again.")


def _save(path: Path, state: Upload | Result) -> None:
    draft = path.with_suffix(".new")
    with suppress(FileNotFoundError):  # an erasure has removed the upload
        draft.touch(mode=0o600)
        draft.write_text(json.dumps(asdict(state)))
        draft.replace(path)
