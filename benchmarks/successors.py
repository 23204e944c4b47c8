"""How often a change of number is found in real traffic, and how often one is suggested where there was none.

    python -m benchmarks.successors DATA [--develop]

DATA holds the public sets copenhagen/, collegemsg/ and workplace/. In each trial half the people are listed. Half way
through, some of them carry on under a new number, and as many others simply stop. A change is traceable if
the new number is ever in touch with one of the old listed contacts.
"""

import argparse
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import numpy as np
import polars as pl

from forewarn.model.outside.successors import successors
from forewarn.model.records import TIME

WEEK = 7 * 86_400
MANY = 5  # listed contacts before the change
MOST_TRIALS = 100
VARIED = ("Copenhagen texts", "Copenhagen calls and texts")  # the sets on which every scenario is tried


@dataclass(frozen=True)
class Scenario:
    name: str
    changing: int = 8  # of those with many contacts, and again of those with few
    together: bool = False  # those who change are each other's contacts
    residue: float = 0  # the share of later contacts that still use the old number
    by_traffic: bool = False  # half way through the contacts, and not through the time


SCENARIOS = [
    Scenario("several at once"),
    Scenario("a group at once", together=True),
    Scenario("old number keeps a tenth", residue=0.1),
    Scenario("half way by traffic", by_traffic=True),
]


def read_sets(data: Path, develop: bool) -> dict[str, pl.DataFrame]:
    def read(path: str, names: str, **options: object) -> pl.DataFrame:
        rows = pl.read_csv(data / path, **options).select(pl.nth(i).alias(name) for i, name in enumerate(names.split()))
        rows = rows.select(pl.col("time") - pl.col("time").min(), pl.col("a", "b").cast(pl.String))
        return rows.filter(pl.col("a") != pl.col("b"))

    texts, calls = (read(f"copenhagen/{name}.csv", "time a b") for name in ("sms", "calls"))
    college = read("collegemsg/CollegeMsg.txt", "a b time", separator=" ")

    def weeks(first: int, last: int) -> pl.DataFrame:
        return college.filter(pl.col("time").is_between((first - 1) * WEEK, last * WEEK, "left"))

    workplace = {"Workplace, 2 weeks": read("workplace/tij_InVS13.dat", "time a b", separator=" ", has_header=False)}
    if develop:
        return {
            "Copenhagen texts, 4 weeks": texts,
            "CollegeMsg, weeks 3 to 6": weeks(3, 6),
            "CollegeMsg, weeks 1 to 10": weeks(1, 10),
            **workplace,
        }
    return {
        "Copenhagen calls and texts, 4 weeks": pl.concat([texts, calls]),
        "Copenhagen calls, 4 weeks": calls,
        **workplace,
        "CollegeMsg, weeks 11 to 28": weeks(11, 28),
        "CollegeMsg, all 28 weeks": college,
    }


def trial(rows: pl.DataFrame, scenario: Scenario, seed: int) -> dict[str, Counter[str]]:
    """By `many` and `few`: how many `changed`, were `traceable` and came `first`; were `silent`, and `suggested`."""
    random = np.random.default_rng(seed)
    people = sorted({*rows["a"], *rows["b"]})
    listed = set(random.permutation(people)[: len(people) // 2].tolist())
    half = rows["time"].median() if scenario.by_traffic else (rows["time"].min() + rows["time"].max()) / 2
    circles = defaultdict(set)
    for a, b in rows.filter(pl.col("time") < half).select("a", "b").unique().iter_rows():
        if a in listed and b in listed:
            circles[a].add(b)
            circles[b].add(a)
    groups = {}
    for size in ("many", "few"):
        fit = random.permutation(sorted(p for p in circles if (len(circles[p]) >= MANY) == (size == "many"))).tolist()
        if scenario.together and fit:
            fit.sort(key=lambda p, first=fit[0]: (p != first, p not in circles[first], not circles[p] & circles[first]))
        some = min(scenario.changing, -(-len(fit) // 3), max(len(listed) // 20, 1))
        groups[size] = fit[:some], fit[some : 2 * some]
    changing, silent = ([p for group in groups.values() for p in group[side]] for side in (0, 1))

    moved = (pl.col("time") >= half) & pl.Series(random.random(rows.height) >= scenario.residue)
    rows = rows.with_columns(
        pl.when(moved & pl.col(end).is_in(changing)).then("new " + pl.col(end)).otherwise(end).alias(end)
        for end in "ab"
    ).filter(~(moved & pl.any_horizontal(pl.col("a", "b").is_in(silent))))
    rows = rows.with_columns((pl.col("time") * 1000).cast(TIME))
    a, b = (pl.col(end).is_in(listed) for end in "ab")
    outside = rows.filter(a ^ b).select(
        "time", suspect=pl.when(a).then("a").otherwise("b"), party=pl.when(a).then("b").otherwise("a")
    )
    found = successors(rows.filter(a & b), outside)
    first = dict(found.unique("suspect", keep="first", maintain_order=True).select("suspect", "party").iter_rows())
    links = set(outside.select("party", "suspect").iter_rows())
    return {
        size: Counter(
            changed=len(changed),
            traceable=sum(any((f"new {p}", old) in links for old in circles[p]) for p in changed),
            first=sum(first.get(p) == f"new {p}" for p in changed),
            wrong=sum(first.get(p, f"new {p}") != f"new {p}" for p in changed),
            silent=len(stopped),
            suggested=sum(p in first for p in stopped),
        )
        for size, (changed, stopped) in groups.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--develop", action="store_true", help="the sets and seeds on which the method was developed")
    parser.add_argument("--changes", type=int, default=100, help="how many, by people with many contacts, a row needs")
    given = parser.parse_args()
    print("| traffic | scenario | contacts | changed | traceable | found first | wrong first | silent | suggested |")
    for name, rows in read_sets(given.data, given.develop).items():
        for scenario in SCENARIOS[:1] if not name.startswith(VARIED) else SCENARIOS:
            totals = {"many": Counter[str](), "few": Counter[str]()}
            for seed in count(0 if given.develop else 2000):
                for size, counts in trial(rows, scenario, seed).items():
                    totals[size] += counts
                if totals["many"]["changed"] >= given.changes or seed % 1000 == MOST_TRIALS:
                    break
            for size, n in totals.items():
                shares = [f"{n[what] / max(n['changed'], 1):.0%}" for what in ("traceable", "first", "wrong")]
                cells = [name, scenario.name, size, n["changed"], *shares, n["silent"]]
                print(
                    "|", *(f"{cell} |" for cell in cells), f"{n['suggested'] / max(n['silent'], 1):.1%} |", flush=True
                )


if __name__ == "__main__":
    main()
