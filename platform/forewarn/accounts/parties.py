"""The identifiers of outside parties, encrypted. The graph knows each party only by a keyed pseudonym."""

import hmac
import secrets
from collections.abc import Collection, Iterable

import sqlalchemy as sa
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from forewarn.accounts.store import SqlStore
from forewarn.accounts.tables import outside_parties
from forewarn.errors import ServiceError

# No digit, so that a pseudonym is never taken for a number, and no vowel, so that it spells no word.
_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"
_NONCE_BYTES = 12
_PADDED_BYTES = 32  # so that the length tells little
_BATCH = 5000


class Parties:
    def __init__(self, store: SqlStore, key: str) -> None:
        self._store = store
        self._pseudonym_key = hmac.digest(key.encode(), b"outside party's pseudonym", "sha256")
        self._cipher = AESGCM(hmac.digest(key.encode(), b"outside party's identifier", "sha256"))

    def pseudonym(self, identifier: str) -> str:
        """Such as X-BKRT-MNPQ-ZDFG."""
        number = int.from_bytes(hmac.digest(self._pseudonym_key, identifier.encode(errors="replace"), "sha256"))
        letters = "".join(_LETTERS[number // len(_LETTERS) ** place % len(_LETTERS)] for place in range(12))
        return f"X-{letters[:4]}-{letters[4:8]}-{letters[8:]}"

    def add(self, identifiers: Iterable[str]) -> dict[str, str]:
        """Returns the pseudonym of each."""
        pseudonyms = {identifier: self.pseudonym(identifier) for identifier in identifiers}
        for batch in _batches(pseudonyms):
            with self._store.writing() as sql:
                wanted = outside_parties.c.party.in_([pseudonyms[identifier] for identifier in batch])
                held = set(sql.scalars(sa.select(outside_parties.c.party).where(wanted)))
                new = {pseudonyms[identifier]: identifier for identifier in batch if pseudonyms[identifier] not in held}
                if rows := [{"party": party, "sealed": self._sealed(party, text)} for party, text in new.items()]:
                    sql.execute(outside_parties.insert(), rows)
        return pseudonyms

    def identifier(self, party: str) -> str | None:
        with self._store.reading() as sql:
            sealed = sql.scalar(sa.select(outside_parties.c.sealed).where(outside_parties.c.party == party))
        if sealed is None:
            return None
        try:
            plain = self._cipher.decrypt(sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:], party.encode())
        except InvalidTag:
            raise ServiceError(
                f"The identifier of {party} is damaged, or was stored under another FOREWARN_AUDIT_KEY."
            ) from None
        return plain.rstrip(b"\0").decode()

    def keep_only(self, parties: Collection[str]) -> None:
        with self._store.reading() as sql:
            gone = set(sql.scalars(sa.select(outside_parties.c.party))).difference(parties)
        for batch in _batches(gone):
            with self._store.writing() as sql:
                sql.execute(outside_parties.delete().where(outside_parties.c.party.in_(batch)))

    def _sealed(self, party: str, identifier: str) -> bytes:
        nonce, plain = secrets.token_bytes(_NONCE_BYTES), identifier.encode(errors="replace")
        return nonce + self._cipher.encrypt(nonce, plain + bytes(-len(plain) % _PADDED_BYTES), party.encode())


def _batches(texts: Iterable[str]) -> list[list[str]]:
    texts = list(texts)
    return [texts[start : start + _BATCH] for start in range(0, len(texts), _BATCH)]
