"""Accounts and their passwords. An account is disabled, never deleted, so a name in the trail means one person."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from typing import Any

import argon2
import sqlalchemy as sa

from forewarn import operations as operation_names
from forewarn.accounts.roles import Actor, Role, parse_roles
from forewarn.accounts.store import SqlStore
from forewarn.accounts.tables import tokens, users
from forewarn.errors import InputError, NotFoundError

PASSWORD_LENGTHS = range(12, 1025)
_NAME = re.compile(r"[a-z0-9][a-z0-9._@-]{0,63}")
_HASHER = argon2.PasswordHasher()


@dataclass(frozen=True)
class User:
    name: str
    roles: frozenset[Role]
    active: bool
    created: datetime
    operations: frozenset[str] | None  # None for all

    def at(self, door: str) -> Actor:
        return Actor(self.name, self.roles, door, self.operations)


def as_user(row: sa.Row[Any]) -> User:
    given = None if row.operations == operation_names.ALL else frozenset(operation_names.parse([row.operations]))
    return User(row.name, parse_roles(row.roles.split()), row.active, row.created, given)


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
    name = _folded(name)
    if not _NAME.fullmatch(name):
        raise InputError(f"'{name}' cannot be a user name. Use up to 64 letters a-z, digits and . _ @ -")
    values = {"roles": _spelled(roles), "password_hash": _hash(password), "created": datetime.now(UTC)}
    with store.writing() as sql:
        if sql.scalar(sa.select(users.c.name).where(users.c.name == name)):
            raise InputError(f"The user '{name}' already exists. Choose another name.")
        sql.execute(users.insert().values(name=name, active=True, operations=_joined(operations), **values))
    return get(store, name)


def set_roles(store: SqlStore, name: str, roles: Iterable[str]) -> None:
    _update(store, name, {"roles": _spelled(roles)})


def set_operations(store: SqlStore, name: str, operations: Iterable[str]) -> None:
    """`*` among them gives all."""
    _update(store, name, {"operations": _joined(operations)})


def set_password(store: SqlStore, name: str, password: str) -> None:
    _update(store, name, {"password_hash": _hash(password)}, revoke=("web",))


def set_active(store: SqlStore, name: str, active: bool) -> None:
    _update(store, name, {"active": active}, revoke=() if active else ("web", "api"))


def authenticate(store: SqlStore, name: str, password: str) -> User | None:
    """The active user with this password. An unknown name takes as long as a wrong password."""
    row = _row(store, name)
    try:
        _HASHER.verify(row.password_hash if row else _decoy(), password.encode(errors="replace"))
    except argon2.exceptions.VerificationError:
        return None
    return as_user(row) if row and row.active else None


def _row(store: SqlStore, name: str) -> sa.Row[Any] | None:
    if not _NAME.fullmatch(_folded(name)):
        return None
    with store.reading() as sql:
        return sql.execute(users.select().where(users.c.name == _folded(name))).first()


def _update(store: SqlStore, name: str, values: dict[str, Any], revoke: tuple[str, ...] = ()) -> None:
    name = get(store, name).name
    with store.writing() as sql:
        sql.execute(users.update().where(users.c.name == name).values(values))
        sql.execute(tokens.update().where(tokens.c.owner == name, tokens.c.door.in_(revoke)).values(revoked=True))


def _folded(name: str) -> str:
    return name.strip().lower()


def _spelled(names: Iterable[str]) -> str:
    roles = parse_roles(names)
    if not roles:
        raise InputError(f"Give at least one role: {', '.join(Role)}.")
    if Role.CYPHER in roles and roles.isdisjoint({Role.VIEWER, Role.ANALYST, Role.SUPERVISOR}):
        raise InputError("The cypher grant shows case data, so it needs viewer, analyst or supervisor too.")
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
