"""Secrets that stand for a user: API tokens (door `api`), sessions (`web`) and logins that await a code (`code`)."""

import hashlib
import secrets
from dataclasses import dataclass, fields
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

from forewarn.accounts.store import SqlStore
from forewarn.accounts.tables import tokens, users
from forewarn.accounts.users import SESSIONS, User, as_user


@dataclass(frozen=True)
class Token:
    id: str
    owner: str
    label: str
    created: datetime
    expires: datetime
    revoked: bool

    @property
    def status(self) -> str:
        return "revoked" if self.revoked else "expired" if self.expires <= datetime.now(UTC) else "live"


def issue(store: SqlStore, owner: str, door: str, lifetime: timedelta, label: str = "") -> str:
    """A new secret. Only its hash is kept."""
    public, now = secrets.token_hex(6), datetime.now(UTC)
    secret = f"fw_{public}_{secrets.token_urlsafe(32)}"
    token = Token(public, owner, label, now, now + lifetime, revoked=False)
    with store.writing() as sql:
        sql.execute(tokens.delete().where(tokens.c.door.in_(SESSIONS), tokens.c.expires < now))
        sql.execute(tokens.insert().values(digest=_digest(secret), door=door, **vars(token)))
    return secret


def holder(store: SqlStore, secret: str, door: str) -> User | None:
    """The user as they are now, so that a change of roles counts from the next request."""
    query = (
        users.select()
        .join(tokens)
        .where(tokens.c.digest == _digest(secret), tokens.c.door == door)
        .where(~tokens.c.revoked, tokens.c.expires > datetime.now(UTC), users.c.active)
    )
    with store.reading() as sql:
        row = sql.execute(query).first()
    return as_user(row) if row else None


def api_tokens(store: SqlStore) -> list[Token]:
    query = sa.select(*(tokens.c[column.name] for column in fields(Token))).where(tokens.c.door == "api")
    with store.reading() as sql:
        return [Token(*row) for row in sql.execute(query.order_by(tokens.c.owner, tokens.c.created))]


def revoke(store: SqlStore, token_id: str) -> None:
    with store.writing() as sql:
        sql.execute(tokens.update().where(tokens.c.id == token_id).values(revoked=True))


def end(store: SqlStore, secret: str) -> None:
    with store.writing() as sql:
        sql.execute(tokens.delete().where(tokens.c.digest == _digest(secret)))


def end_sessions(store: SqlStore, owner: str) -> None:
    with store.writing() as sql:
        sql.execute(tokens.delete().where(tokens.c.owner == owner, tokens.c.door.in_(SESSIONS)))


def _digest(secret: str) -> str:
    # 256 random bits need no slow hash.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
