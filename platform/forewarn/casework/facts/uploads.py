"""A file brought through the pages: kept for a day, previewed while its columns are mapped, then imported."""

import re
import secrets
import shutil
from dataclasses import replace
from pathlib import Path
from typing import IO

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.facts import home_files, upload_queue
from forewarn.casework.facts.upload_queue import Order, Result, Upload
from forewarn.casework.facts.write_path import require_role_for
from forewarn.errors import InputError, NotFoundError
from forewarn.graph.store import read_store
from forewarn.intake import columns
from forewarn.intake.draft import Draft, draft, guess_kind
from forewarn.intake.options import Options
from forewarn.intake.read import limits

FIELDS = {kind: list(spec.fields) for kind, spec in columns.KINDS.items()}
LABELS = {kind: {name: columns.label_of(kind, name) for name in names} for kind, names in FIELDS.items()}


@use_case("uploads.upload", Role.ANALYST, "import")
def upload(desk: Desk, name: str, stream: IO[bytes]) -> Upload:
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
    upload_queue.save(folder, kept)
    return kept


@use_case("uploads.preview", Role.ANALYST, "view")
def preview(desk: Desk, token: str, options: Options, guess: bool = False) -> Draft:
    """With `guess`, its options also have a best guess at what the file does not say."""
    folder, kept = _open(desk, token)
    return draft(folder / "file", kept.name, options, read_store(desk.graph).model, guess)


@use_case("uploads.start", Role.ANALYST, "import")
def start(desk: Desk, token: str, options: Options, skip_bad: bool = False) -> None:
    """Has a worker import it. Follow it with `status`, then read `result`."""
    folder, kept = _open(desk, token)
    options = replace(options, kind=guess_kind(folder / "file", kept.name, options))
    require_role_for(desk, [options.kind or ""])
    if kept.state not in ("running", "done"):
        upload_queue.enqueue(desk.settings, folder, kept, Order(desk.actor, options, skip_bad))


@use_case("uploads.status", Role.ANALYST, "poll")
def status(desk: Desk, token: str) -> Upload:
    return _open(desk, token)[1]


@use_case("uploads.result", Role.ANALYST, "view")
def result(desk: Desk, token: str) -> Result | None:
    """None until it is done or refused."""
    folder, kept = _open(desk, token)
    if kept.state not in ("done", "refused"):
        return None
    return upload_queue.load(folder, Result) or Result(error=upload_queue.CUT_SHORT)


@use_case("uploads.discard", Role.ANALYST, "change")
def discard(desk: Desk, token: str) -> None:
    folder, _ = _open(desk, token)
    with upload_queue.locked(folder) as free:
        if not free:
            raise InputError("This import is running. Wait for it, then undo it.")
        shutil.rmtree(folder)


def _open(desk: Desk, token: str) -> tuple[Path, Upload]:
    folder = upload_queue.folder_of(desk.settings, token)
    if folder and (kept := upload_queue.load(folder, Upload)) and kept.by == desk.actor.name:
        return folder, kept
    raise NotFoundError("There is no such upload. One is kept for a day: upload the file again.")
