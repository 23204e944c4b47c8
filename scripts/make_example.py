"""Writes the example case that `forewarn demo` loads: `python scripts/make_example.py`.

The calls among p1 to p4 are the ten weeks of Shenvi, Bunnin and Smith. Everything else is invented.
The folder demo/ within it has further people, whom only the demo loads.
"""

import csv
import math
import random
import re
from datetime import date, datetime, time, timedelta
from itertools import combinations, pairwise, product
from pathlib import Path

import tomlkit

PACKAGE = Path(__file__).parent.parent / "platform" / "forewarn"
START = date(2026, 1, 5)
WEEKS = range(1, 11)
# The paper's text says 0.7, but its ten-week table was computed with this.
DISCOUNT = math.exp(-0.35)

PAPER = ["p1", "p2", "p3", "p4"]
OTHERS = [f"s{number:02}" for number in range(1, 61)]
UNDECLARED = ["s11", "s12", "s13", "s14"]
FRIENDS = ["s21", "s22", "s23", "s24"]
FAMILY = ["s31", "s32", "s33", "s34"]  # s31 acts alone
JOINS, LEAVES = {"s59": 4, "s60": 7}, {"s58": 6}

HOURS = {
    ("p1", "p2"): [0, 3, 5, 5, 5, 5, 7, 6, 7, 7],
    ("p1", "p3"): [0, 0, 0, 0, 2, 6, 6, 6, 7, 8],
    ("p1", "p4"): [0, 0, 2, 5, 5, 6, 7, 8, 9, 11],
    ("p2", "p3"): [0, 1, 0, 0, 0, 5, 6, 4, 7, 8],
    ("p2", "p4"): [0, 0, 0, 0, 1, 6, 7, 8, 9, 10],
    ("p3", "p4"): [0, 0, 0, 0, 0, 1, 7, 8, 9, 10],
}
# Who is seen doing what, in which weeks.
CONDUCT = {
    "p1": {
        "met_radicals": [1, 2, 4],
        "finances_rose": [4, 5, 6, 7],
        "sold_assets": [5, 6],
        "rented_vehicle": [6, 7, 8, 9, 10],
    },
    "p2": {
        "met_radicals": [1, 2, 3, 4, 5, 7],
        "public_threat": [2, 9, 10],
        "met_dealer": [6, 7, 8],
        "site_visit": [8, 9, 10],
    },
    "p3": {"met_radicals": [1, 3, 4, 6, 7], "sold_assets": [6, 7], "public_threat": [5, 6, 7, 8, 9, 10]},
    "p4": {"met_trained_radicals": [1, 2, 3], "range_visit": [1, 2, 3, 4], "site_visit": [5, 6, 7, 8, 9, 10]},
    "s11": {"sold_assets": [4, 5, 6, 8, 9, 10], "finances_rose": [6, 9]},
    "s12": {"site_visit": [4, 5, 6, 7, 9, 10]},
    "s13": {"rented_vehicle": [5, 6, 7, 8, 10], "met_radicals": [3, 6]},
    "s14": {"met_dealer": [8, 9, 10], "met_radicals": [5, 9]},
    "s31": {
        "public_threat": [3, 5, 6, 7, 9, 10],
        "site_visit": [6, 7, 7, 8, 9, 10],
        "rented_vehicle": [7, 8, 9, 10, 10],
        "seen_with_weapon": [7, 9, 10],
    },
    "s35": {"sold_assets": [8, 9, 10], "site_visit": [9, 10]},  # knows two of s31's family, but no tie to s31 is seen
}
SOURCES = {"sold_assets": "bank reports", "finances_rose": "bank reports", "public_threat": "open sources"}
COLOURS = ["Amber", "Cobalt", "Crimson", "Indigo", "Ochre", "Olive", "Saffron", "Teal"]
SHAPES = ["Circle", "Cube", "Hexagon", "Oval", "Prism", "Rhombus", "Spiral", "Square"]

FURTHER = {
    "s61": "Violet Circle",
    "s62": "Violet Cube",
    "s63": "Silver Oval",
    "s64": "Silver Prism",
    "s65": "Silver Square",
    "s66": "Violet Spiral",
}
QUIET = ["s63", "s64", "s65"]
# The source, its grade, and what it reports in which weeks.
FURTHER_CONDUCT = {
    "s61": ("hire records", "reliable", {"rented_vehicle": list(WEEKS)}),
    "s62": ("informant C", "not reliable", {"site_visit": [8, 9, 10], "seen_with_weapon": [9, 10], "sold_assets": [9]}),
    "s63": ("bank reports", "reliable", {"sold_assets": [5, 6, 7, 8, 9, 10], "finances_rose": [7, 9]}),
    "s64": ("surveillance", "reliable", {"site_visit": [5, 6, 7, 8, 9, 10, 10]}),
    "s65": ("hire records", "reliable", {"rented_vehicle": [5, 6, 7, 8, 9, 9, 10]}),
}
MOVER, MOVES, MOVERS_CIRCLE = "s66", 8, ["s02", "s05", "s09", "s17", "s27"]
# These numbers are in the range that is kept for fiction.
NEW_PHONE, TAXI, CARRIER = "07700 900166", "07700 900100", "call records"

