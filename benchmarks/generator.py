"""Seeded, heavy-tailed cases of any size: a few hubs hold many ties, and a few ties carry most contacts."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from pathlib import Path

import numpy as np
import polars as pl
import tomlkit

from forewarn.model.arrays import Floats, Ints
from forewarn.model.spec.converting import template

START = datetime(2015, 1, 5, tzinfo=UTC)
ACTIVITY_SHARE = 0.1
FEW_LEADS = 30  # At the usual bar most people with habits are leads, and the search takes a second a slice.
HABITS = 0.3  # the gamma shape of people's own rates
WITHIN_AN_OPERATION = 0.9  # of the ties


@dataclass(frozen=True)
class Size:
    suspects: int = 100_000
    ties: int = 1_000_000
    observations: int = 200_000  # a slice
    operations: int = 0  # of equal size
    days: int = 7  # in a slice
    chance: bool = False  # whether the model has own baselines and the chance of a cell

    def scaled(self, factor: float) -> "Size":
        return replace(
            self, **{name: round(getattr(self, name) * factor) for name in ("suspects", "ties", "observations")}
        )

    def ends(self, number: int) -> datetime:
        return START + timedelta(days=number * self.days)


class Generator:
    def __init__(self, size: Size, seed: int = 1) -> None:
        self.size, self._random = size, np.random.default_rng(seed)
        self.model = tomlkit.parse(template(f"{size.days}d", START.date(), "UTC")).unwrap()
        # Slices are timed under the paper's method. `slices chance` measures what these two add.
        self.methods = {table: self.model.pop(table) for table in ("baselines", "chance")}
        if size.chance:
            self.model |= self.methods | {"chance": self.methods["chance"] | {"lead": FEW_LEADS}}
        # On these scales few ties are active, as among people who mostly have little to do with each other.
        self.model["channels"]["calls"] |= {"summary": "sum", "unit": "hours", "max": 35}
        self.model["channels"]["texts"] |= {"max": 1400}
        for unused in ("messages", "emails"):
            del self.model["channels"][unused]
        self.ids = pl.Series([f"s{number:07}" for number in range(size.suspects)])
        ends = self._random.choice(size.suspects, (2 * size.ties, 2), p=self._pareto(size.suspects, 2.0))
        if size.operations:
            moved = ends[:, 1] - ends[:, 1] % size.operations + ends[:, 0] % size.operations
            within = (self._random.random(len(ends)) < WITHIN_AN_OPERATION) & (moved < size.suspects)
            ends[:, 1] = np.where(within, moved, ends[:, 1])
        pairs = np.unique(np.sort(ends[ends[:, 0] != ends[:, 1]], axis=1), axis=0)
        self._pairs = self._random.permutation(pairs)[: size.ties]
        self._rates = self._random.lognormal(0, 1.5, len(self._pairs))
        self._restlessness = self._pareto(size.suspects, 2.5)

    def write_population(self, folder: Path) -> Path:
        """The model, the suspects, and every tie as a declared one."""
        folder.mkdir(parents=True)
        (folder / "model.toml").write_text(tomlkit.dumps(self.model))
        suspects = pl.DataFrame({"id": self.ids, "name": "Invented " + self.ids})
        if self.size.operations:
            suspects = suspects.with_columns(
                operations=pl.format("op{}", pl.int_range(pl.len()) % self.size.operations)
            )
        suspects.with_columns(opened=START.date(), authority=pl.lit("benchmark")).write_csv(folder / "suspects.csv")
        self._ends(self._pairs).with_columns(kind=pl.lit("social")).write_csv(folder / "ties.csv")
        return folder

    def write_slices(self, folder: Path, first: int, last: int, live: float = 1.0) -> Path:
        """Observations, with contacts on the `live` share of the ties only."""
        folder.mkdir(parents=True)
        total = self.size.observations * (last - first + 1)
        acts, talks = round(total * ACTIVITY_SHARE), round(total * (1 - ACTIVITY_SHARE))
        rates = self._rates[: round(live * len(self._pairs))]
        pairs = self._pairs[self._random.choice(len(rates), talks, p=rates / rates.sum())]
        self._ends(self._random.permuted(pairs, axis=1)).with_columns(
            time=self._times(talks, first, last),
            channel=self._random.choice(["calls", "texts"], talks),
            amount=self._random.lognormal(0, 1, talks).round(2),
        ).write_csv(folder / "contacts.csv")
        pl.DataFrame(
            {
                "time": self._times(acts, first, last),
                "suspect": self.ids.gather(self._random.choice(len(self.ids), acts, p=self._restlessness)),
                "observable": self._random.choice(list(self.model["observables"]), acts),
            }
        ).write_csv(folder / "activities.csv")
        return folder

    def write_habits(self, folder: Path, first: int, last: int) -> Path:
        """Everyday conduct, at rates of everyone's own around the model's means."""
        folder.mkdir(parents=True, exist_ok=True)
        names, counts = list(self.model["observables"]), self._random.poisson(self._habits * (last - first + 1))
        events = self._random.permutation(np.repeat(np.arange(counts.size), counts.ravel()))
        person, observable = np.divmod(events, len(names))
        columns = {"suspect": self.ids.gather(person), "observable": pl.Series(names).gather(observable)}
        pl.DataFrame({"time": self._times(len(events), first, last), **columns}).write_csv(folder / "activities.csv")
        return folder

    @cached_property
    def _habits(self) -> Floats:
        means = np.array([observable["mean"] for observable in self.model["observables"].values()])
        return self._random.gamma(HABITS, means / HABITS, (len(self.ids), len(means)))

    def _pareto(self, count: int, shape: float) -> Floats:
        weights = 1 + self._random.pareto(shape, count)
        return weights / weights.sum()

    def _ends(self, pairs: Ints) -> pl.DataFrame:
        return pl.DataFrame({"a": self.ids.gather(pairs[:, 0]), "b": self.ids.gather(pairs[:, 1])})

    def _times(self, count: int, first: int, last: int) -> pl.Series:
        begin, end = (int(self.size.ends(number).timestamp()) for number in (first - 1, last))
        return pl.from_epoch(pl.Series(np.sort(self._random.integers(begin, end, count)))).dt.strftime("%FT%TZ")
