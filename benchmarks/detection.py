"""The tables of docs/analyst/detection.md, through Neo4j and the workers of a home of its own.

    python -m benchmarks.detection DATA [--parts planted quiet dense] [--seeds 101 102 ...] [--model FILE] [--fitted]

DATA holds copenhagen/{sms,calls}.csv, collegemsg/CollegeMsg.txt, workplace/tij_InVS13.dat and caviar/phase*.csv.
The defaults of the model file were chosen on seeds under 100.
"""

import argparse
import os
import shutil
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from statistics import mean, median

import networkx as nx
import polars as pl

from benchmarks import planted as planting
from benchmarks.forecasts import SETS
from benchmarks.planted import DAY, DAYS, EACH, START, Planted
from forewarn.casework.access import Desk
from forewarn.casework.decisions import alerts
from forewarn.casework.facts import imports
from forewarn.casework.running import runs
from forewarn.casework.views import exports
from forewarn.intake import read_case
from forewarn.local import services
from forewarn.model.forecasting import fit as fitting
from forewarn.model.spec import parse_model
from tests.services import HARMLESS, empty, start

SEEDS = [101, 102, 103, 104, 105]
MATCH = 0.75
BEFORE_CELLS = 9  # the last day before any cell starts
PUBLIC = {
    "copenhagen": ("1d", planting.copenhagen),
    "collegemsg": SETS["CollegeMsg, weekly"],
    "workplace": SETS["Workplace, daily"],
    "caviar": SETS["Caviar, by phase"],
}

Group = frozenset[str]


@dataclass
class Tally:
    cells: int = 0
    found: int = 0
    bystanders: int = 0
    false_alerts: int = 0
    suspect_slices: int = 0
    delays: list[int] = field(default_factory=list)

    def add(self, planted: Planted, top: dict[int, list[Group]], alerted: list[Group], people: int, match=None) -> None:
        """`top` holds what a method puts first in each slice. An alert is false if it names anyone innocent."""
        match = match or (lambda cell, group: len(cell & group) / len(cell | group))
        for cell, onset in planted.cells.items():
            days = [day for day in range(onset, DAYS + 1) if any(match(cell, group) >= MATCH for group in top[day])]
            self.cells += 1
            self.found += DAYS in days
            self.delays += [days[0] - onset + 1] if days else []
        self.bystanders += len(planted.bystanders & set().union(*top[DAYS]))
        self.false_alerts += sum(not group <= planted.plotters for group in alerted)
        self.suspect_slices += people * DAYS

    def __str__(self) -> str:
        delay = f"{median(self.delays):g} ({len(self.delays)})" if self.delays else "never"
        false_rate = 1000 * self.false_alerts / self.suspect_slices
        recall = f"{self.found} of {self.cells} ({self.found / self.cells:.0%})"
        return f"{recall} | {self.bystanders} | {false_rate:.2f} | {delay}"


def compare(tallies: dict[str, Tally], planted: Planted, tables: dict[str, pl.DataFrame]) -> None:
    """Adds one run to the tallies of Forewarn and of the baselines. `tables` are the exports of every slice."""
    people = tables["suspects"]["id"].n_unique()
    candidates, individuals, communities = (defaultdict(list) for _ in range(3))
    flagged: list[Group] = []
    for day in range(1, DAYS + 1):
        candidates[day] = list(map(frozenset, tables["cells"].filter(slice=day)["members"].head(EACH)))
        threat = dict(tables["suspects"].filter(slice=day).select("id", "threat").iter_rows())
        individuals[day] = [frozenset(sorted(threat, key=threat.get, reverse=True)[: len(planted.plotters)])]

        network = nx.Graph()
        active = tables["ties"].filter(pl.col("p_active") >= 0.5, slice=day)
        network.add_weighted_edges_from(active.select("a", "b", "mean").iter_rows())
        means = {frozenset(c): mean(map(threat.get, c)) for c in nx.community.louvain_communities(network, seed=0)}
        communities[day] = sorted(means, key=means.get, reverse=True)[:EACH]
        flagged += [
            c for c in means if means[c] >= 0.5 and not any(2 * len(c & old) >= len(c | old) for old in flagged)
        ]

    def alerted(*kinds: str) -> list[Group]:
        return list(map(frozenset, tables["alerts"].filter(pl.col("kind").is_in(kinds))["members"]))

    tallies["Forewarn, cell alerts"].add(planted, candidates, alerted("cell"), people)
    tallies["Forewarn, all alerts"].add(planted, candidates, alerted("cell", "suspect", "ties"), people)
    tallies["individual threat"].add(planted, individuals, alerted("suspect"), people, lambda c, g: len(c & g) / len(c))
    tallies["Louvain"].add(planted, communities, flagged, people)


def scored(desk: Desk, until: str, *folders: Path) -> runs.Outcome:
    empty(desk.settings)
    for folder in folders:
        imports.import_path(desk, folder)
    return runs.update(desk, until)


