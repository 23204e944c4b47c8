"""The errors that a user is meant to read. Each message names the place, the cause and the mend."""

from collections.abc import Iterable
from difflib import get_close_matches


class ForewarnError(Exception):
    """A refusal or a failure that needs no traceback."""


class InputError(ForewarnError):
    """A file, a form or an argument is wrong."""


class NotFoundError(InputError):
    """No such suspect, cell, alert or other record."""


class ForbiddenError(ForewarnError):
    """The user lacks the role or the grant."""


class TooManyTriesError(ForbiddenError):
    """A password or a code has been wrong too often."""


class ServiceError(ForewarnError):
    """A service is down, busy or has failed; the same request may work later."""


class Postponed(Exception):
    """No error: a change has passed its checks and is stored, and will be made when the lease is free."""

    def __init__(self, behind: str) -> None:
        super().__init__(f"It is stored, and waits for {behind} to end. It will then be made by itself.")


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists them."""
    by_folded = {option.casefold(): option for option in known}
    if nearest := get_close_matches(name.casefold(), by_folded, n=1):
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_folded.values())}." if by_folded else "None is defined."
