"""How long work reports how far it has got."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

OnProgress = Callable[[str, float], None]  # what is being done, and the share of it that is done


def unreported(stage: str, share: float) -> None:
    """For a caller who does not watch."""


def counting(items: Iterable[T], total: int, stage: str, progress: OnProgress) -> Iterator[T]:
    """The items, with a report before each is worked on."""
    for done, item in enumerate(items):
        progress(stage, min(done / max(total, 1), 1))
        yield item