def fitted_early(traffic: Path, planted: Planted, folder: Path) -> Path:
    """A copy of the traffic, with a model fitted on it and on everyone's conduct in the days before any cell starts."""
    planting.write(folder, {kind: planted.files[kind] for kind in ("activities", "coverage")})
    shutil.copytree(traffic, folder, dirs_exist_ok=True)
    file, (model, facts) = folder / "model.toml", read_case(folder)
    fitted = fitting.fit(model, facts, BEFORE_CELLS, lambda warning: None)
    file.write_text(fitting.rewritten(file.read_text(encoding="utf-8"), model, fitted), encoding="utf-8")
    return folder


def planted_cells(desk: Desk, arguments: argparse.Namespace, scratch: Path) -> None:
    text, contacts = planting.model_file(arguments.model), planting.copenhagen(arguments.data)
    traffic = planting.write_traffic(scratch / "traffic", text, contacts)
    print("| signal | method | cells found | bystanders | false alerts per 1,000 | slices to detection (of cells) |")
    for signal in arguments.signals:
        tallies: dict[str, Tally] = defaultdict(Tally)
        for seed in arguments.seeds:
            planted = planting.plant(parse_model(text), planting.people_in(contacts), signal, seed)
            folder = scratch / f"{signal}-{seed}"
            base = fitted_early(traffic, planted, folder / "fitted") if arguments.fitted else traffic
            scored(desk, planting.UNTIL, base, planting.write(folder / "planted", planted.files))
            tables = {name: pl.concat(getattr(exports, name)(desk, True)) for name in ("cells", "suspects", "ties")}
            compare(tallies, planted, tables | {"alerts": pl.concat(alerts.export(desk, True))})
        for method, tally in tallies.items():
            print(f"| {signal} | {method} | {tally} |", flush=True)


def _traffic(name: str, arguments: argparse.Namespace) -> tuple[str, pl.DataFrame, str]:
    """A public data set's model file and contacts, and when its last slice ends."""
    length, read = PUBLIC[name]
    contacts = read(arguments.data).with_columns(pl.col("a", "b").cast(pl.String))
    contacts = contacts if "channel" in contacts.columns else contacts.with_columns(channel=pl.lit("texts"))
    text = planting.model_file(arguments.model, length)
    calendar = parse_model(text).calendar
    last = calendar.slice_of(START + timedelta(seconds=contacts["seconds"].max()))
    return text, contacts, calendar.ends(last).isoformat()


def quiet(desk: Desk, arguments: argparse.Namespace, scratch: Path) -> None:
    print("| untouched traffic | suspect-slices | candidates | alerts on people | alerts on feeds |")
    for name in PUBLIC:
        text, contacts, until = _traffic(name, arguments)
        outcome = scored(desk, until, planting.write_traffic(scratch / name, text, contacts))
        kinds = pl.concat(alerts.export(desk, True))["kind"]
        figures = len(planting.people_in(contacts)) * outcome.after, len(pl.concat(exports.cells(desk, True)))
        print(
            f"| {name} | {figures[0]:,} | {figures[1]} | {(kinds != 'feed').sum()} | {(kinds == 'feed').sum()} |",
            flush=True,
        )


def dense(desk: Desk, arguments: argparse.Namespace, scratch: Path) -> None:
    """Everyone in the office is seen at a task every day. Each slice is an update of its own."""
    text, contacts, until = _traffic("workplace", arguments)
    model = parse_model(text)
    days = range(model.calendar.last_ended(until))
    observable = next(iter(model.tasks[planting.dangerous_tasks(model)[-1]].observables))
    seen = [(day * DAY, person, observable) for day in days for person in planting.people_in(contacts)]
    activities = planting.timed(pl.DataFrame(seen, ["seconds", "suspect", "observable"], orient="row"))
    traffic = planting.write_traffic(scratch / "office", text, contacts)
    scored(desk, START.isoformat(), traffic, planting.write(scratch / "evidence", {"activities": activities}))
    print("| slice | links among leads | candidates | cut short | search, s | whole update, s |")
    for day in days:
        outcome = runs.update(desk, model.calendar.ends(day + 1).isoformat())
        (run,) = runs.runs(desk, 1)
        (search,) = (step["seconds"] for step in runs.steps(desk, run.id) if step["job"] == "roster")
        links = len(desk.graph.row("candidates/links", slice=day + 1)["a"])
        figures = f"{day + 1} | {links} | {len(pl.concat(exports.cells(desk)))} | {'yes' if outcome.notices else 'no'}"
        print(f"| {figures} | {search:.2f} | {(run.ended - run.started).total_seconds():.2f} |", flush=True)


def main() -> None:
    parts = {"planted": planted_cells, "quiet": quiet, "dense": dense}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--signals", nargs="+", choices=planting.SIGNALS, default=list(planting.SIGNALS))
    parser.add_argument("--seeds", nargs="+", type=int, default=SEEDS)
    parser.add_argument("--model", type=Path, help="take the suspect model from this file, not the template")
    parser.add_argument("--fitted", action="store_true", help="score under a model fitted on the first nine days")
    arguments = parser.parse_args()
    # It empties its graph, so no setting may name another one.
    for name in [name for name in os.environ if name.startswith("FOREWARN_") and name not in HARMLESS]:
        del os.environ[name]
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch) / "home"
        try:
            desk = Desk.local(start(home, ["neo4j", "redis", "worker"]))
            for name in arguments.parts:
                parts[name](desk, arguments, Path(scratch))
        finally:
            services.down(home)


if __name__ == "__main__":
    main()
