"""One-time codes from an authenticator app (TOTP, RFC 6238), which a local account can require beside its password."""

import base64
import hmac
import time
from dataclasses import dataclass

import pyotp
import sqlalchemy as sa
from cryptography.fernet import Fernet, InvalidToken

from forewarn.accounts.store import SqlStore
from forewarn.accounts.tables import users
from forewarn.errors import InputError, ServiceError

STEP_SECONDS = 30
DRIFT_STEPS = 1  # how far a phone's clock may be off, either way


@dataclass(frozen=True)
class Enrolment:
    """What the app needs: a key to type in, or the same as an address for a QR code."""

    key: str
    uri: str


class SecondFactors:
    def __init__(self, store: SqlStore, key: str) -> None:
        self._store = store
        # Checking a code takes the key itself, so it cannot be hashed. Encrypted, the SQL store alone makes no codes.
        self._cipher = Fernet(base64.urlsafe_b64encode(hmac.digest(key.encode(), b"second factor", "sha256")))

    def begin(self, name: str) -> Enrolment:
        """A new key, which is not required until a first code has been accepted."""
        key = pyotp.random_base32()
        unenrolled = users.update().where(users.c.name == name, users.c.factor_step.is_(None))
        with self._store.writing() as sql:
            if not sql.execute(unenrolled.values(factor_key=self._cipher.encrypt(key.encode()).decode())).rowcount:
                raise InputError("This account already has a second factor. Turn that off first.")
        return Enrolment(key, pyotp.TOTP(key).provisioning_uri(name, issuer_name="Forewarn"))

    def accept(self, name: str, code: str) -> bool:
        """Whether this is a code of the moment, and later than the last one accepted. It is then used up."""
        given, now = "".join(code.split()).encode(errors="replace"), int(time.time() // STEP_SECONDS)
        with self._store.writing() as sql:
            stored, last = sql.execute(
                sa.select(users.c.factor_key, users.c.factor_step).where(users.c.name == name)
            ).one()
            if not stored:
                return False
            codes = pyotp.HOTP(self._decrypted(stored))
            # Latest first: a code that fits two steps must not be good twice.
            for step in range(now + DRIFT_STEPS, max(now - DRIFT_STEPS - 1, last or 0), -1):
                if hmac.compare_digest(given, codes.at(step).encode()):
                    sql.execute(users.update().where(users.c.name == name).values(factor_step=step))
                    return True
        return False

    def remove(self, name: str) -> None:
        with self._store.writing() as sql:
            sql.execute(users.update().where(users.c.name == name).values(factor_key=None, factor_step=None))

    def _decrypted(self, stored: str) -> str:
        try:
            return self._cipher.decrypt(stored).decode()
        except InvalidToken as error:
            raise ServiceError(
                "This account's second factor was set up under another FOREWARN_AUDIT_KEY. "
                "An administrator can put that key back, or reset the second factor."
            ) from error
