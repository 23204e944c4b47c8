"""How the pages and the API get a desk. These come before any role, so they write their own entries."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import timedelta
from typing import Literal

from forewarn.accounts import attempts, provider, provider_file, tokens, users
from forewarn.accounts.attempts import HOUR, MINUTE, Limit
from forewarn.accounts.provider import Pending
from forewarn.accounts.second_factor import SecondFactors
from forewarn.accounts.trail import HeldEntries
from forewarn.casework.access import NOBODY, Actor, Desk
from forewarn.casework.admin.users import describe_operations
from forewarn.errors import ForbiddenError, ForewarnError, ServiceError
from forewarn.settings import Settings

SESSION = timedelta(hours=12)
TIME_FOR_THE_CODE = timedelta(minutes=5)
FOR_A_NAME: Limit = {MINUTE: 5, HOUR: 20}
FOR_AN_ADDRESS: Limit = {MINUTE: 30, HOUR: 300}


def log_in(settings: Settings, name: str, password: str, address: str = "") -> str:
    """The secret of a new session or, if the account has a second factor, one that is good only for `give_code`."""
    store = Desk.nobody(settings).store
    # What was typed as an unknown name may be a password, so it is not kept.
    known = users.find(store, name)
    # A name is counted by address too, so that nobody can lock a colleague out from afar.
    limits = {f"name {address} {users.folded(name)}": FOR_A_NAME, f"address {address}": FOR_AN_ADDRESS}
    with _logged(settings, "logins.log_in", known.name if known else NOBODY) as desk:
        with attempts.attempt(store, settings.require("AUDIT_KEY"), limits):
            if not (user := users.authenticate(store, name, password)):
                raise ForbiddenError("The name or the password is wrong, or the account is disabled.")
        if user.second_factor:
            desk.note("the password is right, and a code is awaited")
            return tokens.issue(store, user.name, "code", TIME_FOR_THE_CODE)
        return tokens.issue(store, user.name, "web", SESSION)


def awaits_code(settings: Settings, secret: str) -> bool:
    return tokens.holder(Desk.nobody(settings).store, secret, "code") is not None


def give_code(settings: Settings, secret: str, code: str) -> str:
    """The secret of a new session, for the one that `log_in` gave and a code from the authenticator app."""
    store, key = Desk.nobody(settings).store, settings.require("AUDIT_KEY")
    user = tokens.holder(store, secret, "code")
    with _logged(settings, "logins.give_code", user.name if user else NOBODY):
        if user is None:
            raise ForbiddenError("That took too long. Log in again.")
        # From any address: only someone who has the password gets this far.
        with attempts.attempt(store, key, {f"code {user.name}": FOR_A_NAME}):
            if not SecondFactors(store, key).accept(user.name, code):
                raise ForbiddenError("The code is wrong, or has been used. Wait for the app's next one.")
        tokens.end(store, secret)
        return tokens.issue(store, user.name, "web", SESSION)


def provider_name(settings: Settings) -> str | None:
    """None unless a provider is set up. A fault in its file must not keep local accounts out."""
    if not provider_file.is_configured(settings):
        return None
    with suppress(ServiceError):
        return provider_file.read(settings).name
    return str(provider_file.Provider.model_fields["name"].default)


def go_to_provider(settings: Settings, back_to: str) -> tuple[str, Pending]:
    return provider.begin(provider_file.read(settings), back_to)


def return_from_provider(settings: Settings, back_to: str, pending: Pending | None, answer: Mapping[str, str]) -> str:
    """The secret of a new session. The account takes the roles and operations that its groups give now."""
    store, trusted = Desk.nobody(settings).store, provider_file.read(settings)
    try:
        identity = provider.finish(trusted, back_to, pending, answer)
    except ForewarnError:
        turned_away(Desk.nobody(settings), "logins.provider")
        raise
    roles, operations = trusted.roles_of(identity.groups), trusted.operations_of(identity.groups)
    before, user = users.mirror(store, identity.issuer, identity.subject, identity.name, roles, operations)
    with _logged(settings, "logins.provider", user.name if user else NOBODY) as desk:
        if user and user != before:
            desk.note(f"now: {_standing(user)}")
            desk.note(f"before: {_standing(before)}" if before else f"a new account, for {identity.subject}")
        if not (user and user.roles):
            raise ForbiddenError(f"None of your groups at {trusted.name} has a role here. Ask an administrator.")
        if not user.active:
            raise ForbiddenError("Your account here is disabled. Ask an administrator.")
        return tokens.issue(store, user.name, "web", SESSION)


def identify(settings: Settings, secret: str, door: Literal["web", "api"]) -> Desk | None:
    """The desk of whoever holds this session or API token. Call it on every request."""
    user = tokens.holder(Desk.nobody(settings).store, secret, door)
    return Desk(user.at(door), settings) if user else None


def log_out(desk: Desk, secret: str) -> None:
    tokens.end(desk.store, secret)
    desk.calling("logins.log_out", "login").log("done")


def for_one_page(desk: Desk) -> Desk:
    """A desk whose looks reach the trail only with `release_entries`, which must come before its answer leaves."""
    return replace(desk, held=HeldEntries(), answers={})


def release_entries(desk: Desk) -> None:
    if desk.held:
        desk.trail.release(desk.held)


def turned_away(desk: Desk, route: str) -> None:
    """Log a refusal made before any use case was reached. `route` is a route's name, never a typed URL."""
    desk.calling(route, "login").log("refused")


@contextmanager
def _logged(settings: Settings, step: str, name: str) -> Iterator[Desk]:
    desk = Desk(Actor(name, frozenset(), "web"), settings).calling(step, "login")
    try:
        yield desk
    except ForbiddenError:
        desk.log("refused")
        raise
    desk.log("done")


def _standing(user: users.User) -> str:
    return f"{', '.join(sorted(user.roles)) or 'no role'}, with {describe_operations(user.operations)}"
