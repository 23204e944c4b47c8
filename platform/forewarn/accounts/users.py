"""Accounts and their passwords. An account is disabled, never deleted, so a name in the trail means one person."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from itertools import chain, count
from typing import Any

import argon2
import sqlalchemy as sa

from forewarn import operations as operation_names
from forewarn.accounts.roles import GRANTS, Actor, Role, parse_roles
from forewarn.accounts.store import SqlStore
from forewarn.accounts.tables import tokens, users
from forewarn.errors import InputError, NotFoundError

PASSWORD_LENGTHS = range(12, 1025)
SESSIONS = ("web", "code")  # the doors of the tokens that a browser holds
_NAME = re.compile(r"[a-z0-9][a-z0-9._@-]{0,63}")
_HASHER = argon2.PasswordHasher()


@dataclass(frozen=True)
class User:
    name: str
    roles: frozenset[Role]
    active: bool
    created: datetime
    operations: frozenset[str] | None  # None for all
    issuer: str | None  # the provider at which they sign in; None for a local account
    second_factor: bool

    def at(self, door: str) -> Actor:
        return Actor(self.name, self.roles, door, self.operations)


def as_user(row: sa.Row[Any]) -> User:
    given = None if row.operations == operation_names.ALL else frozenset(operation_names.parse([row.operations]))
    roles = parse_roles(row.roles.split())
    return User(row.name, roles, row.active, row.created, given, row.issuer, row.factor_step is not None)


def everyone(store: SqlStore) -> list[User]:
    with store.reading() as sql:
        return [as_user(row) for row in sql.execute(users.select().order_by(users.c.name))]


def find(store: SqlStore, name: str) -> User | None:
    row = _row(store, name)
    return as_user(row) if row else None


def get(store: SqlStore, name: str) -> User:
    if user := find(store, name):
        return user
    raise NotFoundError(f"There is no user '{name}'. `forewarn user list` shows who there is.")


def add(store: SqlStore, name: str, password: str, roles: Iterable[str], operations: Iterable[str] = ()) -> User:
    name = folded(name)
    if not _NAME.fullmatch(name):
        raise InputError(f"'{name}' cannot be a user name. Use up to 64 letters a-z, digits and . _ @ -")
    values = {"roles": _spelled(roles), "password_hash": _hash(password), "created": datetime.now(UTC)}
    with store.writing() as sql:
        if sql.scalar(sa.select(users.c.name).where(users.c.name == name)):
            raise InputError(f"The user '{name}' already exists. Choose another name.")
        sql.execute(users.insert().values(name=name, active=True, operations=_joined(operations), **values))
    return get(store, name)


def mirror(
    store: SqlStore, issuer: str, subject: str, name: str, roles: frozenset[Role], operations: Iterable[str]
) -> tuple[User | None, User | None]:
    """Give a provider's user these roles and operations. Returns their account before and after, if they have one.

    It is found by `issuer` and `subject` alone. `name` is only a wish for a new account, and gives way if it is taken.
    """
    theirs = users.select().where(users.c.issuer == issuer, users.c.subject == subject)
    values = {"roles": " ".join(sorted(roles)), "operations": _joined(operations)}
    with store.writing() as sql:
        if before := sql.execute(theirs).first():
            sql.execute(users.update().where(users.c.name == before.name).values(values))
            if not roles:
                sql.execute(tokens.update().where(tokens.c.owner == before.name).values(revoked=True))
        elif roles:
            new = {"name": _free_name(sql, name), "issuer": issuer, "subject": subject, "created": datetime.now(UTC)}
            sql.execute(users.insert().values(password_hash="", active=True, **new, **values))
        after = sql.execute(theirs).first()
    return as_user(before) if before else None, as_user(after) if after else None


def set_roles(store: SqlStore, name: str, roles: Iterable[str]) -> None:
    _update(store, name, {"roles": _spelled(roles)})


def set_operations(store: SqlStore, name: str, operations: Iterable[str]) -> None:
    """`*` among them gives all."""
    _update(store, name, {"operations": _joined(operations)})


def set_password(store: SqlStore, name: str, password: str) -> None:
    _update(store, name, {"password_hash": _hash(password)}, revoke=SESSIONS)


def set_active(store: SqlStore, name: str, active: bool) -> None:
    _update(store, name, {"active": active}, revoke=() if active else (*SESSIONS, "api"))


def authenticate(store: SqlStore, name: str, password: str) -> User | None:
    """The active user with this password. An unknown name takes as long as a wrong password."""
    row = _row(store, name)
    row = None if row and row.issuer else row
    try:
        _HASHER.verify(row.password_hash if row else _decoy(), password.encode(errors="replace"))
    except argon2.exceptions.VerificationError:
        return None
    return as_user(row) if row and row.active else None


def folded(name: str) -> str:
    return name.strip().lower()


def _row(store: SqlStore, name: str) -> sa.Row[Any] | None:
    if not _NAME.fullmatch(folded(name)):
        return None
    with store.reading() as sql:
        return sql.execute(users.select().where(users.c.name == folded(name))).first()


def _update(store: SqlStore, name: str, values: dict[str, Any], revoke: tuple[str, ...] = ()) -> None:
    user = get(store, name)
    if user.issuer and values.keys() != {"active"}:
        raise InputError(
            f"{user.name} signs in at {user.issuer}, which keeps their password and whose groups give their roles "
            "and operations. Change them there. Here the account can only be disabled."
        )
    name = user.name
    with store.writing() as sql:
        sql.execute(users.update().where(users.c.name == name).values(values))
        sql.execute(tokens.update().where(tokens.c.owner == name, tokens.c.door.in_(revoke)).values(revoked=True))


def _free_name(sql: sa.Connection, wanted: str) -> str:
    plain = "".join(c for c in unicodedata.normalize("NFKD", folded(wanted)) if not unicodedata.combining(c))
    stem = re.sub(r"[^a-z0-9._@-]+", ".", plain).strip("._@-")[:56] or "user"
    taken = set(sql.scalars(sa.select(users.c.name)))
    return next(name for name in chain([stem], (f"{stem}-{n}" for n in count(2))) if name not in taken)


def _spelled(names: Iterable[str]) -> str:
    roles = parse_roles(names)
    if not roles:
        raise InputError(f"Give at least one role: {', '.join(Role)}.")
    if Role.CYPHER in roles and roles.isdisjoint({Role.VIEWER, Role.ANALYST, Role.SUPERVISOR}):
        raise InputError("The cypher grant shows case data, so it needs viewer, analyst or supervisor too.")
    if roles <= GRANTS:
        raise InputError("The sources grant adds to a role. Give viewer, analyst, supervisor or auditor too.")
    return " ".join(sorted(roles))


def _joined(operations: Iterable[str]) -> str:
    names = operation_names.parse(operations)
    return operation_names.ALL if operation_names.ALL in names else operation_names.SEPARATOR.join(names)


def _hash(password: str) -> str:
    if len(password) not in PASSWORD_LENGTHS:
        raise InputError(f"A password has {PASSWORD_LENGTHS[0]} to {PASSWORD_LENGTHS[-1]} characters.")
    return _HASHER.hash(password.encode(errors="replace"))


@cache
def _decoy() -> str:
    return _HASHER.hash("no such user")
