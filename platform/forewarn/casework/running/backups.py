"""One file that holds a whole installation. docs/operator/backups.md describes its format."""

import json
import os
import shutil
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, is_zipfile

import sqlalchemy as sa
from pydantic import BaseModel

from forewarn.accounts import store as sql
from forewarn.accounts.tables import metadata, users
from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.facts import home_files
from forewarn.casework.facts.write_path import WAIT
from forewarn.casework.waiting.turns import taking
from forewarn.errors import InputError, ServiceError
from forewarn.graph import dump
from forewarn.graph.client import Row
from forewarn.graph.migrations import current_format, migrate
from forewarn.graph.store import read_store
from forewarn.local.home import private_folder, store_settings
from forewarn.progress import OnProgress, counting, unreported
from forewarn.settings import stored_settings

FORMAT = 1
MANIFEST = "forewarn.json"
NODES, RELATIONSHIPS, ACCOUNTS = "nodes.jsonl", "relationships.jsonl", "accounts.sqlite"
FOLDERS = ("files", "cells")  # of the home
AUDIT_KEY = "FOREWARN_AUDIT_KEY"


class Manifest(BaseModel):
    format: int = FORMAT
    graph_format: int
    accounts_revision: str
    version: str
    created: datetime
    slice: int
    audit_key: str
    nodes: int = 0
    relationships: int = 0
    highest_id: int = 0


@use_case("backups.back_up", Role.ADMINISTRATOR, "export", shows_restricted=True)
def back_up(
    desk: Desk, file: Path, on_wait: Callable[[str], None] | None = None, progress: OnProgress = unreported
) -> Manifest:
    """Writes the file whole or not at all. Imports and updates wait meanwhile; reading goes on."""
    _require_owner(desk)
    if file.exists() and not (file.is_file() and (is_zipfile(file) or not file.stat().st_size)):
        raise InputError(f"{file} exists and is not a backup. Choose another name.")
    desk.log("begun")
    try:
        with TemporaryDirectory(dir=file.parent, prefix=f".{file.name}.") as scratch:
            draft = Path(scratch, "draft")
            draft.touch(mode=0o600)
            with draft.open("wb") as output:
                manifest = _write(desk, output, Path(scratch), on_wait, progress)
                output.flush()
                os.fsync(output.fileno())
            draft.replace(file)
    except OSError as error:
        raise ServiceError(f"Cannot write {file}: {error.strerror}. No backup was made.") from error
    return manifest


def _write(
    desk: Desk, output: IO[bytes], scratch: Path, on_wait: Callable[[str], None] | None, progress: OnProgress
) -> Manifest:
    with (
        taking(desk, "a backup", WAIT, on_wait) as lease,
        ZipFile(output, "w", ZIP_DEFLATED, compresslevel=3, strict_timestamps=False) as archive,
    ):
        state = read_store(desk.graph)
        manifest = Manifest(
            graph_format=state.format,
            accounts_revision=sql.REVISION,
            version=version("forewarn"),
            created=datetime.now(UTC),
            slice=state.slice,
            audit_key=desk.settings.require("AUDIT_KEY"),
        )
        sizes = desk.graph.row("backup/sizes")
        with archive.open(NODES, "w", force_zip64=True) as member:
            for node in counting(dump.records(desk.graph, "nodes"), sizes["nodes"], "Writing nodes", progress):
                member.write(_line(node))
                manifest.nodes += 1
                manifest.highest_id = max(manifest.highest_id, node["id"])
                if "Suspect" in node["labels"]:
                    desk.concerning(node["properties"]["id"])
        with archive.open(RELATIONSHIPS, "w", force_zip64=True) as member:
            found = dump.records(desk.graph, "relationships")
            for relationship in counting(found, sizes["relationships"], "Writing relationships", progress):
                member.write(_line(relationship))
                manifest.relationships += 1
        _copy_rows(desk.store, _sqlite(scratch / ACCOUNTS))
        archive.write(scratch / ACCOUNTS, ACCOUNTS)
        for kept in sorted(path for folder in FOLDERS for path in (desk.settings.home / folder).rglob("*")):
            with suppress(FileNotFoundError):  # Uploads come and go without the lease.
                archive.write(kept, kept.relative_to(desk.settings.home))
        lease.write(lambda tx: None)  # Fails if another writer took over, and so may have changed what was read.
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))
    return manifest


