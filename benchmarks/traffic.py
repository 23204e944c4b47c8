"""Traffic to plant cells in, as columns seconds, a, b and channel, and the case folder that holds it."""

from datetime import timedelta
from importlib.resources import files
from pathlib import Path

import numpy as np
import polars as pl
import tomlkit

from benchmarks.forecasts import DAY, SETS, START

_PUBLIC = {
    "copenhagen": {"calls": "Copenhagen calls, daily", "texts": "Copenhagen texts, daily"},
    "collegemsg": {"texts": "CollegeMsg, weekly"},
    "workplace": {"texts": "Workplace, daily"},
}


def daily_model() -> str:
    """The template's suspect model with its numbers read as daily ones, and the defaults of the methods."""
    file = tomlkit.parse((files("forewarn.model") / "template.toml").read_text(encoding="utf-8"))
    file["time"] = {"start": START.date(), "slice": "1d", "zone": "UTC"}
    file["channels"] = {name: {"efficiency": 0.8, "summary": "count"} for name in ("calls", "texts")}
    file["baselines"], file["chance"] = {}, {}
    return tomlkit.dumps(file)


def public(name: str, data: Path) -> pl.DataFrame:
    parts = (SETS[title][1](data).with_columns(channel=pl.lit(channel)) for channel, title in _PUBLIC[name].items())
    return pl.concat(parts).with_columns(pl.col("a", "b").cast(pl.String))


def invented(rng: np.random.Generator, days: int, people: int = 600) -> pl.DataFrame:
    """Circles of ten, with a few well-connected people across them. Half the ties last for only a while."""
    a = rng.integers(people, size=6 * people)
    popular = (people * rng.random(len(a)) ** 2).astype(int)
    b = np.where(rng.random(len(a)) < 0.6, a // 10 * 10 + rng.integers(10, size=len(a)), popular)
    passing = rng.random(len(a)) < 0.5
    first = rng.uniform(0, days, len(a)) * passing
    last = np.where(passing, np.minimum(first + rng.exponential(20, len(a)), days), days)
    tie = np.repeat(np.arange(len(a)), rng.poisson(rng.gamma(0.3, 0.3, len(a)) * (last - first)))
    seconds = (rng.uniform(first[tie], last[tie]) * DAY).astype(int)
    contacts = pl.DataFrame({"seconds": seconds, "a": a[tie], "b": b[tie], "channel": "texts"})
    return contacts.with_columns(pl.col("a", "b").cast(pl.String))


def people_in(contacts: pl.DataFrame) -> list[str]:
    return sorted({*contacts["a"], *contacts["b"]})


def date_of(day: int) -> str:
    """Days count from 0."""
    return f"{START + timedelta(days=int(day)):%Y-%m-%d}"


def timed(table: pl.DataFrame) -> pl.DataFrame:
    """Turns the column `seconds` into `time`."""
    return table.with_columns(time=pl.lit(START) + pl.duration(seconds="seconds")).drop("seconds")


def write_traffic(folder: Path, model: str, contacts: pl.DataFrame) -> None:
    """Everyone in it is on the list."""
    suspects = pl.DataFrame({"id": people_in(contacts), "opened": START.date(), "authority": "invented"})
    write(folder, suspects=suspects, contacts=timed(contacts.filter(pl.col("a") != pl.col("b"))))
    (folder / "model.toml").write_text(model, encoding="utf-8")


def write(folder: Path, **tables: pl.DataFrame) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for kind, table in tables.items():
        if len(table):
            table.write_csv(folder / f"{kind}.csv", datetime_format="%Y-%m-%dT%H:%M:%SZ")
