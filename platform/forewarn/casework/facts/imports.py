"""Importing a case folder or a file, the history of imports, and taking one back."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from forewarn.casework import stale
from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.facts import home_files, rejected
from forewarn.casework.facts.write_path import WAIT, Outcome, apply, changing, check_sheets, require_role_for
from forewarn.casework.modelling.rank_preview import rank_changes
from forewarn.casework.modelling.versions import store_model
from forewarn.errors import ForbiddenError, NotFoundError
from forewarn.graph.store import read_store
from forewarn.intake import case
from forewarn.intake.columns import kind_of
from forewarn.intake.mappings import Mappings
from forewarn.intake.options import Options
from forewarn.intake.read.text import read_text
from forewarn.intake.sheet import Sheet
from forewarn.ledger import journal, undo
from forewarn.ledger.commit import Change
from forewarn.ledger.journal import Import
from forewarn.ledger.undo import recover
from forewarn.model.spec import parse_model
from forewarn.progress import OnProgress

__all__ = ["Import", "Options", "Outcome", "recover"]


@use_case("imports.import_path", Role.ANALYST, "import")
def import_path(
    desk: Desk,
    path: Path,
    options: Options | None = None,
    skip_bad: bool = False,
    progress: OnProgress | None = None,
    name: str | None = None,
    wait: float = WAIT,
) -> Outcome:
    """A case folder with its model, or one file, which messages call `name`. Bad rows raise a BadRowsError."""
    options, warnings = options or Options(), list[str]()
    store = read_store(desk.graph)
    model_file = case.model_file(path) if path.is_dir() else None
    text = read_text(model_file) if model_file else None
    own_model = None if text is None else parse_model(text, str(model_file))
    if not own_model:
        _ = store.model  # with none set, say so before reading a large file
    if path.is_dir():
        sheets = case.read_sheets(path, options, warnings.append, progress)
    else:
        sheets = [Sheet.read(path, options, name, progress)]
    require_role_for(desk, (sheet.kind for sheet in sheets))
    with changing(desk, "an import", wait, progress) as lease:
        store = read_store(desk.graph)
        results = check_sheets(desk, sheets, own_model or store.model, skip_bad, progress)
        if text and own_model and (store.text is None or own_model.model_dump_json() != store.model.model_dump_json()):
            desk.require(Role.SUPERVISOR)
            ranks = rank_changes(desk, text, str(model_file))
            version = store_model(lease, text, desk.actor.name)
            if store.text is not None:
                warnings.append(f"{model_file} is now model version {version}. The next update replays everything.")
            warnings += [str(ranks)] if ranks else []
        change = Change("import", desk.actor.name, file=Path(name or path.resolve()).name)
        outcome = apply(desk, lease, change, results, progress)
    outcome.warnings[:0] = warnings
    return outcome


@use_case("imports.list_imports", Role.ANALYST, "view")
def list_imports(desk: Desk, limit: int = 50, before: int | None = None) -> list[Import]:
    """Files, forms, corrections and merges, latest first. `before` is the id at which the last page ended."""
    return journal.history(desk.records, limit, before)


@dataclass(frozen=True)
class NamedInImport:
    first: list[str]
    count: int


@use_case("imports.whom_they_name", Role.ANALYST, "view")
def whom_they_name(desk: Desk, ids: list[int], most: int = 4) -> dict[int, NamedInImport]:
    rows = desk.records.rows("imports/whom", ids=ids, most=most)
    return {row["id"]: NamedInImport(row["first"], row["count"]) for row in rows}


@use_case("imports.undo_import", Role.SUPERVISOR, "change", noting="import_id reason")
def undo_import(desk: Desk, import_id: int, reason: str = "", wait: float = WAIT) -> None:
    """Leaves the facts as they would be had the import never been made. A model that came with it stays."""
    with changing(desk, "an undo", wait) as lease:
        journal.find_visible(desk.records, import_id)
        desk.concerning(undo.undo(lease, import_id, desk.actor.name))
    for path in home_files.own_folder(desk.settings, "rejected").glob(f"*-{import_id}.csv"):
        path.unlink()


@use_case("imports.rejected_rows", Role.ANALYST, "export", noting="import_id")
def rejected_rows(desk: Desk, import_id: int, kind: str) -> Iterator[bytes]:
    """The CSV of the rows that an import skipped, in pieces. A row that names someone hidden is left out."""
    # The rows are kept as they came, so there is no telling which of their words name a source.
    if journal.find_visible(desk.records, import_id).by != desk.actor.name and not desk.may(Role.SOURCES):
        raise ForbiddenError("Rejected rows may name sources. Ask whoever made the import, or holds the sources grant.")
    path = home_files.folder(desk.settings, "rejected") / f"{kind_of(Path(), kind)}-{import_id:d}.csv"
    if not path.exists():
        raise NotFoundError(
            f"No rejected rows of import {import_id} are kept. They go after {home_files.KEPT_DAYS} days."
        )
    return rejected.visible_rows(desk, path)


@use_case("imports.list_mappings", Role.ANALYST, "view")
def list_mappings(desk: Desk) -> dict[str, Options]:
    mappings = Mappings(desk.settings.home)
    return {name: mappings.load(name) for name in mappings.names() if desk.source_names.hide_in_text(name) == name}


@use_case("imports.save_mapping", Role.ANALYST, "change", noting="name")
def save_mapping(desk: Desk, name: str, options: Options, seen: str | None = None) -> None:
    mappings = Mappings(desk.settings.home)
    if seen is not None and name in mappings.names() and (saved := mappings.load(name)) != options:
        told = f"A mapping is saved as '{name}' already, and it reads a file in another way."
        stale.refuse_if_changed(seen, stale.stamp(vars(saved)), told)
    mappings.save(name, options)


@use_case("imports.delete_mapping", Role.ANALYST, "change", noting="name")
def delete_mapping(desk: Desk, name: str) -> None:
    Mappings(desk.settings.home).delete(name)
