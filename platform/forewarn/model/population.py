"""The open population: who counts in which slice."""

from typing import NamedTuple

import numpy as np
import polars as pl

from forewarn.model.arrays import Flags, Ints, positions
from forewarn.model.calendar import Calendar
from forewarn.model.records import Spells


class Presence(NamedTuple):
    present: Flags
    joining: Flags
    spell: Ints  # a row of Population.spells, or -1


class Population:
    """The spells of some people.

    Someone with no spell given is present throughout, so a caller that is resuming need only supply the
    spells of those who join or leave.
    """

    def __init__(self, calendar: Calendar, people: pl.Series, spells: Spells) -> None:
        self.spells = spells.filter(pl.col("id").is_in(people.implode())).sort("opened")
        self._person = positions(self.spells["id"], people)
        self._first = calendar.first_slices(self.spells["opened"])
        self._last = calendar.last_slices(self.spells["closed"])
        self._throughout = np.ones(len(people), dtype=bool)
        self._throughout[self._person] = False

    def at(self, number: int) -> Presence:
        current = np.flatnonzero((self._first <= number) & (number <= self._last))
        spell = np.full(len(self._throughout), -1)
        # Where two spells share a slice, the later one takes over.
        np.maximum.at(spell, self._person[current], current)
        joining = np.append(self._first, 0)[spell] == number
        return Presence((spell >= 0) | self._throughout, joining, spell)

    def over(self, numbers: range) -> tuple[Flags, Flags]:
        """Who is present, and who is joining: slices x people."""
        number = np.arange(numbers.start, numbers.stop)[:, None]
        place, spell = np.nonzero((self._first <= number) & (number <= self._last))
        present = np.tile(self._throughout, (len(numbers), 1))
        present[place, self._person[spell]] = True
        joining, new = np.zeros_like(present), self._first[spell] == number[place, 0]
        joining[place[new], self._person[spell[new]]] = True
        return present, joining
