"""Numbers and names as they go into sentences."""

from collections.abc import Iterable

MEASURE_NAMES = {
    "m1": "collective progress",
    "m2": "individual threat",
    "m3": "pairwise cohesion",
    "m4": "density",
    "m5": "size",
}


def percent(chance: float) -> str:
    """Never 0% or 100%, which would read as a verdict."""
    return "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"


def listed(names: Iterable[str], most: int = 6) -> str:
    *others, last = list(names)
    if len(others) >= most:
        others, last = others[: most - 1], f"{len(others) - most + 2} more"
    return f"{', '.join(others)} and {last}" if others else last


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_slices(first: int, last: int) -> str:
    return f"in slice {last}" if first == last else f"in slices {first} to {last}"
