"""Lengths of time as people type them."""

import re
from datetime import timedelta

from forewarn.errors import InputError

_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86400, "w": 604800}
_PART = re.compile(r"(\d{1,5}(?:\.\d+)?)\s*([smhdw])\s*")


def parse_duration(given: str) -> timedelta:
    """`90m`, `2h`, `1d12h`, or `0`."""
    text = given.strip().lower()
    if text != "0" and not re.fullmatch(f"(?:{_PART.pattern}){{1,5}}", text):
        raise InputError(f"'{given}' is not a length of time. Write a number with s, m, h, d or w, such as 2h.")
    return timedelta(seconds=sum(float(count) * _SECONDS[unit] for count, unit in _PART.findall(text)))
