"""The audit trail: entries chained by a keyed hash.

Erasure cannot change the chain, so nothing personal is in it. Suspects appear as keyed pseudonyms. Typed
text goes in an entry's note, which has a seal of its own that only a holder of the key can renew.
"""

import hashlib
import hmac
import json
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

import numpy as np
import sqlalchemy as sa

from forewarn.accounts.store import SqlStore
from forewarn.accounts.tables import entries, subject_sets
from forewarn.errors import ForewarnError, InputError

PSEUDONYM_BYTES = 8
_PSEUDONYM = np.dtype(f"u{PSEUDONYM_BYTES}")
PAGE = 1000
SETS_A_PAGE = 100
CHAINED = ("number", "actor", "door", "action", "use_case", "outcome", "subjects")


class BrokenTrailError(ForewarnError):
    """The trail is not as it was written."""


@dataclass(frozen=True)
class Head:
    """The last entry. Kept somewhere else, it shows later that no tail was cut off."""

    number: int = 0
    link: str = ""

    def __str__(self) -> str:
        return f"{self.number}:{self.link}"

    @classmethod
    def parse(cls, text: str) -> "Head":
        number, colon, link = text.strip().partition(":")
        if not (colon and number.isdecimal()):
            raise InputError(f"'{text}' is not a head. Give NUMBER:HASH, as `audit verify` prints it.")
        return cls(int(number), link)


@dataclass(frozen=True)
class NewEntry:
    actor: str
    door: str
    action: str
    use_case: str
    outcome: str
    suspects: Collection[str] = ()
    note: str = ""


@dataclass
class HeldEntries:
    """The looks that make up one page, to be written in one commit. Nothing may be shown until they are released."""

    entries: list[NewEntry] = field(default_factory=list)
    open: bool = True

    def take(self) -> list[NewEntry]:
        taken, self.entries = self.entries, []
        return taken


