"""A small model whose numbers can be worked out by hand, and cases in it. A slice is a day of January 2025."""

import csv
import io
import tomllib
from itertools import combinations

from tests.cases import write_case

MODEL_FILE = """
time = { start = 2025-01-01, slice = "1d" }
ties = { discount = 0.5, kinds.kinship = { alpha = 2, beta = 1 } }
channels.calls = { efficiency = 1, summary = "sum" }
observables = { visit = { mean = 0.05, deviation = 0.5 }, sale = { mean = 0.05, deviation = 0.5 } }
tasks.scout = { observables = { visit = 1 }, slope = 1.5, midpoint = 0.4, bound = 20, background = 0.05 }
tasks.fund = { observables = { sale = 1 }, slope = 1.5, midpoint = 0.4, bound = 20, background = 0.05 }

[profiles.generic]
dangerous = ["Preparing"]
ideal_size = 3
states.Quiet = { prior = 0.9, holding = { kind = "geometric", mean = 50 }, jumps = { Preparing = 1 } }

[profiles.generic.states.Preparing]
prior = 0.1
holding = { kind = "geometric", mean = 10 }
jumps = { Quiet = 1 }
tasks = { scout = 0.6, fund = 0.5 }
"""


def noon(day):
    return f"2025-01-{day:02}T12:00"


def end_of(day):
    return f"2025-01-{day + 1:02}"


def seen(people, days, observable="visit", **more):
    return [{"time": noon(day), "suspect": one, "observable": observable, **more} for one in people for day in days]


def talk(people, days, amount=6):
    return [
        {"time": noon(day), "a": a, "b": b, "channel": "calls", "amount": amount}
        for a, b in combinations(people, 2)
        for day in days
    ]


def case(folder, people, model="", **files):
    suspects = [{"id": one, "opened": "2025-01-01", "authority": "invented"} for one in people]
    return write_case(folder, tomllib.loads(MODEL_FILE + model), 0, suspects=suspects, **files).folder


def rows(result):
    return list(csv.DictReader(io.StringIO(result.out)))


def table(cli, *arguments):
    return rows(cli(*arguments, "--format", "csv"))


def pick(found, *columns):
    return [tuple(row[column] for column in columns) for row in found]
