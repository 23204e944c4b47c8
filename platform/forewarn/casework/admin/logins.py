"""How the pages and the API get a desk. These come before any role, so they write their own entries."""

from datetime import timedelta
from typing import Literal

from forewarn.accounts import tokens, users
from forewarn.casework.access import NOBODY, Actor, Desk
from forewarn.errors import ForbiddenError
from forewarn.settings import Settings

SESSION = timedelta(hours=12)


def log_in(settings: Settings, name: str, password: str) -> str:
    """The secret of a new session."""
    store = Desk.nobody(settings).store
    user = users.authenticate(store, name, password)
    # What was typed as an unknown name may be a password, so it is not kept.
    known = user or users.find(store, name)
    desk = Desk(Actor(known.name if known else NOBODY, frozenset(), "web"), settings)
    desk.calling("logins.log_in", "login").log("done" if user else "refused")
    if user is None:
        raise ForbiddenError("The name or the password is wrong, or the account is disabled.")
    return tokens.issue(store, user.name, "web", SESSION)


def identify(settings: Settings, secret: str, door: Literal["web", "api"]) -> Desk | None:
    """The desk of whoever holds this session or API token. Call it on every request."""
    user = tokens.holder(Desk.nobody(settings).store, secret, door)
    return Desk(user.at(door), settings) if user else None


def log_out(desk: Desk, secret: str) -> None:
    tokens.end(desk.store, secret)
    desk.calling("logins.log_out", "login").log("done")


def turned_away(desk: Desk, route: str) -> None:
    """Log a refusal made before any use case was reached. `route` is a route's name, never a typed URL."""
    desk.calling(route, "login").log("refused")
