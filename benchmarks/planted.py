"""Plants invented cells, friends and lone actors in the calls and texts of the Copenhagen Networks Study."""

from dataclasses import dataclass, field
from datetime import datetime
from importlib.resources import files
from itertools import combinations
from pathlib import Path

import numpy as np
import polars as pl
import tomlkit

from forewarn.model.spec import Model

DAY, DAYS = 86_400, 28
START = datetime.fromisoformat("2024-01-01T00:00Z")
UNTIL = "2024-01-29"
EACH = 8  # cells, groups of friends, and lone actors
# The chance that a task is seen on a day when someone is at it, and the share of days on which observables are watched.
SIGNALS = {"strong": (0.6, 1.0), "weak": (0.3, 1.0), "half-monitored": (0.6, 0.5)}
CELL_TEXTS, SOCIAL_TEXTS = 3, 6  # a tie's mean in a day


@dataclass
class Planted:
    cells: dict[frozenset[str], int] = field(default_factory=dict)  # with the day on which each starts
    lone: list[str] = field(default_factory=list)
    bystanders: set[str] = field(default_factory=set)
    files: dict[str, pl.DataFrame] = field(default_factory=dict)

    @property
    def plotters(self) -> set[str]:
        return set(self.lone).union(*self.cells)


def model_file(base: Path | None = None, length: str = "1d") -> str:
    """The template's suspect model, or that of `base`, over counts of calls and texts."""
    file = tomlkit.parse((base or files("forewarn.model") / "template.toml").read_text(encoding="utf-8"))
    file["time"] = {"start": START.date(), "slice": length, "zone": "UTC"}
    file["channels"] = {name: {"efficiency": 0.8, "summary": "count"} for name in ("calls", "texts")}
    return tomlkit.dumps(file)


def timed(table: pl.DataFrame) -> pl.DataFrame:
    """Turns the column `seconds` into `time`."""
    return table.with_columns(time=pl.lit(START) + pl.duration(seconds="seconds")).drop("seconds")


def copenhagen(data: Path) -> pl.DataFrame:
    return pl.concat(
        pl.read_csv(data / "copenhagen" / f"{name}.csv").select(
            seconds=pl.nth(0), a=pl.nth(1).cast(pl.String), b=pl.nth(2).cast(pl.String), channel=pl.lit(channel)
        )
        for name, channel in (("calls", "calls"), ("sms", "texts"))
    )


def people_in(contacts: pl.DataFrame) -> list[str]:
    return sorted({*contacts["a"], *contacts["b"]})


def write_traffic(folder: Path, model: str, contacts: pl.DataFrame) -> Path:
    """A case folder of real traffic (seconds, a, b, channel), with everyone on the list and nothing planted."""
    suspects = pl.DataFrame({"id": people_in(contacts), "opened": START.date(), "authority": "invented"})
    write(folder, {"suspects": suspects, "contacts": timed(contacts.filter(pl.col("a") != pl.col("b")))})
    (folder / "model.toml").write_text(model, encoding="utf-8")
    return folder


def write(folder: Path, tables: dict[str, pl.DataFrame]) -> Path:
    folder.mkdir(parents=True)
    for kind, table in tables.items():
        if len(table):
            table.write_csv(folder / f"{kind}.csv", datetime_format="%Y-%m-%dT%H:%M:%SZ")
    return folder


def dangerous_tasks(model: Model) -> list[str]:
    profile = model.profiles[model.default_profile]
    named = {task for state in profile.dangerous for task in profile.states[state].tasks}
    return [name for name, task in model.tasks.items() if name in named and task.observables]


def plant(model: Model, people: list[str], signal: str, seed: int) -> Planted:
    """Everyone is a real person of the traffic, and keeps their real ties."""
    rng = np.random.default_rng(seed)
    unused = iter(rng.permutation(people).tolist())
    planted, tasks = Planted(), dangerous_tasks(model)
    talk: list[tuple[str, str, float, int]] = []  # with the rate, and the first day
    duties: list[tuple[str, str, int]] = []
    kin: list[tuple[str, str]] = []

    def take(count: int) -> list[str]:
        return [next(unused) for _ in range(count)]

    for _ in range(EACH):
        members, onset = take(rng.integers(3, 6)), int(rng.integers(10, 16))
        planted.cells[frozenset(members)] = onset
        # A random tree, and each other pair with an even chance.
        tree = {(members[rng.integers(index)], members[index]) for index in range(1, len(members))}
        talk += [(*pair, CELL_TEXTS, onset) for pair in combinations(members, 2) if pair in tree or rng.random() < 0.5]
        dealt = rng.permutation(tasks).tolist()
        duties += [
            (members[i % len(members)], dealt[i % len(dealt)], onset) for i in range(max(len(dealt), len(members)))
        ]

        relative, actor, family, friends = next(unused), next(unused), take(3), take(rng.integers(3, 6))
        planted.lone.append(actor)
        planted.bystanders |= {relative, *family, *friends}
        duties += [(actor, task, onset) for task in tasks]
        kin += [(members[0], relative), *combinations([actor, *family], 2)]
        talk += [(*pair, SOCIAL_TEXTS, 1) for pair in combinations(friends, 2)]
    talk += [(*pair, SOCIAL_TEXTS, 1) for pair in kin]
    one, other, *_ = planted.cells
    talk.append((min(one), min(other), CELL_TEXTS, 15))  # two cells joined by one tie

    chance, watched = SIGNALS[signal]
    outages = {name: set((rng.permutation(DAYS) + 1)[int(DAYS * watched) :].tolist()) for name in model.observables}
    seen = [
        (day, people[person], name)
        for name, observable in model.observables.items()
        for day in range(1, DAYS + 1)
        for person in np.repeat(np.arange(len(people)), rng.poisson(observable.mean, len(people)))
    ]
    for person, task, onset in duties:
        names, weights = zip(*model.tasks[task].observables.items(), strict=True)
        days = [day for day in range(onset, DAYS + 1) if rng.random() < chance]
        seen += [(day, person, str(rng.choice(names, p=np.divide(weights, sum(weights))))) for day in days]
    texts = [
        (day, a, b) for a, b, rate, onset in talk for day in range(onset, DAYS + 1) for _ in range(rng.poisson(rate))
    ]

    def during_the_day(rows: list[tuple[int, str, str]], *columns: str) -> pl.DataFrame:
        table = pl.DataFrame(rows, ["seconds", *columns], orient="row")
        return timed(table.with_columns((pl.col("seconds") - 1) * DAY + pl.Series(rng.integers(DAY, size=len(rows)))))

    gaps = [(name, "outage", day_of(day), day_of(day)) for name, days in outages.items() for day in sorted(days)]
    planted.files = {
        "ties": pl.DataFrame(kin, ["a", "b"], orient="row").with_columns(kind=pl.lit("kinship")),
        "contacts": during_the_day(texts, "a", "b").with_columns(channel=pl.lit("texts")),
        "activities": during_the_day([row for row in seen if row[0] not in outages[row[2]]], "suspect", "observable"),
        "coverage": pl.DataFrame(gaps, ["stream", "status", "from", "to"], orient="row"),
    }
    return planted


def day_of(number: int) -> str:
    return f"{START:%Y-%m}-{number:02}"
