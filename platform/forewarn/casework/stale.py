"""Keeps a form that was opened earlier from overwriting what a colleague has changed since.

The form carries a stamp of what it showed, as `seen`. The use case compares that with what stands, under the same
lock as its write. A caller who gives no stamp overwrites, as a command does.
"""

import hashlib
import json

from forewarn.errors import InputError


class StaleError(InputError):
    """Sending the form again with `stamp` as its `seen` goes through."""

    def __init__(self, now: str, stamp: str) -> None:
        super().__init__(
            "Nothing was stored, because this has changed since you opened it. What you typed is still here: "
            f"send it again to store it all the same.\n\n{now}"
        )
        self.stamp = stamp


def stamp(*values: object) -> str:
    return hashlib.sha256(json.dumps(values, default=str).encode()).hexdigest()[:16]


def refuse_if_changed(seen: str | None, standing: str, now: str) -> None:
    """`now` tells the user what stands."""
    if seen is not None and seen != standing:
        raise StaleError(now, standing)
