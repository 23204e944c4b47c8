"""Accounts, roles and API tokens."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import timedelta

from forewarn.accounts import attempts, provider, provider_file, tokens, users
from forewarn.accounts.tokens import Token
from forewarn.accounts.users import User
from forewarn.casework import stale
from forewarn.casework.access import ANYONE, Desk, Role, use_case
from forewarn.errors import ForbiddenError, InputError, NotFoundError
from forewarn.operations import ALL

TOKEN_DAYS = 90
LONGEST_TOKEN_DAYS = 366
LONGEST_LABEL = 100
WRONG_PASSWORDS = {attempts.HOUR: 10}


@use_case("users.list_users", Role.ADMINISTRATOR, "view")
def list_users(desk: Desk) -> list[User]:
    return users.everyone(desk.store)


@use_case("users.add_user", Role.ADMINISTRATOR, "change", noting="name roles operations")
def add_user(desk: Desk, name: str, password: str, roles: Collection[str], operations: Collection[str] = ()) -> User:
    """`*` among the operations gives all. With none, the user sees only those who are in no operation."""
    user = users.add(desk.store, name, password, roles, operations)
    return _with_the_whole_graph(desk, user.name)


@use_case("users.set_roles", Role.ADMINISTRATOR, "change", noting="name roles")
def set_roles(desk: Desk, name: str, roles: Collection[str], seen: str | None = None) -> None:
    not_oneself(desk, name, "change your own roles")
    held = users.get(desk.store, name).roles
    stale.refuse_if_changed(seen, stale.stamp(held), f"{name} now holds: {', '.join(sorted(held))}.")
    users.set_roles(desk.store, name, roles)
    if Role.CYPHER not in held:
        _with_the_whole_graph(desk, name)


@use_case("users.set_operations", Role.ADMINISTRATOR, "change", noting="name operations")
def set_operations(desk: Desk, name: str, operations: Collection[str], seen: str | None = None) -> User:
    """Replaces them, from the user's next request."""
    not_oneself(desk, name, "change your own operations")
    held = users.get(desk.store, name).operations
    stale.refuse_if_changed(seen, stale.stamp(held), f"{name} now has {describe_operations(held)}.")
    desk.note(f"before: {describe_operations(held)}")
    users.set_operations(desk.store, name, operations)
    return users.get(desk.store, name)


def describe_operations(operations: Collection[str] | None) -> str:
    return "all operations" if operations is None else ", ".join(sorted(operations)) or "no operation"


@use_case("users.set_active", Role.ADMINISTRATOR, "change", noting="name active")
def set_active(desk: Desk, name: str, active: bool) -> None:
    """Disabling an account ends its sessions and revokes its tokens."""
    not_oneself(desk, name, "disable yourself")
    users.set_active(desk.store, name, active)


@use_case("users.reset_password", Role.ADMINISTRATOR, "change", noting="name")
def reset_password(desk: Desk, name: str, password: str) -> None:
    users.set_password(desk.store, name, password)


@use_case("users.change_password", ANYONE, "change")
def change_password(desk: Desk, current: str, new: str) -> None:
    """Ends every session of the account, this one included."""
    with proving_oneself(desk, current):
        users.set_password(desk.store, desk.actor.name, new)


@use_case("users.own_account", ANYONE, "poll")
def own_account(desk: Desk) -> tuple[User, int]:
    """With the most days that a token of theirs can last."""
    user = users.get(desk.store, desk.actor.name)
    return user, _longest_token(desk, user)


@use_case("users.check_provider", Role.ADMINISTRATOR, "view")
def check_provider(desk: Desk) -> provider_file.Provider:
    """The sign-in provider, if its file is sound and it answers as the file says."""
    trusted = provider_file.read(desk.settings)
    provider.check(trusted)
    return trusted


@use_case("users.issue_token", ANYONE, "change", noting="owner label days")
def issue_token(desk: Desk, label: str, days: int | None = None, owner: str | None = None) -> str:
    """A secret for the API, with its owner's roles. It cannot be shown again."""
    user = users.get(desk.store, owner or desk.actor.name)
    # Otherwise an administrator could read case data under another's name, unnoticed.
    if user.name != desk.actor.name and desk.actor.door != "cli":
        raise ForbiddenError("A token for someone else can be made only on the command line.")
    if not user.active:
        raise InputError(f"The account '{user.name}' is disabled. Enable it first.")
    longest = _longest_token(desk, user)
    days = min(TOKEN_DAYS, longest) if days is None else days
    if not 1 <= days <= longest:
        raise InputError(f"A token lasts from 1 to {longest} days.")
    if len(label) > LONGEST_LABEL or not label.isprintable():
        raise InputError(f"A token's label is one line of at most {LONGEST_LABEL} characters.")
    return tokens.issue(desk.store, user.name, "api", timedelta(days=days), label)


@use_case("users.list_tokens", ANYONE, "view")
def list_tokens(desk: Desk) -> list[Token]:
    """One's own tokens; for an administrator, everyone's."""
    everyone = desk.may(Role.ADMINISTRATOR)
    return [token for token in tokens.api_tokens(desk.store) if everyone or token.owner == desk.actor.name]


@use_case("users.revoke_token", ANYONE, "change", noting="token_id")
def revoke_token(desk: Desk, token_id: str) -> None:
    if token_id not in {token.id for token in list_tokens(desk)}:
        raise NotFoundError(f"There is no token '{token_id}' that you may revoke. Take its id from the list.")
    tokens.revoke(desk.store, token_id)


@contextmanager
def proving_oneself(desk: Desk, password: str) -> Iterator[None]:
    """Asks for the password again, in case the session is another's. An error in the block counts as a wrong one."""
    with attempts.attempt(desk.store, desk.settings.require("AUDIT_KEY"), {f"own {desk.actor.name}": WRONG_PASSWORDS}):
        if not users.authenticate(desk.store, desk.actor.name, password):
            raise InputError("The current password is wrong.")
        yield


def _longest_token(desk: Desk, user: User) -> int:
    return provider_file.read(desk.settings).token_days if user.issuer else LONGEST_TOKEN_DAYS


def _with_the_whole_graph(desk: Desk, name: str) -> User:
    """Free-form Cypher takes all operations, so the grant brings them to an account that names none."""
    user = users.get(desk.store, name)
    if Role.CYPHER in user.roles and user.operations == frozenset():
        users.set_operations(desk.store, name, [ALL])
        desk.note("all operations, with the cypher grant")
    return users.get(desk.store, name)


def not_oneself(desk: Desk, name: str, deed: str) -> None:
    if desk.actor.door != "cli" and users.get(desk.store, name).name == desk.actor.name:
        raise ForbiddenError(f"You cannot {deed}. Ask another administrator.")
