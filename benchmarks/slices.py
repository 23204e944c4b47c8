"""What a slice costs, as ratios within one run: `python -m benchmarks.slices [--scale 0.1] [PART...]`.

It starts a home of its own, on loopback, and removes it afterwards. Scale 1 is 100,000 suspects, 1,000,000 ties
and 200,000 observations a slice.
"""

import os
import shutil
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import mkdtemp

import click
import psutil
import tomlkit

from benchmarks.commands import Spent, run_command
from benchmarks.floor import floor_seconds
from benchmarks.generator import Generator, Size
from forewarn.casework.access import Desk
from forewarn.casework.facts import imports
from forewarn.casework.modelling import versions
from forewarn.casework.running import runs
from forewarn.casework.running.migration import migrate
from forewarn.local import services
from forewarn.settings import Settings

WORKERS = 2
CLIENTS = WORKERS + 1  # the worker keeps a process spare for the schedule, and uses it when it is free
HABIT_SLICES = 11
SILENT_SLICES = 36  # by when a silent tie's mean is far inside the tolerance


class Bench:
    """One case in one home."""

    def __init__(self, desk: Desk, size: Size, folder: Path) -> None:
        self.desk, self.size, self.folder = desk, size, folder
        self.generator = Generator(size)
        self.slice = 0
        imports.import_path(desk, self.generator.write_population(folder / "population"))

    def observe(self, slices: int, live: float = 1.0) -> None:
        """Imports the observations of the next slices."""
        folder = self.generator.write_slices(self.folder / "slices", self.slice + 1, self.slice + slices, live)
        if self.size.chance:  # Under such a model, the same conduct in everyone would make them all leads.
            self.generator.write_habits(folder, self.slice + 1, self.slice + slices)
        imports.import_path(self.desk, folder)
        shutil.rmtree(folder)

    def update(self, slices: int = 1) -> float:
        self.slice += slices
        began = time.perf_counter()
        runs.update(self.desk, self.size.ends(self.slice))
        seconds = time.perf_counter() - began
        jobs: Counter[str] = Counter()
        for step in runs.steps(self.desk, runs.runs(self.desk, 1)[0].id):
            jobs[step["job"]] += step["seconds"]
        busy = ", ".join(f"{job} {spent:.1f}" for job, spent in jobs.items())
        click.echo(f"  to slice {self.slice}: {seconds:.2f} s (workers' seconds: {busy})", err=True)
        return seconds

    def against_floor(self, live: float) -> tuple[float, float]:
        """Medians of three, taken in turn so that both meet the same machine."""
        self.observe(4, live)
        self.update()
        pairs = [
            (self.update(), floor_seconds(self.desk.settings, self.size.suspects, self.size.ties, CLIENTS))
            for _ in range(3)
        ]
        return median(ours for ours, _ in pairs), median(floor for _, floor in pairs)

    def command(self, *arguments: object) -> Spent:
        return run_command(self.desk.settings.home, *arguments)

    def worker_megabytes(self) -> float:
        """The highest peak of resident memory among the worker's processes."""
        worker = psutil.Process(services.status(self.desk.settings)["worker"].pid)
        lines = [Path(f"/proc/{each.pid}/status").read_text() for each in [worker, *worker.children(recursive=True)]]
        return max(int(text.split("VmHWM:")[1].split()[0]) for text in lines) / 1024


@contextmanager
def bench(size: Size) -> Iterator[Bench]:
    for name in [name for name in os.environ if name.endswith(("_URI", "_URL")) and name.startswith("FOREWARN_")]:
        del os.environ[name]  # it could name a database that this did not start
    folder = Path(mkdtemp(prefix="forewarn-benchmark-"))
    try:
        settings = services.up(Settings(folder / "home", {"FOREWARN_WORKERS": str(WORKERS)}))
        migrate(settings)
        yield Bench(Desk.local(settings), size, folder)
    finally:
        services.down(folder / "home")
        shutil.rmtree(folder)


def report(what: str, ours: float, against: float, target: float) -> None:
    click.echo(f"{what}: {ours:.2f} s / {against:.2f} s = {ours / against:.2f} (target: at most {target:.2g})")


def live_then_silent(case: Bench) -> None:
    case.update()
    report("a whole slice, every tie live, against the floor", *case.against_floor(live=1), 1.8)
    case.update(SILENT_SLICES - 2)
    case.observe(2, live=0.1)
    case.update(2)
    report("a whole slice, 90% of ties long silent, against the floor", *case.against_floor(live=0.1), 0.6)
    click.echo(f"a worker's peak memory: {case.worker_megabytes():.0f} MB (target: under 500)")


def whole_slice(size: Size) -> None:
    with bench(size) as case:
        live_then_silent(case)


def live_slice(size: Size) -> None:
    """At a fifth of the size, where what any update costs weighs more."""
    with bench(size.scaled(0.2)) as case:
        case.update()
        case.against_floor(live=1)  # Java has yet to compile Neo4j
        report("a slice at a fifth of the size, against the floor", *case.against_floor(live=1), 2)
        turns = [
            (case.command("update", "--until", case.size.ends(case.slice)), case.command("status")) for _ in range(7)
        ]
        idle, status = (median(spent.seconds for spent in side) for side in zip(*turns, strict=True))
        report("an update with nothing to do, against status", idle, status, 1.5)


def long_history(size: Size) -> None:
    """At a twentieth of the size, since 200 slices of observations must first be imported."""
    with bench(size.scaled(0.05)) as case:

        def singles(count: int) -> list[float]:
            case.observe(count)
            return [case.update() for _ in range(count)]

        def catch_up(count: int) -> float:
            case.observe(count)
            return case.update(count)

        singles(17)
        early = median(singles(5))
        one_by_one = sum(singles(50))
        report("catching up 50 slices, against 50 single ones", catch_up(50), one_by_one, 1 / 3)
        catch_up(75)
        report("slice 200, against slice 20", median(singles(5)), early, 1.2)


def with_chance(size: Size) -> None:
    """Slices of people with habits, under the paper's method and then with own baselines and the chance."""
    with bench(size) as case:
        imports.import_path(case.desk, case.generator.write_habits(case.folder / "habits", 1, HABIT_SLICES))
        case.update(HABIT_SLICES - 6)
        case.observe(3)
        plain = median(case.update() for _ in range(3))
        versions.set_model(case.desk, tomlkit.dumps(case.generator.model | case.generator.methods), "model.toml")
        case.update(0)
        case.observe(3)
        report("a slice with the chance, against one without", median(case.update() for _ in range(3)), plain, 1.25)


PARTS = {"whole": whole_slice, "fifth": live_slice, "history": long_history, "chance": with_chance}


@click.command()
@click.option("--scale", default=1.0)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(scale: float, parts: tuple[str, ...]) -> None:
    for part in parts or PARTS:
        PARTS[part](Size().scaled(scale))


if __name__ == "__main__":
    main()
