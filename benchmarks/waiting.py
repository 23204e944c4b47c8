"""How soon a change is acknowledged while the machine works: `python -m benchmarks.waiting [--scale 0.2]`.

It records a fact on the page and with the command, and decides an alert: when idle, during an import, and during an
update. The target is at most three times the idle time.
"""

import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from itertools import count
from statistics import median

import click

from benchmarks.generator import Size
from benchmarks.pages import Browser
from benchmarks.slices import Bench, bench, report
from forewarn.casework.analysis import queries
from forewarn.casework.waiting import queue
from forewarn.engine.jobs.alerts import raise_file_alert
from forewarn.graph.lease import busy_with

SLICES = 6  # that are imported, and then scored, at once
ROUNDS = 8
TARGET = 3


class Analyst:
    def __init__(self, case: Bench) -> None:
        self._case, self._browser, self._minutes = case, Browser(case), count(1)
        self._alert = raise_file_alert(case.desk.graph, "benchmark.csv", "An alert to decide on.")
        self.recorded = 0

    def measure(self, going: Callable[[], bool]) -> dict[str, list[float]]:
        times = defaultdict(list)
        deeds = {"a fact on the page": self._on_page, "a decision": self._decide, "a fact by command": self._by_command}
        for name, do in list(deeds.items()) * ROUNDS:
            if going():
                began = time.perf_counter()
                do()
                times[name].append(time.perf_counter() - began)
        return times

    def _fact(self) -> dict[str, str]:
        case, self.recorded = self._case, self.recorded + 1
        when = case.size.ends(1) + timedelta(minutes=next(self._minutes))
        observable = next(iter(case.generator.model["observables"]))
        return {"suspect": case.generator.ids[0], "observable": observable, "time": when.isoformat(), "source": "desk"}

    def _on_page(self) -> None:
        self._browser.send("/record/activities", self._fact())

    def _by_command(self) -> None:
        self._case.command("record", "activities", *(f"{name}={value}" for name, value in self._fact().items()))

    def _decide(self) -> None:
        self._browser.send(f"/alerts/{self._alert}", {"status": "confirmed", "reason": "A benchmark."})


def during(case: Bench, analyst: Analyst, *command: object) -> dict[str, list[float]]:
    with ThreadPoolExecutor() as pool:
        running = pool.submit(case.command, *command)
        while not (running.done() or busy_with(case.desk.graph)):
            time.sleep(0.1)
        times = analyst.measure(lambda: not running.done())
        running.result()
    deadline = time.monotonic() + 120
    while queue.any_waiting(case.desk.graph) and time.monotonic() < deadline:
        time.sleep(0.1)
    return times


def run(case: Bench) -> None:
    analyst = Analyst(case)
    analyst.measure(lambda: True)  # plans the queries and compiles the templates
    idle = analyst.measure(lambda: True)
    folder = case.generator.write_slices(case.folder / "feed", case.slice + 1, case.slice + SLICES)
    case.slice += SLICES
    for command in (("import", folder), ("update", "--until", case.size.ends(case.slice))):
        for name, times in during(case, analyst, *command).items():
            what = f"{name} during an {command[0]} ({len(times)} times, the slowest {max(times):.2f} s)"
            report(what, median(times), median(idle[name]), TARGET)
    stored = queries.run_query(case.desk, "MATCH (seen:Activity {source: 'desk'}) RETURN count(seen)").rows[0][0]
    click.echo(f"{stored} of the {analyst.recorded} facts are stored.")


@click.command()
@click.option("--scale", default=0.2)
def main(scale: float) -> None:
    with bench(Size().scaled(scale)) as case:
        case.update()
        run(case)


if __name__ == "__main__":
    main()
