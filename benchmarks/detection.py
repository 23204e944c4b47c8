"""The tables of docs/analyst/detection.md, through Neo4j and the workers of a home of its own.

    python -m benchmarks.detection DATA [--worlds plain clubs ...] [--seeds 101 102 ...] [--paper] [--unfitted]

DATA holds copenhagen/{sms,calls}.csv and collegemsg/CollegeMsg.txt. The method was developed on seeds under 100.
"""

import argparse
import os
import tempfile
from collections import Counter
from pathlib import Path

import polars as pl
import tomlkit

from benchmarks import traffic
from benchmarks.worlds import EACH, WORLDS, Truth, World, write_world
from forewarn.casework.access import Desk
from forewarn.casework.decisions import alerts
from forewarn.casework.facts import imports
from forewarn.casework.running import runs
from forewarn.casework.views import exports
from forewarn.intake import read_case
from forewarn.local import services
from forewarn.model.forecasting import fit as fitting
from tests.services import HARMLESS, empty, start

SEEDS = [101]
MATCH = 0.75  # the Jaccard index at which a candidate is a planted cell
FITTED_DAYS = 10
BANDS = [0.1, 0.5, 0.9, 0.99]
MONTH = 30


def run(desk: Desk, world: World, seed: int, model: str, data: Path, folder: Path, fitted: bool = True) -> Counter:
    """As a user would: fit on the first days, import, and update."""
    truth = write_world(world, seed, model, data, folder)
    if fitted:
        spec, facts = read_case(folder)
        new = fitting.fit(spec, facts, FITTED_DAYS, lambda warning: None)
        (folder / "model.toml").write_text(fitting.rewritten(model, spec, new), encoding="utf-8")
    empty(desk.settings)
    imports.import_path(desk, folder)
    runs.update(desk, traffic.date_of(world.days))
    return score(world, truth, pl.concat(exports.cells(desk, True)), pl.concat(alerts.export(desk, True)))


def score(world: World, truth: Truth, cells: pl.DataFrame, raised: pl.DataFrame) -> Counter:
    def planted(group: list[str]) -> list[frozenset[str]]:
        return [cell for cell in truth.cells if len(cell.intersection(group)) / len(cell.union(group)) >= MATCH]

    on_people = raised.filter(pl.col("members").list.len() > 0)
    named, latest = set(on_people["members"].explode().drop_nulls()), cells.filter(slice=world.days)
    found = {cell for group in latest["members"].head(EACH).to_list() for cell in planted(group)}
    tally = Counter(
        runs=1,
        cells=len(truth.cells),
        found=len(found),
        plotters=len(truth.plotters),
        plotters_named=len(named & truth.plotters),
        lone=len(truth.lone),
        lone_named=len(named & truth.lone),
        innocents=len(named - truth.plotters),
        alerts=len(on_people),
        months=truth.people * world.days / MONTH,
    )
    # Once a week, counting back from the last day, so that a lasting candidate does not swamp the table.
    weekly = cells.filter((world.days - pl.col("slice")) % 7 == 0, pl.col("slice") > world.days - 28)
    for chance, group in weekly.drop_nulls("chance").select("chance", "members").iter_rows():
        band = sum(chance >= edge for edge in BANDS)
        holds = any(len(cell.intersection(group)) >= 2 for cell in truth.cells)
        tally.update({("given", band): 1, ("holds", band): int(holds), ("is", band): int(bool(planted(group)))})
    return tally


def row(name: str, tally: Counter) -> str:
    def share(part: str, whole: str) -> str:
        return f"{tally[part]} of {tally[whole]}" if tally[whole] else ""

    shares = share("found", "cells"), share("plotters_named", "plotters"), share("lone_named", "lone")
    rates = f"{tally['innocents'] / tally['runs']:.1f}", f"{1000 * tally['alerts'] / tally['months']:.1f}"
    return f"| {' | '.join([name, *shares, *rates])} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--worlds", nargs="+", choices=WORLDS, default=list(WORLDS))
    parser.add_argument("--seeds", nargs="+", type=int, default=SEEDS)
    parser.add_argument("--paper", action="store_true", help="without own baselines and the chance of a cell")
    parser.add_argument("--unfitted", action="store_true", help="with the defaults as they stand")
    arguments = parser.parse_args()
    model = tomlkit.parse(traffic.daily_model())
    if arguments.paper:
        del model["baselines"], model["chance"]
    # It empties its graph, so no setting may name another one.
    for name in [name for name in os.environ if name.startswith("FOREWARN_") and name not in HARMLESS]:
        del os.environ[name]
    total = Counter()
    print("| world | cells found | plotters alerted | lone actors | innocents a run | alerts per 1,000 months |")
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch) / "home"
        try:
            desk = Desk.local(start(home, ["neo4j", "redis", "worker"]))
            for name in arguments.worlds:
                tally = Counter()
                for seed in arguments.seeds:
                    where = arguments.data, Path(scratch) / f"{name}-{seed}"
                    tally.update(run(desk, WORLDS[name], seed, tomlkit.dumps(model), *where, not arguments.unfitted))
                total.update(tally)
                print(row(name, tally), flush=True)
        finally:
            services.down(home)
    print(row("all", total), "| chance from | candidates | hold two of a cell | are a cell |", sep="\n\n")
    for band, edge in enumerate([0, *BANDS]):
        print(f"| {edge:.0%} | {total['given', band]} | {total['holds', band]} | {total['is', band]} |")


if __name__ == "__main__":
    main()
