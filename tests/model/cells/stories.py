"""A few invented people under a daily model, for tests of what the methods conclude."""

from collections import deque
from itertools import combinations

import numpy as np
import polars as pl

from benchmarks.traffic import START, daily_model
from forewarn.model.arrays import positions
from forewarn.model.cells.chance import Weighing
from forewarn.model.cells.contact import ContactLog
from forewarn.model.cells.search import best_cells
from forewarn.model.records import SCHEMAS, Facts
from forewarn.model.spec import parse_model
from forewarn.model.suspects.step import step_suspects

MODEL = parse_model(daily_model())
PLOT = ["met_radicals", "sold_assets", "rented_vehicle", "seen_with_weapon", "site_visit"]


class Story:
    """People are single letters, and days are slices."""

    def __init__(self, people, days=28, model=MODEL):
        self.people, self.days, self.model = people, days, model
        self.activities, self.contacts = [], []

    def does(self, who, observable, first=1, last=None, every=2):
        self.activities += [(day, who, observable, 1.0) for day in range(first, (last or self.days) + 1, every)]
        return self

    def talk(self, people, first=1, every=1):
        pairs, days = combinations(people, 2), range(first, self.days + 1, every)
        self.contacts += [(day, a, b, "texts", 1.0) for a, b in pairs for day in days]
        return self

    def cell(self, members, first=13):
        for turn, observable in enumerate(PLOT):
            self.does(members[turn % len(members)], observable, first)
        return self.talk(members, first)

    @property
    def facts(self):
        spells = pl.DataFrame({"id": list(self.people), "opened": START}).cast(
            {"opened": SCHEMAS["suspects"]["opened"]}
        )
        numbers = {"slice": pl.Int64}, {"amount": pl.Float64}

        def frame(rows, *names):
            return pl.DataFrame(rows, numbers[0] | dict.fromkeys(names, pl.String) | numbers[1], orient="row")

        return Facts(
            suspects=pl.concat([pl.DataFrame(schema=SCHEMAS["suspects"]), spells], how="diagonal"),
            activities=frame(self.activities, "suspect", "observable"),
            contacts=frame(self.contacts, "a", "b", "channel"),
        )

    def steps(self):
        return step_suspects(self.model, self.facts, 1, self.days)

    def weighing(self, people=None):
        (step,) = deque(self.steps(), maxlen=1)
        rows = positions(pl.Series(sorted(people or self.people)), step.ids)
        return Weighing(step, rows, ContactLog(self.model, self.facts, range(self.days, self.days + 1)))

    def group(self, members):
        return self.weighing(members).groups([np.arange(len(members))])[0]

    def candidates(self):
        return ["".join(cell) for cell in best_cells(self.model, self.weighing(), [self.people])]
