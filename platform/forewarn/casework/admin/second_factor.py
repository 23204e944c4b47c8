"""Setting up and removing the second factor of a local account."""

from forewarn.accounts import tokens, users
from forewarn.accounts.second_factor import Enrolment, SecondFactors
from forewarn.casework.access import ANYONE, Desk, Role, use_case
from forewarn.casework.admin.users import not_oneself, proving_oneself
from forewarn.errors import InputError


@use_case("second_factor.begin", ANYONE, "change")
def begin(desk: Desk, password: str) -> Enrolment:
    """The key for the user's app. Logging in stays as it is until `confirm`."""
    with proving_oneself(desk, password):
        return _factors(desk).begin(desk.actor.name)


@use_case("second_factor.confirm", ANYONE, "change")
def confirm(desk: Desk, code: str) -> None:
    """Turns it on, and ends every session of the account, since none of them has given a code."""
    if users.get(desk.store, desk.actor.name).second_factor:
        raise InputError("Your second factor is on already.")
    if not _factors(desk).accept(desk.actor.name, code):
        raise InputError("The code is wrong. Check that the phone's clock is right, and give the app's next code.")
    tokens.end_sessions(desk.store, desk.actor.name)


@use_case("second_factor.turn_off", ANYONE, "change")
def turn_off(desk: Desk, password: str, code: str) -> None:
    with proving_oneself(desk, password):
        if not _factors(desk).accept(desk.actor.name, code):
            raise InputError("The code is wrong, or has been used. Wait for the app's next one.")
    _factors(desk).remove(desk.actor.name)


@use_case("second_factor.reset", Role.ADMINISTRATOR, "change", noting="name")
def reset(desk: Desk, name: str) -> None:
    """For a lost phone. The account's sessions end, and its password alone logs in until it sets up another."""
    not_oneself(desk, name, "reset your own second factor")
    user = users.get(desk.store, name)
    if not user.second_factor:
        raise InputError(f"The account '{user.name}' has no second factor.")
    _factors(desk).remove(user.name)
    tokens.end_sessions(desk.store, user.name)


def _factors(desk: Desk) -> SecondFactors:
    return SecondFactors(desk.store, desk.settings.require("AUDIT_KEY"))