ABOUT = """\
# The example that `forewarn demo` loads. ITS PEOPLE AND THEIR CONDUCT ARE INVENTED.
# Only the hours of calls among p1 to p4, and the settings of [ties] and [channels.calls], are the paper's.
#
"""

Row = dict[str, object]


def monday(week: int) -> date:
    return START + timedelta(weeks=week - 1)


def during(week: int, chance: random.Random) -> str:
    offset = timedelta(days=chance.randrange(7), minutes=chance.randrange(8 * 60, 22 * 60))
    return (datetime.combine(monday(week), time()) + offset).isoformat(timespec="minutes")


def listed(suspect: str, week: int) -> bool:
    return JOINS.get(suspect, 1) <= week <= LEAVES.get(suspect, WEEKS[-1])


def model() -> str:
    template = (PACKAGE / "model" / "template.toml").read_text(encoding="utf-8")
    # As text, since deleting a table would take the comments after it too.
    template = re.sub(r"(?s)\[channels\.(?!calls|texts|bank).*?\n\n|# Each channel counts.*?\n", "", template)
    file = tomlkit.parse(template.replace('unit = "GBP"', 'max = 70000\nunit = "GBP"'))
    file["ties"]["discount"] = DISCOUNT
    file["ties"]["kinds"]["social"].update(alpha=DISCOUNT, beta=2 * DISCOUNT)
    file["baselines"]["shape"] = 2.0
    file["chance"]["lead"] = 3.0
    file["chance"]["ordinary"]["beta"] = 0.93
    channels = file["channels"]
    channels["calls"].update(efficiency=1.0, summary="sum", unit="hours")
    channels["texts"].update(max=50, monitored="recorded")
    channels["bank"].update(summary="sum")
    return ABOUT + tomlkit.dumps(file)


def suspects(chance: random.Random) -> list[Row]:
    names = chance.sample([" ".join(name) for name in product(COLOURS, SHAPES)], len(PAPER + OTHERS))
    priors = dict.fromkeys(PAPER, (0.7, 0.1, 0.08, 0.02, 0.1)) | {"p4": (0.2, 0.6, 0.12, 0.03, 0.05)}
    states = ["prior_Active", "prior_Training", "prior_Preparing", "prior_Mobilised", "prior_Neutral"]
    return [
        {
            "id": suspect,
            "name": name,
            "opened": monday(JOINS.get(suspect, 1)),
            "closed": monday(LEAVES[suspect] + 1) - timedelta(days=1) if suspect in LEAVES else "",
            "authority": f"invented warrant {number}",
            "review_by": monday(9) if suspect in ("s22", "s47") else "",
            **dict(zip(states, priors.get(suspect, [""] * 5), strict=True)),
        }
        for number, (suspect, name) in enumerate(zip(PAPER + OTHERS, names, strict=True), start=101)
    ]


def talk(chance: random.Random) -> dict[tuple[str, str], list[float]]:
    """Each invented pair's usual hours of calls, week by week."""
    acquaintances = {tuple(sorted(chance.sample(OTHERS, 2))) for _ in range(80)} - {("s31", "s35")}
    usual = {(a, b): [chance.choice([0.2, 0.4, 0.8, 1.5])] * 10 for a, b in sorted(acquaintances)}
    usual |= {pair: [5.0] * 10 for pair in combinations(FRIENDS, 2)}
    usual |= {pair: [3.5] * 10 for pair in [*combinations(FAMILY, 2), ("s32", "s35"), ("s33", "s35"), ("s12", "s15")]}
    return usual | {pair: [0, 0, 1, 2, 3, 3, 4, 4, 5, 5] for pair in combinations(UNDECLARED, 2)}


def contacts(chance: random.Random) -> list[Row]:
    rows: list[Row] = []

    def add(pair: tuple[str, str], week: int, channel: str, amount: float, source: str) -> None:
        a, b = chance.sample(pair, 2)
        when = during(week, chance)
        rows.append({"time": when, "a": a, "b": b, "channel": channel, "amount": amount, "source": source})

    for pair, hours in HOURS.items():
        for week, amount in zip(WEEKS, hours, strict=True):
            if amount:
                add(pair, week, "calls", amount, "the paper")
    for pair, hours in talk(chance).items():
        for week, usual in zip(WEEKS, hours, strict=True):
            if listed(pair[0], week) and listed(pair[1], week) and chance.random() < usual:
                for _ in range(2):
                    add(pair, week, "calls", round(max(usual, 1) * chance.uniform(0.3, 0.7), 1), "call records")
                for _ in range(chance.randint(0, 2)):
                    add(pair, week, "texts", 1, "call records")
    for week in (6, 8, 9):
        add(("s11", "s13"), week, "bank", chance.randrange(8_000, 20_000, 500), "bank reports")
    return sorted(rows, key=lambda row: str(row["time"]))


