"""Keeps a form that was opened earlier from overwriting what a colleague has changed since.

The form carries a stamp of what it showed, as `seen`. The use case compares that with what stands.
A caller who gives no stamp overwrites, as a command does.
"""

import hashlib
import json
from collections.abc import Mapping

from forewarn.errors import InputError


class StaleError(InputError):
    """Sending the form again with `stamp` as its `seen` goes through."""

    def __init__(self, now: str, stamp: str) -> None:
        super().__init__(
            f"Nothing was stored: it would overwrite a change that this form did not show.\n\n{now}\n\n"
            "What you typed is still here. Send it again to store it all the same."
        )
        self.stamp = stamp


def stamp(*values: object) -> str:
    return hashlib.sha256(json.dumps(values, default=_plain).encode()).hexdigest()[:16]


def _plain(value: object) -> object:
    return sorted(value) if isinstance(value, set | frozenset) else str(value)


def spell_stamp(spell: Mapping[str, object]) -> str:
    return stamp(*(spell[name] for name in ("authority", "review_by", "name", "closed")))


def refuse_if_changed(seen: str | None, standing: str, now: str) -> None:
    """`now` tells the user what stands."""
    if seen is not None and seen != standing:
        raise StaleError(now, standing)
