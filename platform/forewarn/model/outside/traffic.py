"""Contacts arranged by person, on a clock that ticks once for each conversation.

A pair's contacts in quick succession are one conversation. On that clock nights, holidays and bursts do not matter.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import polars as pl

from forewarn.model.arrays import Floats

NEAREST = 10  # arrivals on either side of a moment, from which the usual ones are judged
FURTHEST_BACK = 1 / 3  # of the records before that moment
CONVERSATION = timedelta(minutes=30)


@dataclass(frozen=True)
class Usual:
    """New parties around some moment."""

    rate: float  # how many turn up a tick
    reach: float  # with how many suspects one gets in touch
    volume: float  # how many conversations it has with the first of them


@dataclass(frozen=True)
class Line:
    """One person's conversations, in order of time."""

    clock: Floats
    others: list[str | None]  # None for an outside party
    sizes: list[int]  # how many contacts each holds

    def first(self, count: int) -> "Line":
        return Line(self.clock[:count], self.others[:count], self.sizes[:count])

    def count_until(self, moment: float) -> int:
        return int(self.clock.searchsorted(moment, "right"))

    def circle(self) -> list[str]:
        """The listed people at the other end, in the order in which they were first met."""
        return [other for other in dict.fromkeys(self.others) if other is not None]


class Traffic:
    def __init__(self, listed: pl.DataFrame, outside: pl.DataFrame) -> None:
        parts = [listed.select("time", "a", "b"), outside.select("time", "party", a="suspect")]
        rows = pl.concat(parts, how="diagonal").sort(pl.all())
        pair = pl.min_horizontal("a", "b"), pl.max_horizontal("a", "b").alias("higher"), "party"
        rows = rows.with_columns(opens=(pl.col("time").diff().over(pair) > CONVERSATION).fill_null(True))
        rows = rows.with_columns(turn=pl.col("opens").cum_sum().over(pair))
        rows = rows.with_columns(size=pl.len().over(*pair, "turn")).filter("opens")
        rows = rows.with_columns(clock=pl.col("time").rank("min").cast(pl.Float64) - 1)
        ends = pl.concat([rows, rows.drop_nulls("b").with_columns(a="b", b="a")]).sort("clock", maintain_order=True)
        self.times, self.end = rows["time"], float(rows.height)
        self.suspects = _lines(ends, "a", "b")
        self.circles = {suspect: set(line.circle()) for suspect, line in self.suspects.items()}
        self.parties = _lines(rows.drop_nulls("party"), "party", "a")  # in order of arrival
        self.met = {party: line.circle() for party, line in self.parties.items()}
        self.parties_of: dict[str, list[tuple[float, str]]] = defaultdict(list)  # likewise, each with its arrival
        for party, line in self.parties.items():
            for suspect in self.met[party]:
                self.parties_of[suspect].append((float(line.clock[0]), party))
        self._arrivals = np.array([line.clock[0] for line in self.parties.values()])
        self._reaches = np.array(list(map(len, self.met.values())))
        self._volumes = np.array([line.others.count(line.others[0]) for line in self.parties.values()])
        meetings = ends.unique(["a", "b", "party"], keep="first", maintain_order=True)
        self._meetings, self._all_meetings = _lines(meetings, "a", "b"), Line(meetings["clock"].to_numpy(), [], [])

    def popularity(self, suspect: str, since: float, until: float) -> float:
        """The suspect's share of all first meetings: half by the whole records, and half by this stretch."""
        own, everyone = self._meetings[suspect], self._all_meetings
        near = [line.count_until(until) - line.count_until(since - 1) for line in (own, everyone)]
        return (len(own.clock) / len(everyone.clock) + near[0] / max(near[1], 1)) / 2

    def arrivals_near(self, moment: float) -> Usual:
        """Early on every party is new, so the stretch that is looked at never reaches back that far."""
        place = int(self._arrivals.searchsorted(moment))
        begins = max(self._arrivals[max(place - NEAREST, 0)], moment * (1 - FURTHEST_BACK))
        ends = self._arrivals[place + NEAREST] if place + NEAREST < len(self._arrivals) else self.end
        count = int(self._arrivals.searchsorted(ends, "right") - self._arrivals.searchsorted(begins))
        alike = slice(max(place - NEAREST, 0), place + 3 * NEAREST)
        rate = count / max(float(ends - begins), 1)
        return Usual(rate, float(self._reaches[alike].mean()), float(np.median(self._volumes[alike])))


def _lines(rows: pl.DataFrame, owner: str, other: str) -> dict[str, Line]:
    grouped = rows.group_by(owner, maintain_order=True).agg("clock", other, "size")
    return {name: Line(np.array(clock), *rest) for name, clock, *rest in grouped.iter_rows()}
