"""Removes people, and every mention of them, from the graph, the SQL store and the home's files."""

import json
from collections import Counter
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from forewarn.accounts.tables import saved_queries
from forewarn.casework.access import Desk
from forewarn.casework.facts import home_files
from forewarn.casework.facts.drop import drop_folder
from forewarn.casework.outside.keeping import parties_of
from forewarn.casework.privacy import free_text, in_notes
from forewarn.casework.privacy.mentions import BLANK, Mentions, distinctive, words_of
from forewarn.graph.client import Reader
from forewarn.graph.lease import Lease
from forewarn.intake.mappings import Mappings
from forewarn.ledger.outside import settling
from forewarn.settings import Settings

COPIES = ("rejected", "refused", "imported", "uploads")


@dataclass(frozen=True)
class People:
    ids: list[str]
    names: list[str]
    identifiers: list[str]

    @classmethod
    def read(cls, reader: Reader, ids: list[str]) -> "People":
        """With the names and identifiers of their corrected and merged records too."""
        known = reader.row("people/known_as", ids=ids)
        earlier = [json.loads(row) for row in known["superseded"]]
        names = known["names"] + [row.get("name") for row in earlier]
        identifiers = known["identifiers"] + [row.get("identifier") for row in earlier]
        return cls(ids, sorted(set(filter(None, names))), sorted(set(filter(None, identifiers))))

    def certain(self) -> Mentions:
        return Mentions(filter(distinctive, [*self.ids, *self.names, *self.identifiers]))

    def possible(self) -> Mentions:
        """Also short ids and parts of names, for text that is about them anyway or that nobody will miss."""
        return Mentions([*self.ids, *self.names, *self.identifiers, *words_of(self.names)])


@dataclass
class Removal:
    removed: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)


def remove(desk: Desk, lease: Lease, people: People) -> Removal:
    """Their names go last, so that a removal which is cut short can be done again."""
    home_files.require_shared(desk.settings)
    removal = Removal()
    _blank_notes(desk, people, removal)
    _delete_files(desk.settings, people, removal)
    removal.removed["observations"] = in_batches(lease, "people/delete_observations", ids=people.ids)
    removal.removed["outside contacts"] = _remove_outside(desk, lease, people)
    _blank_graph(lease, people, removal)
    removal.removed["notes"] = in_notes.erase(
        lease, people.ids, people.identifiers, people.certain(), people.possible()
    )
    lease.run("imports/unname", ids=people.ids)
    removal.removed.update(lease.run("people/delete", ids=people.ids)[0])
    lease.run("operations/drop_empty")
    certain = people.certain()
    kept = {row["place"] for row in desk.records.rows("people/other_names") if certain.found_in(row["text"])}
    removal.warnings += [f"The name or an identifier also stands in {place}, which was kept." for place in sorted(kept)]
    removal.removed = +removal.removed
    return removal


def in_batches(lease: Lease, query: str, **parameters: Any) -> int:
    """Repeats a query that deletes one batch until nothing is left, and counts what went."""
    total = 0
    while deleted := lease.run(query, **parameters)[0]["deleted"]:
        total += deleted
    return total


def _remove_outside(desk: Desk, lease: Lease, people: People) -> int:
    """Their contacts with outside parties, and what is kept of them as one."""
    if own := in_batches(lease, "outside/delete_of", ids=people.ids):
        lease.run("outside/touch", people=[])
    parties = list(map(parties_of(desk).pseudonym, [*people.ids, *people.identifiers]))
    return own + settling.forget(lease, "outside/stored_of", parties=parties)


def _blank_notes(desk: Desk, people: People, removal: Removal) -> None:
    certain, possible = people.certain(), people.possible()
    typed = Mentions(words_of(people.names))
    theirs = desk.trail.sets_with(people.ids)

    def rewritten(entry: sa.Row[Any]) -> str:
        if entry.subjects in theirs:
            # A search that found them is some spelling of them.
            return BLANK if entry.action == "search" else possible.blank(entry.note)
        note = certain.blank(entry.note)
        return typed.blank(note) if entry.action in ("search", "query") else note

    removal.removed["mentions in the trail's notes"] = desk.trail.redact(rewritten)
    with desk.store.writing() as sql:
        for query in sql.execute(saved_queries.select()).all():
            if any(mentions.found_in(f"{query.name}\n{query.text}") for mentions in (certain, typed)):
                sql.execute(saved_queries.delete().filter_by(owner=query.owner, name=query.name))
                removal.removed["saved queries"] += 1
    desk.store.compact()


def rewrite_graph(lease: Lease, rewrite: free_text.Rewrite) -> int:
    """Returns how many texts changed."""
    changes = free_text.changes(lease.graph, rewrite)
    return in_batches(lease, "people/blank", changes=changes) if changes else 0


def _blank_graph(lease: Lease, people: People, removal: Removal) -> None:
    certain = people.certain()
    removal.removed["mentions in other records"] = rewrite_graph(lease, lambda _, text: certain.blank(text))


def _delete_files(settings: Settings, people: People, removal: Removal) -> None:
    mentions, files = people.possible(), settings.home / "files"
    # Whole files: one that silently lacked some rows might be imported again as if complete.
    for path in sorted(path for name in COPIES for path in (files / name).rglob("*") if path.is_file()):
        if _may_mention(path, mentions):
            path.unlink(missing_ok=True)
            removal.removed["kept files"] += 1
    mappings = Mappings(settings.home)
    for name in mappings.names():
        saved = json.loads(mappings.path(name).read_bytes())
        values = [*saved.get("set", {}).values(), *chain.from_iterable(saved.get("value", {}).items())]
        if any(map(mentions.found_in, [name, *values])):
            mappings.delete(name)
            removal.removed["saved mappings"] += 1
    if any(path.is_file() and _may_mention(path, mentions) for path in drop_folder(settings).rglob("*")):
        removal.warnings.append(f"A file that waits in {drop_folder(settings)} may name them. It was kept: check it.")


def _may_mention(path: Path, mentions: Mentions) -> bool:
    """True too for whatever is not plain UTF-8, such as a workbook."""
    try:
        with path.open(encoding="utf-8") as lines:
            return mentions.found_in(path.name) or any("\0" in line or mentions.found_in(line) for line in lines)
    except UnicodeDecodeError:
        return True
