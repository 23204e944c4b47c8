"""Invented cells, lone actors and innocents, planted in real or invented traffic. Each world is wrong in some way."""

from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks import traffic as sets
from benchmarks.traffic import DAY
from forewarn.model.spec import parse_model

EACH = 8  # cells, lone actors and groups of friends
DUTIES = ["engage", "obtain_funds", "obtain_vehicle", "acquire_weapon", "reconnoitre"]


@dataclass(frozen=True)
class World:
    """Rates are daily, and days count from 0."""

    traffic: str = "copenhagen"
    days: int = 28
    onsets: tuple[int, int] = (10, 16)
    plots: int = EACH
    conduct: float = 0.6  # events on a task that someone is at
    uneven: bool = False  # each plotter's rate is from a third of that to three times it
    duties: int = 5  # how many tasks a cell shares out
    together: bool = False  # every member also meets radicals
    stagger: int = 0  # members join over so many days
    talk: float = 3  # contacts on a cell's tie
    extra_ties: float = 0.5  # the chance of each tie beyond a tree
    old_ties: float = 0  # the share of cells that talked all along
    habits: float = 0.3  # the gamma shape of people's own rates; 0 makes them alike
    drift: float = 0  # the deviation of the log of each own rate, drawn afresh every 30 days
    changes: float = 0  # the share of people who take up one task for an everyday reason
    attention: float = 0  # the share of people about whom twice as much is reported from some day on
    bursts: float = 0  # the share of events that come as three, with nothing to join them
    echoes: float = 0  # the share of events that three sources report
    watched: float = 1  # the share of days on which an observable is monitored
    rumours: int = 0  # groups of friends whom one bad source accuses
    clubs: bool = False  # every group of friends takes up one task together


WORLDS = {
    "plain": World(habits=0),
    "habits": World(),
    "weak": World(conduct=0.3),
    "patchy": World(watched=0.5),
    "quiet": World(talk=0.5, extra_ties=0.1),
    "rumours": World(rumours=4, echoes=0.3),
    "underway": World(onsets=(0, 1), old_ties=1),
    "clubs": World(clubs=True),
    "lifelike": World(conduct=0.5, talk=0.7, extra_ties=0.2, old_ties=0.5, watched=0.8, rumours=4, echoes=0.3),
    "few tasks": World(duties=3),
    "late": World(onsets=(19, 23)),
    "ragged": World(uneven=True, stagger=6, together=True),
    "noisy": World(bursts=0.1, attention=0.05, changes=0.05),
    "other traffic": World(traffic="collegemsg", days=42, onsets=(24, 30), talk=1),
    "year": World("invented", 365, (100, 330), talk=0.7, drift=0.3, changes=0.1, clubs=True),
    "no plot": World("invented", 365, plots=0),
}


@dataclass
class Truth:
    cells: dict[frozenset[str], int] = field(default_factory=dict)  # with the day of each one's onset
    lone: set[str] = field(default_factory=set)
    people: int = 0

    @property
    def plotters(self) -> set[str]:
        return self.lone.union(*self.cells)


