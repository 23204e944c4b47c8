"""Small models and simulated traffic, built in memory."""

from datetime import date, timedelta

import numpy as np
import polars as pl

from forewarn.model.records import TIME, Facts
from forewarn.model.spec import Model
from tests.cases import write_case
from tests.paper import SUSPECT_MODEL

MONDAY = date(2024, 1, 1)


def keys_with(ties, **tables):
    time = {"start": MONDAY, "slice": "1d", "zone": "UTC"}
    channels = {"texts": {"efficiency": 1, "summary": "sum"}}
    return {"time": time, "ties": ties, "channels": channels} | SUSPECT_MODEL | tables


def model_with(ties, **tables):
    return Model.model_validate(keys_with(ties, **tables))


def day(number):
    """The date of a daily slice."""
    return MONDAY + timedelta(days=int(number) - 1)


def simulate(ties, slices, pairs, seed=0):
    """Slices x pairs of counts, each drawn from the forecast that the definition of the model gives."""
    rng = np.random.default_rng(seed)
    baseline, new = ties["baseline"], ties["new_tie"]
    long_run, delta = ties.get("long_run", {"weight": 0, "discount": 0}), ties["discount"]
    counts = np.zeros((slices, pairs), dtype=int)
    first = rng.integers(slices // 2, size=pairs)
    alpha, beta, seen, watched = np.ones((4, pairs))
    for t in range(slices):
        alpha = delta * alpha + (1 - delta) * (baseline["alpha"] + long_run["weight"] * seen)
        beta = delta * beta + (1 - delta) * (baseline["beta"] + long_run["weight"] * watched)
        factor = ties.get("weekdays", [1] * 7)[t % 7]
        size = factor * alpha ** ties.get("size_power", 1) / ties["dispersion"]
        drawn = rng.poisson(rng.gamma(size, factor * alpha / beta / size))
        new_now = first == t
        counts[t] = np.where(new_now, rng.geometric(0.3, pairs), drawn * (first < t))
        alpha, beta = np.where(new_now, new["alpha"], alpha) + counts[t], np.where(new_now, new["beta"], beta) + 1
        seen = long_run["discount"] * seen * ~new_now + counts[t]
        watched = long_run["discount"] * watched * ~new_now + 1
    return counts


def contact_rows(counts):
    return [
        {"time": day(t + 1), "a": f"a{pair}", "b": f"b{pair}", "channel": "texts", "amount": counts[t, pair].item()}
        for t, pair in np.argwhere(counts)
    ]


def facts_of(counts):
    return Facts(contacts=pl.DataFrame(contact_rows(counts)).cast({"time": TIME, "amount": pl.Float64}))


def case_of(folder, keys, counts, **files):
    people = [f"{end}{pair}" for pair in range(counts.shape[1]) for end in "ab"]
    suspects = [{"id": name, "opened": MONDAY, "authority": "invented"} for name in people]
    return write_case(folder, keys, len(counts), suspects=suspects, contacts=contact_rows(counts), **files)
