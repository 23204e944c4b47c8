"""On suspects simulated from the model, stated probabilities match frequencies."""

import tomllib
from importlib.resources import files

import numpy as np
import polars as pl
import pytest

from forewarn.model.records import Facts, empty
from forewarn.model.spec import Model
from forewarn.model.suspects.step import step_suspects

PEOPLE, SLICES, SHIFT = 6000, 16, 2.0
KEYS = tomllib.loads((files("forewarn") / "model" / "template.toml").read_text())
STATES = KEYS["profiles"]["generic"]["states"]
TASKS = list(KEYS["tasks"])


def model_believing(shift):
    """A task shifts its one normal observable by `shift`, for which the filter's ratio is the exact one."""
    task = {"slope": shift, "midpoint": shift / 2, "bound": 1e9, "background": 0.03}
    observables = {name: {"mean": 10, "deviation": 1} for name in TASKS}
    tasks = {name: task | {"observables": {name: 1}} for name in TASKS}
    standardised = {table: keys for table, keys in KEYS.items() if table not in ("baselines", "chance")}
    return Model.model_validate(standardised | {"observables": observables, "tasks": tasks})


@pytest.fixture(scope="module")
def simulated():
    """Paths drawn from whole holding times, not from the hazards that the filter uses."""
    rng, names = np.random.default_rng(0), list(STATES)
    paths = np.empty((PEOPLE, SLICES), dtype=int)
    for person, state in enumerate(rng.choice(names, PEOPLE, p=[STATES[name]["prior"] for name in names])):
        t = 0
        while t < SLICES:
            holding, jumps = STATES[state]["holding"], STATES[state]["jumps"]
            if holding["kind"] == "geometric":
                stay = rng.geometric(1 / holding["mean"])
            else:
                stay = int(np.ceil(holding["scale"] * rng.weibull(holding["shape"])))
            paths[person, t : t + stay] = names.index(state)
            t, state = t + stay, rng.choice(list(jumps), p=list(jumps.values()))
    chances = np.array([[STATES[name].get("tasks", {}).get(task, 0.03) for task in TASKS] for name in names])[paths]
    amounts = rng.normal(10 + SHIFT * (rng.random(chances.shape) < chances))
    person, slice_, task = np.indices(amounts.shape).reshape(3, -1)
    ids = pl.Series("id", [f"{number:05}" for number in range(PEOPLE)])
    activities = {"slice": slice_ + 1, "suspect": ids.gather(person), "observable": pl.Series(TASKS).gather(task)}
    suspects = pl.concat([empty("suspects"), ids.to_frame()], how="diagonal")
    return paths, Facts(suspects=suspects, activities=pl.DataFrame(activities | {"amount": amounts.ravel()}))


def worst_gap(simulated, shift):
    """Between stated and found, in standard errors, over the tenths of every state's probability in three slices."""
    paths, facts = simulated
    gaps = []
    for step in step_suspects(model_believing(shift), facts, 1, SLICES):
        table = step.table()
        for index, name in enumerate(STATES) if step.number in (2, 8, SLICES) else ():
            stated, happened = table[f"p_{name}"].to_numpy(), paths[:, step.number - 1] == index
            tenth = np.minimum(stated * 10, 9).astype(int)
            excess, variance = (np.bincount(tenth, x) for x in (happened - stated, stated * (1 - stated)))
            gaps += list(np.abs(excess[variance > 4]) / np.sqrt(variance[variance > 4]))
    assert len(gaps) > 80
    return max(gaps)


def test_stated_probabilities_match_frequencies(simulated):
    assert worst_gap(simulated, SHIFT) < 3.7


def test_a_model_that_overrates_its_evidence_would_be_caught(simulated):
    assert worst_gap(simulated, 1.3 * SHIFT) > 6
