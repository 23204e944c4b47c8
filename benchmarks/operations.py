"""What operations cost a reader: `python -m benchmarks.operations [--scale 0.1]`.

An analyst with one of 200 operations and an analyst with all of them ask for the same pages in turn, about the same
suspects. The target is a ratio of at most 1.5.
"""

import random
import time
from collections import defaultdict
from statistics import median

import click

from benchmarks.generator import Size
from benchmarks.pages import PAGES, Browser
from benchmarks.slices import Bench, bench
from forewarn.casework.access import Actor, Desk, Role
from forewarn.casework.facts import recording
from forewarn.casework.views import ties

SIZE = Size(suspects=100_000, ties=300_000, observations=50_000, operations=200)
SLICES = 3
ROUNDS, WARMING = 9, 3
OWN = "op0"
TARGET = 1.5


def subjects(case: Bench) -> list[dict[str, str]]:
    """Suspects of one operation, each with their strongest tie in it and a cell. Other operations get cells too."""
    own, ids = (
        Desk(Actor("own", frozenset({Role.VIEWER}), "cli", frozenset({OWN})), case.desk.settings),
        case.generator.ids,
    )
    step, found, rows = case.size.operations, [], []
    candidates = ids[::step].to_list()
    for suspect in random.Random(1).sample(candidates, len(candidates)):
        if len(found) < ROUNDS and (strongest := ties.of_suspect(own, suspect, size=3).items):
            rows += [{"cell": f"c{suspect}", "suspect": end} for tie in strongest for end in (tie.a, tie.b)]
            found.append({"suspect": suspect, "cell": f"c{suspect}", "a": strongest[0].a, "b": strongest[0].b})
    rows += [
        {"cell": f"op{operation}-{cell}", "suspect": ids[operation + step * (3 * cell + member)]}
        for operation in range(1, step)
        for cell in range(min(ROUNDS, len(candidates) // 3))
        for member in range(3)
    ]
    recording.record(case.desk, "cells", rows)
    return found


def run(case: Bench) -> None:
    case.observe(SLICES)
    case.update(SLICES - 1)
    rounds = subjects(case)
    case.update()
    readers = {operation: Browser(case, ["analyst"], operation) for operation in (OWN, "*")}
    pages = [page for page in [*PAGES, "/operations", "/questions", "/crossings"] if page != "/audit"]
    times: dict[str, dict[str, list[float]]] = {reader: defaultdict(list) for reader in readers}
    for number, about in enumerate(rounds[:WARMING] + rounds):
        for page in pages:
            for reader in sorted(readers, reverse=number % 2 == 1):
                began = time.perf_counter()
                readers[reader].send(page.format(**about))
                if number >= WARMING:
                    times[reader][page].append(1000 * (time.perf_counter() - began))
    medians = {page: (median(times[OWN][page]), median(times["*"][page])) for page in pages}
    for page, (one, every) in sorted(medians.items(), key=lambda item: item[1][1] / item[1][0]):
        click.echo(f"  {page:42} {one:6.0f} ms against {every:6.0f} ms: {one / every:.2f}")
    one, every = map(sum, zip(*medians.values(), strict=True))
    within = sum(own <= TARGET * whole for own, whole in medians.values())
    click.echo(f"All pages together: {one / every:.2f}. {within} of {len(pages)} are within {TARGET}.")


@click.command()
@click.option("--scale", default=1.0)
def main(scale: float) -> None:
    with bench(SIZE.scaled(scale)) as case:
        run(case)


if __name__ == "__main__":
    main()
