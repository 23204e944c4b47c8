"""What each person has done since each possible onset, kept in a size that grows with the logarithm of time.

An onset is a slice in which someone may have taken up a task. Every recent slice is one, and older ones are ever
further apart. The slices from one onset to the next are a period, and each period has its tallies.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from forewarn.model.arrays import Flags, Floats, Ints

# Between an age and twice that age there are so many onsets. Stored tallies depend on it.
_PER_DOUBLING = 3
# People are listed for a reason, so however long the records run, this share of plots began before them.
UNDER_WAY = 0.2
_ENTRY = np.dtype([("place", "<u4"), ("value", "<f8")])


def onsets_at(number: int) -> Ints:
    """Oldest first. They are some of those of the slice before, and this slice."""
    kept, step = {1}, 1
    while step < number:
        latest = (number - 1) // step * step + 1
        kept.update(range(latest, max(latest - 2 * _PER_DOUBLING * step, 0), -step))
        step *= 2
    return np.array(sorted(kept))


def onset_priors(number: int, lasts: float) -> Floats:
    """They sum to 1. A plot is under `age` slices old with chance age / (age + lasts), so none is too old to count."""
    age = number + 1 - onsets_at(number)
    younger = np.append(age / (age + lasts), 0)
    younger[0] = 1  # the first onset also stands for every start before the records
    priors: Floats = -np.diff(younger) * (1 - UNDER_WAY)
    priors[0] += UNDER_WAY
    return priors


def since(periods: Floats) -> Floats:
    """From people x periods x anything, the totals from each onset until now."""
    return np.cumsum(periods[:, ::-1], axis=1)[:, ::-1]


def _before(periods: Floats) -> Floats:
    """Likewise, the totals before each onset."""
    totals = np.zeros_like(periods)
    np.cumsum(periods[:, :-1], axis=1, out=totals[:, 1:])
    return totals


class Split(NamedTuple):
    """People x onsets x observables: the totals before each onset and since."""

    events_before: Floats
    events_since: Floats
    exposure_before: Floats
    exposure_since: Floats


@dataclass(frozen=True)
class Tallies:
    """People x periods x columns: each observable's events, its unmonitored time, and each task's judged log ratio.

    Most are zero, and only the others are stored. As periods merge, the start of a long change would be lost in one,
    and with it the baseline from before. So an observable may have an anchor: that slice, with the events and the
    exposure before it. For that person and observable, the anchor takes the place of its period's onset.
    """

    values: Floats
    anchors: Floats  # people x (slice, events, exposure) x observables; the slice is 0 where there is none
    listed: Ints  # the slice in which each person's tallies begin; 0 if they have yet to
    observables: int

    def __getitem__(self, rows: Flags | Ints | slice) -> "Tallies":
        return Tallies(self.values[rows], self.anchors[rows], self.listed[rows], self.observables)

    @cached_property
    def _parts(self) -> list[Floats]:
        return np.split(self.values, [self.observables, 2 * self.observables], axis=2)

    @property
    def events(self) -> Floats:
        return self._parts[0]

    @property
    def judged(self) -> Floats:
        return self._parts[2]

    def _exposure(self, number: int) -> Floats:
        """For how many slices of each period each observable was monitored, as of slice `number`."""
        edges = np.maximum(np.append(onsets_at(number), number + 1), self.listed[:, None])
        exposure: Floats = np.maximum(np.diff(edges)[:, :, None] - self._parts[1], 0)
        return exposure

    def anchored_periods(self, number: int) -> Flags:
        """People x periods x observables: where an anchor lies."""
        period = np.searchsorted(onsets := onsets_at(number), self.anchors[:, 0], side="right") - 1
        anchored: Flags = period[:, None, :] == np.arange(len(onsets))[:, None]
        return anchored

    def split(self, number: int) -> Split:
        exposure, anchored = self._exposure(number), self.anchored_periods(number)
        person, period, observable = np.nonzero(anchored)
        parts = []
        for place, periods in ((1, self.events), (2, exposure)):
            earlier, later = _before(periods), since(periods)
            moved = self.anchors[person, place, observable] - earlier[person, period, observable]
            earlier[person, period, observable] += moved
            later[person, period, observable] = np.maximum(later[person, period, observable] - moved, 0)
            parts += [earlier, later]
        return Split(*parts)

    def after(self, number: int, joining: Flags, events: Floats, covered: Floats, judged: Floats) -> "Tallies":
        """With slice `number` added. Whoever is joining starts afresh."""
        onsets = onsets_at(number)
        values = np.zeros((len(self.listed), len(onsets), self.values.shape[2]))
        into = np.searchsorted(onsets, onsets_at(number - 1), side="right") - 1
        for period in range(self.values.shape[1]):
            values[:, into[period]] += self.values[:, period]
        fresh = joining | (self.listed == 0)
        values[fresh] = 0
        values[:, -1] = np.hstack([events, 1 - covered, judged])
        return Tallies(
            values, self.anchors * ~fresh[:, None, None], np.where(fresh, number, self.listed), self.observables
        )

    def packed(self) -> list[bytes]:
        """For each person, little-endian pairs of a place and its value: `listed`, the anchors, then the periods."""
        parts = (part.reshape(len(part), np.prod(part.shape[1:])) for part in (self.anchors, self.values))
        flat = np.hstack([self.listed[:, None], *parts])
        rows, places = np.nonzero(flat)
        entries = np.empty(len(rows), _ENTRY)
        entries["place"], entries["value"] = places, flat[rows, places]
        edges = np.searchsorted(rows, np.arange(len(flat) + 1)) * _ENTRY.itemsize
        data = entries.tobytes()
        return [data[start:end] for start, end in pairwise(edges.tolist())]

    @classmethod
    def unpack(cls, packed: list[bytes], observables: int, tasks: int) -> "Tallies":
        """Latest periods in which nobody has anything are left out, until `after` fills them in."""
        columns = 2 * observables + tasks
        entries = np.frombuffer(b"".join(packed), _ENTRY)
        rows = np.repeat(np.arange(len(packed)), [len(one) // _ENTRY.itemsize for one in packed])
        ahead = 1 + 3 * observables
        periods = max(-((ahead - 1 - int(entries["place"].max(initial=0))) // max(columns, 1)), 0)
        flat = np.zeros((len(packed), ahead + periods * columns))
        flat[rows, entries["place"]] = entries["value"]
        values, anchors = flat[:, ahead:], flat[:, 1:ahead].reshape(len(packed), 3, observables)
        return cls(values.reshape(len(packed), periods, columns), anchors, flat[:, 0].astype(np.int64), observables)

    def rearranged(self, observables: Ints, tasks: Ints) -> "Tallies":
        """For another model, whose observables and tasks stand at these places here, or at -1 if they are new."""
        places = np.concatenate([observables, observables + self.observables, tasks + 2 * self.observables])
        known = np.concatenate([observables, observables, tasks]) >= 0
        values = np.zeros((*self.values.shape[:2], len(places)))
        values[:, :, known] = self.values[:, :, places[known]]
        anchors = np.zeros((len(self.listed), 3, len(observables)))
        anchors[:, :, observables >= 0] = self.anchors[:, :, observables[observables >= 0]]
        return Tallies(values, anchors, self.listed, len(observables))
