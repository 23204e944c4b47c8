"""Case folders for the tests, and the comparison of an export with the rows expected of it.

case = random_case(folder, seed)
assert_agrees(case.reference(), ties=..., suspects=..., cells=...)   # frames or lists of dicts
"""

import csv
import itertools
import random
import tomllib
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path

import pytest
import tomlkit

from tests.reference import Clock, Reference
from tests.reference_chance import ChanceReference

KEYS = {
    "ties": ("slice", "a", "b"),
    "suspects": ("slice", "id"),
    "cells": ("slice", "cell"),
    "forecasts": ("slice", "a", "b", "channel"),
}


@dataclass(frozen=True)
class Case:
    folder: Path
    slices: int

    @property
    def model(self):
        return tomllib.loads((self.folder / "model.toml").read_text())

    def end_of(self, slice_):
        """The `--until` that asks for this slice and no more."""
        return Clock(self.model["time"]).until(slice_)

    @property
    def until(self):
        return self.end_of(self.slices)

    def reference(self):
        return (ChanceReference if "baselines" in self.model else Reference)(self.folder, self.slices)


def write_case(folder, model, slices, **files):
    """`model` is the model file as a dict, and each of `files` a list of dicts."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "model.toml").write_text(tomlkit.dumps(model))
    for kind, rows in files.items():
        if rows:
            with (folder / f"{kind}.csv").open("w", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, list(dict.fromkeys(itertools.chain(*rows))))
                writer.writeheader()
                writer.writerows(rows)
    return Case(folder, slices)


def as_rows(export):
    return export.to_dicts() if hasattr(export, "to_dicts") else list(export)


def assert_row(found, expected):
    """Numbers agree to 1e-9, relatively and absolutely; `found` may hold them as text."""
    for column, value in expected.items():
        message = f"{column} of {expected}"
        if isinstance(value, bool):
            assert str(found[column]).lower() == str(value).lower(), message
        elif isinstance(value, str):
            assert found[column] == value, message
        elif isinstance(value, list):
            numbers = found[column].split(";") if isinstance(found[column], str) else found[column]
            assert list(map(float, numbers)) == pytest.approx(value, rel=1e-9, abs=1e-12), message
        else:
            assert float(found[column]) == pytest.approx(value, rel=1e-9, abs=1e-12), message


def assert_agrees(reference, **exports):
    """Each export holds the reference's rows and, candidates apart, no others."""
    for kind, export in exports.items():
        rows = [row for row in as_rows(export) if row.get("origin") != "candidate"]
        found, expected = (
            {tuple(str(row[column]) for column in KEYS[kind]): row for row in side}
            for side in (rows, getattr(reference, kind))
        )
        assert len(found) == len(rows), f"{kind} repeats a row"
        assert sorted(found) == sorted(expected), kind
        for key, row in expected.items():
            assert_row(found[key], row)


# Each has a clock change within its first twelve slices.
CALENDARS = [
    {"start": date(2025, 3, 24), "slice": "1d", "zone": "Europe/London"},
    {"start": date(2025, 9, 15), "slice": "1w", "zone": "America/New_York"},
    {"start": datetime.fromisoformat("2025-10-24T18:00"), "slice": "6h", "zone": "Europe/Copenhagen"},
    {"start": datetime.fromisoformat("2025-03-27T09:30"), "slice": "2d", "zone": "Australia/Lord_Howe"},
]
IDS = ["007", "7", "10", "9", "Ab", "aa", "b", "Zoë", "x y", "p1"]
# From this seed on, the model has own baselines and chances, and the case has plots for them to find.
BY_CHANCE = 100


