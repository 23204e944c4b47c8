"""Feeds that have stopped. Their silence counts as evidence, and lowers scores, until an outage is recorded."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import dropwhile, groupby
from statistics import fmean, variance

from forewarn.model.coverage import MONITORED, OUTAGE
from forewarn.model.spec import Model

Tallies = Mapping[int, Mapping[str, int]]  # by slice, each stream's count of observations

# A feed's usual count is taken from this many slices, and its spread needs the fewest.
HISTORY, FEWEST = 12, 3
WEEKS_COMPARED = 4


@dataclass(frozen=True)
class Period:
    """A coverage record, in epoch milliseconds."""

    status: str
    everyone: bool
    begin: float
    end: float


@dataclass(frozen=True)
class Silence:
    """A run of slices in which a stream was supposed to be monitored, and brought nothing."""

    stream: str
    first: int
    last: int
    usual: float  # records a slice, before it
    evident: int  # the slice from which it was too long to be chance


class FeedLog:
    def __init__(self, model: Model, tallies: Tallies, periods: Mapping[str, Sequence[Period]]) -> None:
        self._model, self._tallies, self._periods = model, tallies, periods

    def count(self, stream: str, number: int) -> int:
        return self._tallies.get(number, {}).get(stream, 0)

    def expected(self, stream: str, number: int) -> bool:
        """Whether the coverage says that the stream was monitored, for someone, in some of the slice."""
        model, records = self._model, self._records(stream, number)
        if any(record.status == OUTAGE and record.everyone for record in records):
            return False
        everyone = (model.channels.get(stream) or model.observables[stream]).monitored == "everyone"
        return everyone or any(record.status == MONITORED for record in records)

    def silences(self, since: int) -> list[Silence]:
        """Those that reach slice `since`."""
        streams = (*self._model.channels, *self._model.observables)
        return [silence for stream in streams for silence in self._silences(stream, since)]

    def _records(self, stream: str, number: int) -> list[Period]:
        if not (periods := self._periods.get(stream)):
            return []
        begin, end = self._model.calendar.span(number, number)
        return [period for period in periods if period.begin < end and begin < period.end]

    def _silences(self, stream: str, since: int) -> Iterator[Silence]:
        if all(self.count(stream, number) for number in self._tallies if number >= since):
            return
        begun = dropwhile(lambda number: not self.count(stream, number), sorted(self._tallies))
        watched = [number for number in begun if self.expected(stream, number)]
        place = 0
        for silent, group in groupby(watched, lambda number: not self.count(stream, number)):
            run = list(group)
            start, place = place, place + len(run)
            if silent and start and run[-1] >= since:
                earlier = watched[:start]
                usual = fmean(self.count(stream, number) for number in earlier[-HISTORY:])
                if evident := self._evident(stream, earlier, run, usual):
                    # A recorded outage can cover part of a silence. What it leaves is still unexplained.
                    for _, part in groupby(enumerate(run), lambda item: item[1] - item[0]):
                        numbers = [number for _, number in part]
                        if numbers[-1] >= since:
                            yield Silence(stream, numbers[0], numbers[-1], usual, evident)

    def _evident(self, stream: str, earlier: list[int], run: list[int], usual: float) -> int | None:
        """By the size that an alert rule names, or by a negative binomial with the earlier slices' mean and spread."""
        model, counts = self._model, [self.count(stream, number) for number in earlier[-HISTORY:]]
        rules = [rule for rule in model.alerts.values() if rule.kind == "feed"]
        large = any(fmean(counts[-rule.within :]) >= rule.usual for rule in rules)
        if not large and not (model.feeds and len(counts) >= FEWEST and usual):
            return None
        excess = 0 if large else max(variance(counts) / usual - 1, 0)
        surprise_of_a_record = math.log1p(excess) / excess if excess else 1
        missing, enough = 0.0, -math.log(model.feeds.chance) if model.feeds and not large else 0
        for number in run:
            missing += min(usual, self._in_earlier_weeks(stream, number, earlier))
            if missing * surprise_of_a_record > enough:
                return number
        return None

    def _in_earlier_weeks(self, stream: str, number: int, earlier: list[int]) -> float:
        """The most that came at this time of the week, so that a feed may rest at night or at weekends."""
        step, rest = divmod(timedelta(weeks=1), self._model.calendar.length)
        if step < 2 or rest:
            return math.inf
        alike = [n for n in earlier if (number - n) % step == 0][-WEEKS_COMPARED:]
        return max((self.count(stream, n) for n in alike), default=math.inf)
