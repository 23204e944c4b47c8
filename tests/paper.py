"""The worked examples of the paper, as case folders, and its printed figures as checks on the exports.

The figures are from Shenvi, Bunnin and Smith, "A Bayesian decision support system for counteracting
activities of terrorist groups", and its supplement. The suspect model here is invented.
"""

import math
from datetime import date, timedelta

import pytest

from tests.cases import as_rows, write_case

START = date(2025, 1, 6)
# The paper's text says 0.7, but its ten-week table was computed with this.
TEN_WEEK_DISCOUNT = math.exp(-0.35)

RAW = {
    ("p1", "p2", "calls"): [3, 2, 4],
    ("p2", "p3", "calls"): [8, 12, 15],
    ("p1", "p2", "texts"): [50, 250, 175],
    ("p2", "p3", "texts"): [15, 20, 20],
    ("p2", "p3", "bank"): [500, 100, 2800],
}
HOURS = {
    ("p1", "p2", "calls"): [0, 3, 5, 5, 5, 5, 7, 6, 7, 7],
    ("p1", "p3", "calls"): [0, 0, 0, 0, 2, 6, 6, 6, 7, 8],
    ("p1", "p4", "calls"): [0, 0, 2, 5, 5, 6, 7, 8, 9, 11],
    ("p2", "p3", "calls"): [0, 1, 0, 0, 0, 5, 6, 4, 7, 8],
    ("p2", "p4", "calls"): [0, 0, 0, 0, 1, 6, 7, 8, 9, 10],
    ("p3", "p4", "calls"): [0, 0, 0, 0, 0, 1, 7, 8, 9, 10],
}

# A line is a pair, its prior or posterior, and alpha/beta in each slice from the one named.
THREE_CHANNEL_TIES = """
p1 p2 prior from 1: 0.7/1.41 1.3398/2.107 2.5878/2.5949
p1 p2 post  from 1: 1.914/3.01 3.6968/3.707 4.9808/4.1949
p2 p3 prior from 1: 0.7/1.41 2.2148/2.807 4.0605/3.7849
p2 p3 post  from 1: 3.164/4.01 5.8007/5.407 8.8894/6.3849
"""
TEN_WEEK_TIES = """
p1 p2 prior from 1: 0.70/1.41 0.50/1.70 2.46/1.90 5.26/2.04 7.23/2.15 8.62/2.22 9.60/2.27 11.70/2.30 12.47/2.33 13.72/2.34
p1 p2 post  from 1: 0.70/2.41 3.50/2.70 7.46/2.90 10.26/3.04 12.23/3.15 13.62/3.22 16.60/3.27 17.70/3.30 19.47/3.33 20.72/3.34
p1 p3 prior from 6: 1.41/0.70 5.22/1.20 7.91/1.55 9.80/1.80 11.84/1.97
p1 p3 post  from 5: 2/1 7.41/1.70 11.22/2.20 13.91/2.55 16.80/2.80 19.84/2.97
p1 p4 prior from 4: 1.41/0.70 4.52/1.20 6.71/1.55 8.95/1.80 11.24/1.97 13.56/2.09 15.90/2.18
p1 p4 post  from 3: 2/1 6.41/1.70 9.52/2.20 12.71/2.55 15.95/2.80 19.24/2.97 22.56/3.09 26.90/3.18
p2 p3 prior from 1: 0.70/1.41 0.50/1.70 1.05/1.90 0.74/2.04 0.52/2.15 0.37/2.22 3.78/2.27 6.89/2.30 7.68/2.33 10.34/2.34
p2 p3 post  from 1: 0.70/2.41 1.50/2.70 1.05/2.90 0.74/3.04 0.52/3.15 5.37/3.22 9.78/3.27 10.89/3.30 14.68/3.33 18.34/3.34
p2 p4 prior from 6: 0.70/0.70 4.72/1.20 8.26/1.55 11.46/1.80 14.42/1.97
p2 p4 post  from 5: 1/1 6.70/1.70 11.72/2.20 16.26/2.55 20.46/2.80 24.42/2.97
p3 p4 prior from 7: 0.70/0.70 5.43/1.20 9.46/1.55 13.01/1.80
p3 p4 post  from 6: 1/1 7.70/1.70 13.43/2.20 18.46/2.55 23.01/2.80
"""  # noqa: E501
# Slices 1 to 10.
INDICATORS = {
    "m1": [0.21, 0.26, 0.32, 0.45, 0.71, 0.96, 0.99, 1.0, 1.0, 1.0],
    "m2": [0.0, 0.01, 0.01, 0.04, 0.09, 0.22, 0.31, 0.32, 0.31, 0.36],
    "m3": [0.05, 0.14, 0.04, 0.03, 0.0, 0.3, 1.0, 1.0, 1.0, 1.0],
    "m4": [0.67, 0.67, 0.67, 0.67, 0.67, 0.67, 0.67, 0.67, 0.67, 0.67],
    "m5": [0.83, 0.83, 0.89, 0.89, 0.89, 0.89, 0.89, 0.89, 0.89, 0.89],
    "phi0": [0.0, 0.0, 0.0, 0.0, 0.0, 0.04, 0.18, 0.19, 0.19, 0.21],
    "phi1": [0.01, 0.02, 0.01, 0.01, 0.04, 0.17, 0.58, 0.59, 0.59, 0.59],
    "phi2": [0.12, 0.14, 0.19, 0.27, 0.42, 0.57, 0.88, 0.88, 0.89, 0.89],
    "phi3": [0.55, 0.55, 0.59, 0.59, 0.63, 0.86, 0.99, 1.0, 1.0, 1.0],
    "phi4": [0.83, 0.83, 0.89, 0.89, 0.89, 0.96, 1.0, 1.0, 1.0, 1.0],
}

