"""A tie as an amount of contact: "about 4 calls a week, probably 2 to 7".

A weight is a rate for each channel, on a scale that the channels share. Times the efficiencies of those that are
monitored for the pair, it is all the contact that one expects to see between them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from forewarn.casework.views.ties import MonitoredTie, Tie
from forewarn.model.spec import Model
from forewarn.model.ties.summaries import SCALE
from forewarn.web.formats import words
from forewarn.web.shell import model
from forewarn.web.wording.chances import roughly
from forewarn.web.wording.periods import unit

LEAST = 0.05


@dataclass(frozen=True)
class ContactScale:
    factor: float  # from a weight to so many of `noun`
    noun: str
    converted: bool  # other channels' contact is counted in it too, at the model's rate of exchange


def scale_of(current: Model, monitored: Sequence[str]) -> ContactScale:
    channels = {name: each for name, each in current.channels.items() if name in monitored} or current.channels
    if not channels:
        return ContactScale(1, "contacts", converted=False)
    exposure = sum(each.efficiency for each in channels.values())
    if len(channels) > 1 and all(each.summary == "count" and each.max is None for each in channels.values()):
        return ContactScale(exposure, "contacts", converted=False)
    name, first = next(iter(channels.items()))
    noun = words(name) if first.summary == "count" else f"{first.unit or 'units'} of {words(name)}"
    return ContactScale(exposure * (first.max / SCALE if first.max else 1), noun, converted=len(channels) > 1)


def scale(tie: Tie) -> ContactScale:
    current = model()
    assert current is not None
    return scale_of(current, tie.channels if isinstance(tie, MonitoredTie) else [])


def amount(weight: float, tie: Tie) -> str:
    """Some other weight, in the terms of this tie: "1.8 calls a week"."""
    own = scale(tie)
    return f"{_so_many(weight * own.factor, own.noun)} {_each(unit())}"


def contact(tie: Tie) -> tuple[str, str]:
    return in_words(tie, scale(tie), unit())


def in_words(tie: Tie, own: ContactScale, period: str) -> tuple[str, str]:
    """The estimate, and its 90% interval."""
    mean, low, high = (own.factor * weight for weight in (tie.mean, tie.low, tie.high))
    interval = f"probably {roughly(low)} to {roughly(high)}" if high >= LEAST else "probably none"
    if mean < LEAST:
        return "next to no contact", interval
    return f"{'equal to ' if own.converted else ''}about {_so_many(mean, own.noun)} {_each(period)}", interval


def _so_many(number: float, noun: str) -> str:
    if roughly(number) == "1":
        first, *rest = noun.split(" of ", 1)
        noun = " of ".join([first.removesuffix("s"), *rest])
    return f"{roughly(number)} {noun}"


def _each(period: str) -> str:
    return f"a {period}" if period in ("day", "week", "fortnight") else f"each {period}"