class Trail:
    def __init__(self, store: SqlStore, key: str) -> None:
        self._store = store
        self._key = key.encode()
        self._pseudonym_key = hmac.digest(self._key, b"pseudonym", "sha256")

    def pseudonym(self, suspect: str) -> bytes:
        text = suspect.encode(errors="replace")
        return hashlib.blake2s(text, key=self._pseudonym_key, digest_size=PSEUDONYM_BYTES).digest()

    def append(self, *new: NewEntry) -> None:
        """Add entries, durably and in one transaction."""
        sets = [self._packed(one.suspects) for one in new]  # before the lock, since an export names everyone
        with self._store.writing() as sql:
            head = _head(sql)
            for one, packed in zip(new, sets, strict=True):
                digest = _digest(packed)
                known = sa.select(subject_sets.c.digest).where(subject_sets.c.digest == digest)
                if packed and not sql.scalar(known):
                    sql.execute(subject_sets.insert().values(digest=digest, pseudonyms=packed))
                entry = vars(one) | {"number": head.number + 1, "at": datetime.now(UTC), "subjects": digest}
                del entry["suspects"]
                head = Head(head.number + 1, self._link(head.link, entry))
                sql.execute(entries.insert(), entry | {"link": head.link} | self._sealed(head.link, one.note))

    def release(self, held: HeldEntries) -> None:
        held.open = False
        if waiting := held.take():
            self.append(*waiting)

    def verify(self, kept: Head | None = None) -> Head:
        """Check every entry, and that the trail still holds the head that was kept."""
        head, sound = Head(), {""}
        for entry in self.read():
            if entry.number != head.number + 1:
                raise BrokenTrailError(f"Entry {head.number + 1} of the audit trail was removed.")
            if entry.link != self._link(head.link, entry._mapping):
                raise BrokenTrailError(
                    f"Entry {entry.number} of the audit trail was edited or moved, "
                    "or was written with another FOREWARN_AUDIT_KEY."
                )
            if entry.note_seal != self._sign("note", entry.link, entry.note):
                raise BrokenTrailError(f"The note of entry {entry.number} of the audit trail was edited.")
            if entry.subjects not in sound and _digest(b"".join(self.subjects(entry))) != entry.subjects:
                raise BrokenTrailError(f"The suspects of entry {entry.number} of the audit trail were edited.")
            sound.add(entry.subjects)
            head = Head(entry.number, entry.link)
            if kept and kept.number == head.number and kept != head:
                raise BrokenTrailError(f"Entry {head.number} is not the head that was kept: it was replaced.")
        if kept and kept.number > head.number:
            raise BrokenTrailError(
                f"The audit trail ends at entry {head.number}, but had {kept.number}: its tail was cut off."
            )
        return head

    def read(
        self, *conditions: sa.ColumnElement[bool], suspect: str | None = None, newest_first: bool = False
    ) -> Iterator[sa.Row[Any]]:
        """Entries a page at a time, so that a long read never blocks a writer."""
        number = entries.c.number
        query = entries.select().where(*conditions).order_by(number.desc() if newest_first else number)
        concerned = None if suspect is None else self.sets_with([suspect])
        rest = query
        while True:
            with self._store.reading() as sql:
                page = sql.execute(rest.limit(PAGE)).all()
            yield from (entry for entry in page if concerned is None or entry.subjects in concerned)
            if len(page) < PAGE:
                return
            rest = query.where(number < page[-1].number if newest_first else number > page[-1].number)

    def subjects(self, entry: sa.Row[Any]) -> list[bytes]:
        """The pseudonyms of an entry's suspects."""
        if not entry.subjects:
            return []
        query = sa.select(subject_sets.c.pseudonyms).where(subject_sets.c.digest == entry.subjects)
        with self._store.reading() as sql:
            packed = sql.scalar(query) or b""
        return [packed[at : at + PSEUDONYM_BYTES] for at in range(0, len(packed), PSEUDONYM_BYTES)]

    def set_of(self, suspects: Collection[str]) -> str:
        """The value of `subjects` for exactly these suspects."""
        return _digest(self._packed(suspects))

    def sets_with(self, suspects: Collection[str]) -> set[str]:
        """The values of `subjects` that include any of these suspects."""
        wanted = np.frombuffer(b"".join(map(self.pseudonym, suspects)), _PSEUDONYM)
        found, after = set[str](), ""
        while True:
            query = subject_sets.select().where(subject_sets.c.digest > after).order_by(subject_sets.c.digest)
            with self._store.reading() as sql:
                page = sql.execute(query.limit(SETS_A_PAGE)).all()
            if not page:
                return found
            for after, packed in page:
                if np.isin(np.frombuffer(packed, _PSEUDONYM, len(packed) // PSEUDONYM_BYTES), wanted).any():
                    found.add(after)

    def redact(self, rewrite: Callable[[sa.Row[Any]], str]) -> int:
        """Replace each note by what `rewrite` makes of its entry, and count those that changed."""
        changes = [(entry, note) for entry in self.read(entries.c.note != "") if (note := rewrite(entry)) != entry.note]
        with self._store.writing() as sql:
            for entry, note in changes:
                # A note that was tampered with stays unsealed: an erasure must not launder it.
                intact = entry.note_seal == self._sign("note", entry.link, entry.note)
                values = self._sealed(entry.link, note) if intact else {"note": note}
                sql.execute(entries.update().where(entries.c.number == entry.number).values(values))
        return len(changes)

    def _packed(self, suspects: Collection[str]) -> bytes:
        return b"".join(sorted(map(self.pseudonym, suspects)))

    def _link(self, previous: str, entry: Any) -> str:
        return self._sign("entry", previous, entry["at"].isoformat(), *(entry[name] for name in CHAINED))

    def _sealed(self, link: str, note: str) -> dict[str, str]:
        storable = note.replace("\0", "\ufffd").encode(errors="replace").decode()
        return {"note": storable, "note_seal": self._sign("note", link, storable)}

    def _sign(self, *parts: object) -> str:
        return hmac.new(self._key, json.dumps(parts, default=repr).encode(), "sha256").hexdigest()


def _digest(packed: bytes) -> str:
    return hashlib.sha256(packed).hexdigest() if packed else ""


def _head(sql: sa.Connection) -> Head:
    last = sa.select(entries.c.number, entries.c.link).order_by(entries.c.number.desc()).limit(1)
    return Head(*sql.execute(last).first() or ())