def random_model(rng, seed):
    def number(low, high):
        return round(rng.uniform(low, high), 3)

    def gamma():
        return {"alpha": number(0.2, 3), "beta": number(0.3, 3)}

    def shares(names):
        cuts = [0, *sorted(rng.sample(range(1, 100), len(names) - 1)), 100]
        return {name: (cuts[i + 1] - cuts[i]) / 100 for i, name in enumerate(names)}

    def holding(kind):
        if kind == "geometric":
            return {"kind": kind, "mean": number(1.5, 15)}
        return {"kind": kind, "shape": number(0.7, 3), "scale": number(1, 6)}

    def watch():
        return {"monitored": rng.choice(["everyone", "everyone", "recorded"])}

    def profile(names, absorbs):
        states = {}
        kinds = itertools.cycle(rng.sample(["geometric", "weibull", "gamma"], 3))
        for name, prior in shares(names).items():
            relevant = rng.sample(list(tasks), 3)
            state = {"prior": prior, "tasks": {relevant[0]: number(0.2, 0.9)}}
            if name == names[1]:
                vectors = [[], relevant[1:2], relevant[1:]]
                state["joint"] = [{"tasks": vectors[i], "p": p} for i, p in shares(range(3)).items()]
            if not (absorbs and name == names[-1]):
                targets = rng.sample([other for other in names if other != name], 2)
                state |= {"holding": holding(next(kinds)), "jumps": shares(targets)}
                if name == names[0] or rng.random() < 0.3:
                    state["holdings"] = {targets[0]: holding(next(kinds))}
            states[name] = state
        # A holding so short that twelve slices reach its geometric tail.
        states[names[1]]["holding"] = {"kind": "weibull", "shape": 2, "scale": number(0.8, 1.5)}
        return {"dangerous": names[1:-1], "ideal_size": rng.randint(2, 5), "states": states}

    ties = {"discount": number(0.5, 0.95), "adaptive": seed % 3 == 1, "threshold": number(0.3, 2)}
    if seed % 2:
        ties |= {"baseline": gamma(), "new_tie": gamma(), "dispersion": number(1, 4)}
    if seed % 2 and seed % 8 != 3:
        ties |= {"long_run": {"weight": number(0.02, 0.5), "discount": number(0.4, 0.99)}}
        ties |= {"size_power": number(0.4, 1.2), "tempered": seed % 8 != 5}
    if seed % 4 == 2:
        ties["weekdays"] = [number(0.3, 2) for _ in range(7)]
    channels = {}
    for summary in ["count", "sum", "max", "difference"]:
        channel = {"efficiency": number(0.3, 1), "summary": summary} | watch()
        if rng.random() < 0.6:
            channel |= {"max": number(3, 30), "cap": rng.random() < 0.5}
            channel["round"] = rng.random() < 0.5
        channels[f"by_{summary}"] = channel
    observables = {f"sign_{i}": {"mean": number(0, 0.5), "deviation": number(0.4, 1.5)} | watch() for i in range(5)}
    tasks = {
        f"task_{i}": {
            "observables": {o: number(0.5, 3) for o in rng.sample(list(observables), 1 + i % 2)},
            "slope": number(0.5, 2),
            "midpoint": number(0, 0.8),
            "bound": number(5, 40),
            "background": number(0.01, 0.2),
            "combine": combine,
        }
        for i, combine in enumerate(rng.sample(["any", "any", "most", "pooled"], 4))
    }
    profiles = {
        "first": profile(["Active", "Preparing", "Mobilised", "Neutral"], absorbs=seed % 2 == 0),
        "second": profile(["Curious", "Preparing", "Neutral"], absorbs=False),
    }
    if seed % 3 == 2:
        for table in profiles.values():
            table["core_tasks"] = rng.sample(list(tasks), 2)
    model = {
        "time": CALENDARS[seed % len(CALENDARS)],
        "ties": ties | {"kinds": {"kinship": gamma(), "social": gamma()}},
        "channels": channels,
        "observables": observables,
        "tasks": tasks,
        "profiles": profiles,
        "candidates": {"window": rng.randint(3, 6)},
    }
    return model, shares


