"""From a slice's contacts to `s`, the scaled summary of each pair on each channel."""

from typing import NamedTuple

import numpy as np
import polars as pl

from forewarn.model.arrays import Floats, positions
from forewarn.model.records import Contacts, Pairs
from forewarn.model.spec import Model

SCALE = 10


class Exchanged(NamedTuple):
    """Slices x pairs x channels."""

    contacts: Floats
    total: Floats
    largest: Floats


def undirected(frame: Pairs) -> Pairs:
    return frame.with_columns(a=pl.min_horizontal("a", "b"), b=pl.max_horizontal("a", "b"))


def shares(contacts: pl.DataFrame) -> pl.Expr:
    """How much each contact counts: 1/(n - 1) for a pair from an event of n parties.

    A gathering thus gives each person one contact in all, however large it is.
    """
    return pl.col("share").fill_null(1.0) if "share" in contacts.columns else pl.lit(1.0)


class TrafficLog:
    """Contacts that carry the `row` of their pair and their `slice`, ready to be read a run of slices at a time."""

    def __init__(self, model: Model, contacts: Contacts, pair_count: int) -> None:
        self._shape = (pair_count, len(model.channels))
        numbered = contacts.with_columns(
            channel=positions(contacts["channel"], list(model.channels)), share=shares(contacts)
        )
        # In one order, so that sums come out the same to the last bit however the contacts arrived.
        ordered = numbered.filter(pl.col("channel") >= 0).sort("slice", "amount", "share")
        self._slice, self._row, self._channel, self._amount, self._share = (
            ordered[name].to_numpy() for name in ("slice", "row", "channel", "amount", "share")
        )

    def over(self, numbers: range) -> Exchanged:
        traffic = Exchanged(*np.zeros((3, len(numbers), *self._shape)))
        within = slice(*np.searchsorted(self._slice, [numbers.start, numbers.stop]))
        place = self._slice[within] - numbers.start, self._row[within], self._channel[within]
        amount = self._amount[within] * self._share[within]
        np.add.at(traffic.contacts, place, self._share[within])
        np.add.at(traffic.total, place, amount)
        np.maximum.at(traffic.largest, place, amount)
        return traffic


def summarise(model: Model, traffic: Exchanged, total_before: Floats) -> Floats:
    s = np.empty_like(traffic.total)
    for k, channel in enumerate(model.channels.values()):
        match channel.summary:
            case "count":
                value = traffic.contacts[..., k]
            case "sum":
                value = traffic.total[..., k]
            case "max":
                value = traffic.largest[..., k]
            case "difference":
                value = np.abs(traffic.total[..., k] - total_before[..., k])
        if channel.max is not None:
            value = value / channel.max * SCALE
        if channel.cap:
            value = np.minimum(value, SCALE)
        s[..., k] = np.round(value) if channel.round else value
    return s


def looks_back(model: Model) -> bool:
    """Whether a slice's `s` needs the contacts of the slice before."""
    return any(channel.summary == "difference" for channel in model.channels.values())
