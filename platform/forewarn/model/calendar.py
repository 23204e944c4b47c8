"""Slices: half-open intervals numbered from 1. Days and weeks follow the zone's calendar, hours the clock."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from forewarn.errors import InputError
from forewarn.model.arrays import Ints

_MILLISECOND = timedelta(milliseconds=1)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# "9999-12-31" is a common way to write "never", and date arithmetic near it overflows.
FAR_FUTURE = (datetime(3000, 1, 1, tzinfo=UTC) - _EPOCH) // _MILLISECOND


def epoch_ms(time: datetime) -> int:
    return (time - _EPOCH) // _MILLISECOND


@dataclass(frozen=True)
class Calendar:
    start: datetime
    length: timedelta
    zone: ZoneInfo
    follows_clock_changes: bool

    def begins(self, number: int) -> datetime:
        """The first moment of a slice, in the model's zone."""
        origin = self.start.astimezone(self.zone if self.follows_clock_changes else UTC)
        return (origin + (number - 1) * self.length).astimezone(UTC).astimezone(self.zone)

    def ends(self, number: int) -> datetime:
        return self.begins(number + 1)

    def span(self, first: int, last: int) -> tuple[int, int]:
        """Where a run of slices begins and ends, in epoch milliseconds."""
        return epoch_ms(self.begins(first)), epoch_ms(self.ends(last))

    def moment(self, given: str | date) -> datetime:
        """An ISO 8601 time or a date, in the model's zone unless it has an offset. A date alone means 00:00."""
        try:
            time = datetime.fromisoformat(given.strip() if isinstance(given, str) else given.isoformat())
        except ValueError:
            raise InputError(f"'{given}' is not a time. Write it as 2026-03-16 or 2026-03-16T09:00.") from None
        return time if time.tzinfo else time.replace(tzinfo=self.zone)

    def slice_of(self, time: datetime) -> int:
        """The slice that holds a moment; 0 or less before the start."""
        return int(self._slices(np.array([epoch_ms(time)]))[0])

    def last_ended(self, until: str | date | None = None) -> int:
        """The last slice that has ended by then, or by now; 0 if none has."""
        return max(self.slice_of(datetime.now(UTC) if until is None else self.moment(until)) - 1, 0)

    def slices_of(self, times: pl.Series) -> Ints:
        return self._slices(times.dt.epoch("ms").to_numpy())

    def first_slices(self, starts: pl.Series) -> Ints:
        """The first slice that each period overlaps; null means from the beginning."""
        origin = epoch_ms(self.start)
        return self._slices(starts.dt.epoch("ms").fill_null(origin).clip(origin).to_numpy())

    def last_slices(self, ends: pl.Series) -> Ints:
        """The last slice that each period overlaps, its end being exclusive; null means for ever."""
        return self._slices(ends.dt.epoch("ms").fill_null(FAR_FUTURE).to_numpy() - 1)

    def sliced(self, observations: pl.DataFrame) -> pl.DataFrame:
        """The observations with a `slice` column, which the graph has already worked out."""
        if "slice" in observations.columns:
            return observations
        return observations.with_columns(slice=self.slices_of(observations["time"]))

    def _slices(self, times: Ints) -> Ints:
        times = np.minimum(times, FAR_FUTURE)
        guess: Ints = (times - epoch_ms(self.start)) // (self.length // _MILLISECOND) + 1
        if not self.follows_clock_changes or not len(times):
            return guess
        # Clock changes move an edge by far less than a slice, so the guess is at most one out.
        numbers, place = np.unique(guess, return_inverse=True)
        spans = np.array([self.span(number, number) for number in numbers.tolist()])[place]
        corrected: Ints = guess - (times < spans[:, 0]) + (times >= spans[:, 1])
        return corrected
