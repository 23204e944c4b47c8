"""What a chart holds, whatever its format."""

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime

from forewarn.casework.views.published import Person
from forewarn.casework.views.ties import Tie

CAVEAT = "Every score is a model's estimate from what was recorded. Being tied to someone is no evidence of threat."
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class ChartPerson:
    person: Person
    threat: float | None  # in the chart's slice
    identifiers: list[str]
    listed_from: date
    listed_until: date | None  # the last day

    @property
    def label(self) -> str:
        return self.person.name or self.person.id


@dataclass
class ChartLink:
    """A tie, with the contacts behind it up to the chart's slice. Times are in the model's zone."""

    tie: Tie
    by_channel: Counter[str] = field(default_factory=Counter)
    by_sender: Counter[str] = field(default_factory=Counter)
    first: datetime | None = None
    last: datetime | None = None

    @property
    def label(self) -> str:
        counts = [f"{channel.replace('_', ' ')}: {count:,}" for channel, count in sorted(self.by_channel.items())]
        return ", ".join([self.tie.kind] * (self.tie.kind != "observed" or not counts) + counts)


@dataclass(frozen=True)
class LinkChart:
    slice: int
    as_of: date | None  # the slice's last day
    zone: str
    people: list[ChartPerson]
    links: list[ChartLink]

    @property
    def title(self) -> str:
        return "People and ties" + (f" as of {self.as_of}" if self.as_of else "")


def xml_safe(text: str) -> str:
    """XML has no way to write most control characters."""
    return _NOT_XML.sub("\ufffd", text)