def activities(chance: random.Random) -> list[Row]:
    seen = [(who, what, week) for who, acts in CONDUCT.items() for what, weeks in acts.items() for week in weeks]
    everyday = ["met_radicals", "less_family_contact", "public_threat", "rented_vehicle", "sold_assets", "site_visit"]
    seen += [
        (who, what, week)
        for who, what, week in product(OTHERS, everyday, WEEKS)
        if who not in CONDUCT and listed(who, week) and chance.random() < 0.02
    ]
    rows: list[Row] = [
        {
            "time": during(week, chance),
            "suspect": who,
            "observable": what,
            "source": SOURCES.get(what) or chance.choice(["surveillance", "informant A", "informant B"]),
            "grade": chance.choice(["reliable", "reliable", "untested"]),
        }
        for who, what, week in seen
    ]
    return sorted(rows, key=lambda row: str(row["time"]))


def coverage() -> list[Row]:
    def record(stream: str, status: str, suspect: str, first: int, last: int = 0, other: str = "") -> Row:
        to = monday(last + 1) - timedelta(days=1) if last else ""
        return {"stream": stream, "status": status, "from": monday(first), "to": to, "suspect": suspect, "other": other}

    return [
        # Texts are not monitored among p1 to p4, so that their ties are the paper's.
        *(record("texts", "monitored", who, JOINS.get(who, 1), LEAVES.get(who, 0)) for who in OTHERS),
        record("bank", "monitored", "s11", 6, other="s13"),
        record("site_visit", "outage", "s12", 8, 8),
        record("calls", "outage", "s31", 5, other="s35"),
    ]


def further_stories(chance: random.Random) -> dict[str, list[Row]]:
    def call(week: int, a: str, b: str) -> Row:
        a, b = chance.sample([a, b], 2)
        amount = round(chance.uniform(0.1, 0.4), 1)
        return {"time": during(week, chance), "a": a, "b": b, "channel": "calls", "amount": amount, "source": CARRIER}

    reports: list[Row] = [
        {"time": during(week, chance), "suspect": who, "observable": what, "source": source, "grade": grade}
        for who, (source, grade, acts) in FURTHER_CONDUCT.items()
        for what, weeks in acts.items()
        for week in weeks
    ]
    texts = [call(week, *pair) | {"channel": "texts", "amount": 1} for pair in pairwise(QUIET) for week in WEEKS[3:]]
    circle = [(week, other) for week in WEEKS for other in MOVERS_CIRCLE for _ in range(chance.randint(1, 2))]
    old_phone = [call(week, MOVER, other) for week, other in circle if week < MOVES]
    outside = [call(week, NEW_PHONE, other) for week, other in circle if week >= MOVES]
    outside += [call(chance.choice(WEEKS[:5]), TAXI, who) for who in chance.sample(OTHERS[:57], 14)]
    for number, who in enumerate([*MOVERS_CIRCLE, *chance.sample(OTHERS[:57], 25)]):
        outside += [call(week, f"07700 9002{number:02}", who) for week in chance.sample(WEEKS, chance.randint(1, 3))]
    return {
        "suspects": [
            {"id": suspect, "name": name, "opened": START, "authority": f"invented warrant {number}"}
            for number, (suspect, name) in enumerate(FURTHER.items(), start=201)
        ],
        "coverage": [{"stream": "texts", "status": "monitored", "from": START, "suspect": who} for who in FURTHER],
        **{
            name: sorted(rows, key=lambda row: str(row["time"]))
            for name, rows in (("activities", reports), ("contacts", texts + old_phone), ("outside-calls", outside))
        },
    }


def write(folder: Path) -> None:
    chance = random.Random(4)
    kin = [*combinations(FAMILY, 2), ("s12", "s15")]
    tables = {
        "suspects": suspects(chance),
        "ties": [
            *({"a": a, "b": b, "kind": "social"} for a, b in [("p1", "p2"), ("p2", "p3"), *combinations(FRIENDS, 2)]),
            *({"a": a, "b": b, "kind": "kinship"} for a, b in kin),
        ],
        "cells": [{"cell": "paper", "suspect": suspect} for suspect in PAPER],
        "contacts": contacts(chance),
        "activities": activities(chance),
        "coverage": coverage(),
    }
    (folder / "model.toml").write_text(model(), encoding="utf-8")
    write_tables(folder, tables)
    write_tables(folder / "demo", further_stories(random.Random(5)))


def write_tables(folder: Path, tables: dict[str, list[Row]]) -> None:
    folder.mkdir(exist_ok=True)
    for kind, rows in tables.items():
        with (folder / f"{kind}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, rows[0], lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)


if __name__ == "__main__":
    write(PACKAGE / "example")
