"""What a model makes of a few invented people. They are scored by the same functions as real ones."""

from collections import deque
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import combinations

import numpy as np
import polars as pl

from forewarn.model.cells.chance import chances
from forewarn.model.cells.contact import ContactLog
from forewarn.model.records import SCHEMAS, Facts
from forewarn.model.spec import Model
from forewarn.model.suspects.step import step_suspects

MONTH = timedelta(weeks=4)
# Everyone has been listed for two such months before, but for no more slices than this.
LONGEST_PAST = 56
RUMOUR = 0.1  # what a doubtful report counts for
TASKS = 3


@dataclass(frozen=True)
class PersonStory:
    plot: str  # one of the keys of `_conduct`
    threat: float
    alone: float | None


@dataclass(frozen=True)
class GroupStory:
    plot: str  # sharing, apart or friends
    chance: float


@dataclass(frozen=True)
class Stories:
    signs: list[str]  # an observable of each of the most telling tasks; stories of one sign use the first
    period: timedelta  # a month, or the whole slices nearest to one
    people: list[PersonStory]
    groups: list[GroupStory]


def stories(model: Model) -> Stories | None:
    """None if no observable bears on a dangerous state."""
    signs = _telling_signs(model)
    if not signs:
        return None
    length = model.calendar.length
    month = max(round(MONTH / length), 1)
    last = month + min(2 * month, LONGEST_PAST)

    def spread(count: int, slices: int = month) -> list[datetime]:
        """Evenly over the latest slices, with one in the very last."""
        return [model.calendar.begins(last - turn * slices // count) for turn in range(count)]

    conduct = _conduct(model, signs, spread(3), spread(8), spread(round(8 * last / month), last))
    trios = ("sharing", "apart", "friends") if model.chance and model.channels and len(signs) > 1 else ()
    groups = {plot: [f"{plot} {place}" for place in range(len(signs))] for plot in trios}
    members = {
        member: [(time, sign, 1.0) for time in spread(4)] if plot != "friends" else []
        for plot, group in groups.items()
        for member, sign in zip(group, signs, strict=True)
    }
    in_touch = [pair for plot, group in groups.items() if plot != "apart" for pair in combinations(group, 2)]
    facts = _facts(model, conduct | members, [(time, *pair) for pair in in_touch for time in spread(8)])

    (step,) = deque(step_suspects(model, facts, 1, last), maxlen=1)
    row = {name: place for place, name in enumerate(step.ids)}
    people = [
        PersonStory(plot, float(step.threat[row[plot]]), float(step.alone[row[plot]]) if model.baselines else None)
        for plot in conduct
    ]
    found = []
    if groups:
        rows = np.array([[row[member] for member in group] for group in groups.values()])
        chance, _ = chances(step, rows, ContactLog(model, facts, range(last, last + 1)))
        found = [GroupStory(plot, float(one)) for plot, one in zip(groups, chance, strict=True)]
    return Stories(signs, month * length, people, found)


Conduct = dict[str, list[tuple[datetime, str, float]]]


def _conduct(
    model: Model, signs: list[str], thrice: list[datetime], often: list[datetime], always: list[datetime]
) -> Conduct:
    sign = signs[0]
    times = {"nothing": [], "once": thrice[:1], "thrice": thrice, "often": often, "habit": always}
    conduct: Conduct = {plot: [(at, sign, 1.0) for at in when] for plot, when in times.items()}
    if len(signs) > 1:
        conduct["several"] = [(at, one, 1.0) for at in thrice for one in signs]
        if model.grades:
            conduct["rumours"] = [(at, one, RUMOUR) for at in thrice for one in signs]
    return conduct


def _telling_signs(model: Model) -> list[str]:
    """Tasks come in the order of how much likelier they are in a dangerous state than in any other."""
    profile = model.profiles[model.default_profile]

    def highest(task: str, dangerous: bool) -> float:
        states = (state for name, state in profile.states.items() if (name in profile.dangerous) == dangerous)
        named = (state.tasks.get(task, sum(row.p for row in state.joint if task in row.tasks)) for state in states)
        return max(model.tasks[task].background, *named, 0)

    gains = {name: highest(name, True) - highest(name, False) for name in model.tasks}
    tasks = [model.tasks[name] for name in sorted(gains, key=lambda name: -gains[name]) if gains[name] > 0]
    heaviest = (max(task.observables, key=task.observables.__getitem__) for task in tasks if task.observables)
    return list(dict.fromkeys(heaviest))[:TASKS]


def _facts(model: Model, conduct: Conduct, contacts: list[tuple[datetime, str, str]]) -> Facts:
    """Everyone is monitored on every stream."""
    start, channel = model.calendar.start, next(iter(model.channels), None)
    rows: dict[str, list[dict[str, object]]] = {
        "suspects": [{"id": name, "opened": start} for name in conduct],
        "activities": [
            {"time": time, "suspect": name, "observable": observable, "amount": amount}
            for name, seen in conduct.items()
            for time, observable, amount in seen
        ],
        "contacts": [{"time": time, "a": a, "b": b, "channel": channel, "amount": 1.0} for time, a, b in contacts],
        "coverage": [
            {"stream": name, "status": "monitored", "from": start}
            for name, stream in (model.observables | model.channels).items()
            if stream.monitored != "everyone"
        ],
    }
    return Facts(**{kind: pl.DataFrame(records, SCHEMAS[kind]) for kind, records in rows.items()})