def turn_on_chance(rng, seed, model):
    model["baselines"] = {"shape": rng.choice([0.3, 2]), "lasts": rng.randint(5, 40), "memory": rng.choice([4, 180])}
    model["chance"] = {"window": rng.randint(4, 9), "partners": rng.randint(2, 6), "cells": 0.02}
    if seed % 2:
        model["baselines"] |= {"rate": 0.7, "change": 0.002, "alone": 0.0005}
        model["chance"] |= {"lead": 2, "clubs": 0.01, "ordinary": {"alpha": 0.4, "beta": 5}}
    observables, tasks = model["observables"], model["tasks"]
    for table in observables.values():
        table["mean"] = round(0.01 + table["mean"] / 4, 3)
    observables["sign_0"]["shape"], tasks["task_1"]["rate"] = 1.5, 0.9
    if seed % 3 == 0:
        observables[next(iter(tasks["task_2"]["observables"]))] |= {"counts": False, "mean": 0}
    if seed % 3 == 1:
        tasks["task_0"]["observables"] = {}
    if seed % 6 == 5:
        tasks["task_0"]["slope"] = -0.5


def random_case(folder, seed, slices=14):
    """Ten suspects who come, go and return, under a model that uses every key."""
    rng = random.Random(seed)
    model, shares = random_model(rng, seed)
    if seed >= BY_CHANCE:
        turn_on_chance(rng, seed, model)
    clock = Clock(model["time"])

    def seconds(first=1, last=slices):
        """A moment within these slices, now and then the very start of one."""
        if rng.random() < 0.1:
            return clock.begins(rng.randint(first, last))
        return rng.randrange(int(clock.begins(first)), int(clock.begins(last + 1)))

    def text(moment):
        local = datetime.fromtimestamp(moment, clock.zone)
        ambiguous = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
        if ambiguous or rng.random() < 0.3:
            return local.astimezone(rng.choice([UTC, clock.zone])).isoformat()
        return local.replace(tzinfo=None).isoformat()

    def day_or_time(moment):
        if rng.random() < 0.4:
            return datetime.fromtimestamp(moment, clock.zone).date().isoformat()
        return text(moment)

    def period():
        first = rng.randint(1, slices - 1)
        begin = seconds(first, first)
        end = seconds(first, min(slices, first + 5)) + 60
        return {"from": day_or_time(begin), "to": day_or_time(end) if end > begin else ""}

    def spell(suspect, opened, closed):
        row = {"id": suspect, "opened": opened, "authority": "invented", "closed": closed}
        row["profile"] = rng.choice(["", "", "first", "second"])
        if rng.random() < 0.5:
            states = list(model["profiles"][row["profile"] or "first"]["states"])
            row |= {f"prior_{state}": p for state, p in shares(states).items()}
        return row

    people = rng.sample(IDS, len(IDS))
    early, middle = text(clock.begins(1) - 86400), slices // 2
    suspects = [spell(suspect, early, "") for suspect in people[:4]]
    suspects += [spell(suspect, day_or_time(seconds(2, middle)), "") for suspect in people[4:6]]
    suspects.append(spell(people[6], early, day_or_time(seconds(middle, slices - 2))))
    # Back after a gap, in the next slice, and within the same slice.
    for suspect, gap in zip(people[7:], [3, 1, 0], strict=True):
        last = rng.randint(3, middle)
        suspects.append(spell(suspect, early, text(clock.begins(last) + 600)))
        suspects.append(spell(suspect, text(clock.begins(last + gap) + 1200), ""))

    pairs = rng.sample(list(itertools.combinations(people, 2)), 22)
    ties = []
    for a, b in pairs[:8]:
        row = {"a": a, "b": b, "kind": rng.choice(["kinship", "social"])}
        if rng.random() < 0.4:
            row |= {"alpha": rng.randint(1, 40) / 10, "beta": rng.randint(1, 40) / 10}
        if rng.random() < 0.5:
            row["discount"] = rng.randint(40, 100) / 100
        if rng.random() < 0.5:
            row["from"] = day_or_time(seconds(2))
        ties.append(row)

    def amount(most):
        return rng.choice(["", rng.randint(1, most), round(rng.uniform(0.01, most), 2)])

    contacts = [
        dict(zip("ab", rng.sample(pair, 2), strict=True))
        | {"time": text(seconds()), "channel": rng.choice(list(model["channels"]))}
        | {"amount": amount(12)}
        for pair in pairs[2:]
        for _ in range(rng.choice([1, 3, 10, 30]))
    ]
    activities = [
        {"time": text(seconds()), "suspect": suspect, "amount": amount(3)}
        | {"observable": rng.choice(list(model["observables"]))}
        for suspect in people
        for _ in range(rng.choice([0, 4, 12, 25]))
    ]
    judgements = [
        {"time": text(seconds()), "suspect": rng.choice(people)}
        | {"task": rng.choice(list(model["tasks"])), "ratio": rng.choice([0.1, 0.5, 3, 8, 200])}
        for _ in range(20)
    ]
    coverage = []
    for stream, status in itertools.product([*model["channels"], *model["observables"]], ["monitored", "outage"]):
        scopes = [(), *((suspect,) for suspect in rng.sample(people, 4))]
        if stream in model["channels"]:
            scopes += rng.sample(pairs, 4)
        for scope in scopes:
            if rng.random() < (0.7 if status == "monitored" else 0.4):
                who = dict(zip(["suspect", "other"], scope, strict=False))
                coverage.append({"stream": stream, "status": status} | period() | who)
    cells = [
        {"cell": cell, "suspect": suspect, "profile": profile} | (period() if rng.random() < 0.3 else {})
        for cell, profile, members in [
            ("steady", "", people[:3]),
            ("broken", "first", [people[0], people[7]]),
            ("mixed", "second", rng.sample(people, 4)),
            ("large", "", rng.sample(people, 6)),
        ]
        for suspect in members
    ]

    if seed >= BY_CHANCE:
        # A declared cell from the start, and one that nobody has declared: a newcomer and a returner are in it.
        for members, first in [(people[:3], 1 + seed % 2), ([people[3], people[4], people[8]], middle)]:
            signs = {member: rng.sample(list(model["observables"]), 2) for member in members}
            for t in range(first, slices + 1):
                for member in members:
                    activities += [
                        {"time": text(seconds(t, t)), "suspect": member, "observable": sign, "amount": amount(2)}
                        for sign in signs[member]
                        if rng.random() < 0.6
                    ]
                contacts += [
                    {"time": text(seconds(t, t)), "a": a, "b": b, "channel": "by_count", "amount": amount(12)}
                    for a, b in itertools.combinations(members, 2)
                    if rng.random() < 0.6
                ]
        for number in range(4):
            parties, time = rng.sample(people, 5), text(seconds())
            gathering = {"time": time, "channel": "by_sum", "amount": 6, "event": f"g{number}", "share": 0.25}
            contacts += [gathering | {"a": a, "b": b} for a, b in itertools.combinations(parties, 2)]

    if seed % 4 in (1, 2):
        weights = {"sure": 1, "fair": 0.7, "poor": 0.15, "false": 0}
        model["grades"] = {"ungraded": 0.85, "weights": weights}
        # Further reports of an event come up to a slice and a half from its first.
        reach = int(1.5 * (clock.begins(2) - clock.begins(1)))
        for number, first in enumerate(rng.sample(activities, len(activities) // 2)):
            first["event"] = f"e{number}"
            for _ in range(rng.randint(0, 3)):
                later = min(clock.time(first["time"]) + rng.randint(1, reach), clock.begins(slices + 1) - 1)
                activities.append(first | {"time": text(later), "amount": rng.choice([first["amount"], amount(3)])})
        for row in activities:
            row |= {"source": rng.choice(["", "Owl", "owl", "Wren", "Lark"]), "grade": rng.choice(["", *weights])}
    for suspect, stream in zip(people, model["observables"], strict=False):
        coverage.append({"stream": stream, "status": "explained", "suspect": suspect, "reason": "work"} | period())
        coverage.append({"stream": stream, "status": "quiet"} | period())

    def within_spells(row):
        moment = clock.time(row["time"])
        listed = {s["id"] for s in suspects if clock.time(s["opened"]) <= moment < clock.end(s["closed"])}
        return all(row[column] in listed for column in ("a", "b", "suspect") if column in row)

    observations = {"contacts": contacts, "activities": activities, "judgements": judgements}
    files = {kind: list(filter(within_spells, rows)) for kind, rows in observations.items()}
    files |= {"suspects": suspects, "ties": ties, "coverage": coverage, "cells": cells}
    return write_case(folder, model, slices, **files)