def examine(file: Path) -> Manifest:
    """Checks that the file is a whole backup which this version can read."""
    with _opened(file) as archive:
        fields = json.loads(archive.read(MANIFEST))
        if (
            fields["format"] > FORMAT
            or fields["graph_format"] > current_format()
            or fields["accounts_revision"] > sql.REVISION
        ):
            raise InputError(
                f"{file} comes from a newer Forewarn ({fields.get('version')}). Nothing was changed: upgrade Forewarn."
            )
        if broken := archive.testzip() or {NODES, RELATIONSHIPS, ACCOUNTS} - set(archive.namelist()):
            raise BadZipFile(f"{broken} is damaged or missing")
        return Manifest(**fields)


@use_case("backups.refuse_unless_fit", Role.ADMINISTRATOR, "view")
def refuse_unless_fit(desk: Desk, manifest: Manifest) -> None:
    """Only an empty installation, or one whose restore was interrupted, can take a backup and its key."""
    _require_owner(desk)
    dump.refuse_used(desk.graph)
    with desk.store.reading() as connection:
        has_users = connection.execute(users.select().limit(1)).first()
    if has_users and not dump.is_half_restored(desk.graph):
        raise InputError("This home already has accounts, and was left untouched. Restore into a new home.")
    if desk.settings.require("AUDIT_KEY") not in (
        manifest.audit_key,
        stored_settings(desk.settings.home).get(AUDIT_KEY),
    ):
        raise InputError(
            f"{AUDIT_KEY} is set, and is not the key of the backup's trail. Unset it, or set it to the audit_key "
            f"that `unzip -p FILE {MANIFEST}` shows. Nothing was changed."
        )


@use_case("backups.restore", Role.ADMINISTRATOR, "change")
def restore(desk: Desk, file: Path, progress: OnProgress = unreported) -> Manifest:
    """Fills an empty installation, which takes on the backup's trail and key. If interrupted, it is run again."""
    _require_owner(desk)
    manifest, home = examine(file), desk.settings.home
    refuse_unless_fit(desk, manifest)
    restoration = dump.Restoration(desk.graph)
    restoration.begin()
    try:
        with ZipFile(file) as archive, TemporaryDirectory(dir=private_folder(home)) as scratch:
            restoration.load(
                counting(_rows(archive, NODES), manifest.nodes, "Restoring nodes", progress),
                counting(_rows(archive, RELATIONSHIPS), manifest.relationships, "Restoring relationships", progress),
                manifest.highest_id,
            )
            kept = [name for name in archive.namelist() if name.split("/")[0] in FOLDERS]
            archive.extractall(scratch, [ACCOUNTS, *kept])
            for folder in {name.split("/")[0] for name in kept}:
                shutil.copytree(Path(scratch, folder), home / folder, dirs_exist_ok=True)
                (home / folder).chmod(0o700)
            _copy_rows(_sqlite(Path(scratch, ACCOUNTS)), desk.store)
        if desk.settings.values[AUDIT_KEY] != manifest.audit_key:
            # The entry that closes this very call already belongs to the restored trail.
            desk.settings.values[AUDIT_KEY] = manifest.audit_key
            store_settings(home, {AUDIT_KEY: manifest.audit_key})
    except OSError as error:
        raise ServiceError(f"The restore stopped: {error.strerror}. Mend that, and run it again.") from error
    restoration.finish(manifest.graph_format)
    migrate(desk.graph)
    home_files.mark_home(desk.settings, restored=True)
    desk.note(f"backup of {manifest.created:%Y-%m-%d %H:%M} UTC")
    return manifest


def _require_owner(desk: Desk) -> None:
    """A backup holds the accounts, the case and the trail, and no one role may read all three."""
    desk.require(Role.SUPERVISOR)
    desk.require(Role.AUDITOR)


@contextmanager
def _opened(file: Path) -> Iterator[ZipFile]:
    try:
        with ZipFile(file) as archive:
            yield archive
    except (OSError, EOFError, BadZipFile, zlib.error, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{file} is not a whole Forewarn backup ({error}). Nothing was changed.") from error


def _line(row: Row) -> bytes:
    return json.dumps(row, separators=(",", ":")).encode() + b"\n"


def _rows(archive: ZipFile, name: str) -> Iterator[Row]:
    with archive.open(name) as member:
        yield from map(json.loads, member)


def _sqlite(file: Path) -> sql.SqlStore:
    store = sql.SqlStore(sa.URL.create("sqlite", database=str(file)))
    store.migrate()
    return store


def _copy_rows(source: sql.SqlStore, target: sql.SqlStore) -> None:
    """Replaces all of the target's rows in one transaction. The source is locked too, so that its tables agree."""
    with source.writing() as reader, target.writing() as writer:
        for table in reversed(metadata.sorted_tables):
            writer.execute(table.delete())
        for table in metadata.sorted_tables:
            for rows in reader.execute(table.select().execution_options(yield_per=500)).mappings().partitions():
                writer.execute(table.insert(), [dict(row) for row in rows])