SUSPECT_MODEL = {
    "observables": {"site_visit": {"mean": 0.05, "deviation": 0.4}},
    "tasks": {
        "reconnoitre": {
            "observables": {"site_visit": 1},
            "slope": 1.2,
            "midpoint": 0.5,
            "bound": 20,
            "background": 0.03,
        }
    },
    "profiles": {
        "generic": {
            "dangerous": ["Preparing"],
            "ideal_size": 3,
            "states": {
                "Preparing": {
                    "prior": 0.2,
                    "holding": {"kind": "geometric", "mean": 10},
                    "jumps": {"Neutral": 1},
                    "tasks": {"reconnoitre": 0.6},
                },
                "Neutral": {"prior": 0.8},
            },
        }
    },
}


def paper_case(folder, discount, prior, channels, amounts, **files):
    slices = len(next(iter(amounts.values())))
    model = {
        "time": {"start": START, "slice": "1w", "zone": "Europe/London"},
        "ties": {"discount": discount, "threshold": 1, "kinds": {"social": prior}},
        "channels": channels,
    }
    return write_case(
        folder,
        model | SUSPECT_MODEL,
        slices,
        suspects=[{"id": f"p{i}", "opened": START, "authority": "invented"} for i in range(1, 5)],
        ties=[{"a": "p1", "b": "p2", "kind": "social"}, {"a": "p2", "b": "p3", "kind": "social"}],
        contacts=[
            {
                "time": f"{START + timedelta(weeks=week)}T12:00:00",
                "a": a,
                "b": b,
                "channel": channel,
                "amount": amount,
            }
            for (a, b, channel), weeks in amounts.items()
            for week, amount in enumerate(weeks)
            if amount
        ],
        **files,
    )


def three_channels(folder):
    channels = {
        "calls": {"efficiency": 0.8, "summary": "sum", "max": 35},
        "texts": {"efficiency": 0.8, "summary": "sum", "max": 1400},
        "bank": {"efficiency": 1, "summary": "sum", "max": 70000, "monitored": "recorded"},
    }
    coverage = [{"stream": "bank", "status": "monitored", "from": START, "suspect": "p2", "other": "p3"}]
    return paper_case(folder, 0.7, {"alpha": 0.7, "beta": 1.41}, channels, RAW, coverage=coverage)


def ten_weeks(folder, discount=TEN_WEEK_DISCOUNT):
    prior = {"alpha": discount, "beta": 2 * discount}
    cells = [{"cell": "paper", "suspect": f"p{i}"} for i in range(1, 5)]
    return paper_case(folder, discount, prior, {"calls": {"efficiency": 1, "summary": "sum"}}, HOURS, cells=cells)


def misses(table, ties, discount, first_prior):
    """How far each printed number lies from a ties export. A prior is the posterior before, discounted."""
    post = {(r["a"], r["b"], int(r["slice"])): (float(r["alpha"]), float(r["beta"])) for r in as_rows(ties)}
    gaps, posteriors = [], set()
    for line in table.strip().splitlines():
        a, b, stage, _, first, *entries = line.split()
        for t, entry in enumerate(entries, int(first.rstrip(":"))):
            if stage == "post":
                found = post[a, b, t]
                posteriors.add((a, b, t))
            else:
                found = [discount * value for value in post[a, b, t - 1]] if t > 1 else first_prior
            gaps += [abs(float(printed) - x) for printed, x in zip(entry.split("/"), found, strict=True)]
    assert posteriors == set(post)
    return gaps


def assert_three_channels(ties):
    gaps = misses(THREE_CHANNEL_TIES, ties, 0.7, (0.7, 1.41))
    assert len(gaps) == 24
    assert max(gaps) < 0.002


def assert_ten_weeks(ties, cells):
    gaps = misses(TEN_WEEK_TIES, ties, TEN_WEEK_DISCOUNT, (TEN_WEEK_DISCOUNT, 2 * TEN_WEEK_DISCOUNT))
    assert len(gaps) == 172
    assert max(gaps) <= 0.005

    rows = sorted((row for row in as_rows(cells) if row["cell"] == "paper"), key=lambda row: int(row["slice"]))

    def column(name):
        return [float(row[name]) for row in rows]

    assert column("m3")[2:] == pytest.approx(INDICATORS["m3"][2:], abs=0.005)
    # The printed m4 and m5 contradict the paper's own formulas, so these are worked by hand from them.
    assert column("m4") == pytest.approx([2 / 6] * 2 + [3 / 6] * 2 + [5 / 6] + [1] * 5)
    assert column("m5") == pytest.approx([1 / math.cosh(1 / 3)] * 10)
    assert [str(row["connected"]).lower() for row in rows] == ["false"] * 2 + ["true"] * 8