def write_world(world: World, seed: int, model: str, data: Path, folder: Path) -> Truth:
    rng, spec = np.random.default_rng(seed), parse_model(model)
    contacts = sets.invented(rng, world.days) if world.traffic == "invented" else sets.public(world.traffic, data)
    contacts = contacts.filter(pl.col("seconds") < world.days * DAY)
    people = sets.people_in(contacts)
    unused, truth = iter(rng.permutation(people).tolist()), Truth(people=len(people))
    events: list[tuple[float, str, str, bool]] = []  # the day, who, the observable, and whether it is a lie
    texts: list[tuple[float, str, str]] = []

    def times(rate: float, first: float, last: float = world.days) -> np.ndarray:
        return rng.uniform(first, last, rng.poisson(rate * (last - first)))

    def talk(pairs, rate: float, first: int) -> None:
        texts.extend((day, a, b) for a, b in pairs for day in times(rate, first))

    def work(who: str, task: str, first: int, lie: bool = False) -> None:
        weights = spec.tasks[task].observables
        rate = world.conduct * (3 ** rng.uniform(-1, 1) if world.uneven else 1)
        for name, weight in weights.items():
            events.extend((day, who, name, lie) for day in times(rate * weight / sum(weights.values()), first))

    def share_out(members: list[str], onset: int, lie: bool = False) -> None:
        tasks = rng.permutation(DUTIES)[: world.duties].tolist()
        starts = onset + rng.integers(world.stagger + 1, size=len(members))
        duties = {(turn % len(members), tasks[turn % len(tasks)]) for turn in range(max(len(tasks), len(members)))}
        duties |= {(place, "engage") for place in range(len(members)) if world.together}
        for place, task in sorted(duties):
            work(members[place], task, starts[place], lie)

    for who in people:
        noticed = rng.uniform(0, world.days) if rng.random() < world.attention else world.days
        for name, observable in spec.observables.items():
            own = observable.mean * (rng.gamma(world.habits, 1 / world.habits) if world.habits else 1)
            for first in range(0, world.days, 30):
                rate, last = own * rng.lognormal(-(world.drift**2) / 2, world.drift), min(first + 30, world.days)
                days = [*times(rate, first, last), *times(rate, min(max(first, noticed), last), last)]
                events.extend((day, who, name, False) for day in days)
    for number in range(EACH):
        members, friends, family = ([next(unused) for _ in range(size)] for size in (*rng.integers(3, 6, 2), 4))
        onset = int(rng.integers(*world.onsets))
        talk([*combinations(friends, 2), *combinations(family, 2), (members[0], next(unused))], 4, 0)
        if number < world.rumours:
            share_out(friends, onset, lie=True)
        for friend in friends if world.clubs else ():
            work(friend, DUTIES[number % len(DUTIES)], onset)
        if number < world.plots:
            tree = {(members[rng.integers(place)], members[place]) for place in range(1, len(members))}
            ties = [pair for pair in combinations(members, 2) if pair in tree or rng.random() < world.extra_ties]
            talk(ties, world.talk, 0 if rng.random() < world.old_ties else onset)
            share_out(members, onset)
            for task in DUTIES:
                work(family[0], task, onset)
            truth.cells[frozenset(members)] = onset
            truth.lone.add(family[0])
    if truth.cells:
        talk([[min(cell) for cell in list(truth.cells)[:2]]], world.talk, max(world.onsets))  # two cells are in touch
    for who in list(unused)[: round(world.changes * len(people))]:
        work(who, rng.choice(list(spec.tasks)), rng.integers(world.days))

    out = {name: rng.permutation(world.days)[round(world.days * world.watched) :] for name in spec.observables}
    gaps = [(name, "outage", day, day) for name, days in out.items() for day in map(sets.date_of, sorted(days))]
    planted = pl.DataFrame(texts, ["seconds", "a", "b"], orient="row").with_columns(channel=pl.lit("texts"))
    planted = planted.with_columns((pl.col("seconds") * DAY).cast(pl.Int64))
    sets.write_traffic(folder, model, pl.concat([contacts, planted]))
    reports = _reports(world, [event for event in events if int(event[0]) not in out[event[2]]], rng)
    sets.write(
        folder, activities=reports, coverage=pl.DataFrame(gaps, ["stream", "status", "from", "to"], orient="row")
    )
    return truth


def _reports(world: World, events: list[tuple[float, str, str, bool]], rng: np.random.Generator) -> pl.DataFrame:
    rows = []
    for day, who, observable, lie in events:
        for _ in range(3 if rng.random() < world.bursts else 1):
            event = f"e{len(rows)}"
            for source in [99] if lie else rng.choice(12, 3 if rng.random() < world.echoes else 1, replace=False):
                rows.append((int(day * DAY), who, observable, f"source {source}", "E4" if lie else "B2", event))
    columns = ["seconds", "suspect", "observable", "source", "grade", "event"]
    return sets.timed(pl.DataFrame(rows, columns, orient="row"))
