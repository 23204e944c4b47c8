"""What years of history cost a reader: `python -m benchmarks.years [--scale 1]`.

Two homes hold the same people, one with 100 daily slices and one with 1,000. Each page is asked of both in turn. The
target is a ratio of at most 1.5. Scale 1 is 200 suspects, with as many ties and observations each as at full size.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import partial
from statistics import median

import click

from benchmarks.generator import Size
from benchmarks.pages import PAGES, Browser, subjects
from benchmarks.slices import Bench, bench
from forewarn.casework.facts import recording
from forewarn.casework.running import runs
from forewarn.casework.views import observations

SIZE = Size(days=1, chance=True).scaled(0.002)
SLICES = (100, 1000)
DECLARED_FOR = 60  # the latest slices, in which the cells are declared
LATE_BY = 10  # slices
WARMING = 2
TARGET = 1.5
MORE_PAGES = """
/suspects/{suspect}/what-if?without_observation={activity} /cells/{cell}/what-if?without_observation={activity}
/cells/{cell}/grounds /suspects/{suspect}/brief /model/health/forecasts /cells/{lifelong} /cells/{lifelong}/grounds
/cells/{lifelong}/key-members
""".split()  # noqa: SIM905


def prepare(case: Bench, slices: int) -> list[dict[str, str]]:
    """The subject of each round. The cell that is `lifelong` has been declared from slice 1 on."""
    case.observe(slices)
    case.update(slices - DECLARED_FOR)
    rounds = subjects(case, since=case.size.ends(case.slice))
    recording.set_cell(case.desk, "lifelong", [rounds[-1]["a"], rounds[-1]["b"], rounds[-2]["suspect"]])
    for about in rounds:
        seen = {"suspect": about["suspect"], "observable": next(iter(case.generator.model["observables"]))}
        recording.record(case.desk, "activities", seen | {"time": case.size.ends(slices - LATE_BY)})
        latest = observations.recent(case.desk, about["suspect"], contacts=False, size=1).items[0]
        about |= {"activity": str(latest.number), "lifelong": "lifelong"}
    case.update(DECLARED_FOR)
    return rounds


def late_record(case: Bench, about: dict[str, str], kind: str, turn: int) -> None:
    when = case.size.ends(case.slice - LATE_BY) + timedelta(minutes=turn + 1)
    contact = {"a": about["a"], "b": about["b"], "channel": "calls", "amount": 1}
    activity = {"suspect": about["suspect"], "observable": next(iter(case.generator.model["observables"]))}
    recording.record(case.desk, kind, (contact if kind == "contacts" else activity) | {"time": when})
    runs.update(case.desk, case.size.ends(case.slice))


def work(case: Bench, browser: Browser, about: dict[str, str], turn: int) -> Iterator[tuple[str, Callable[[], object]]]:
    for page in [*PAGES, *MORE_PAGES]:
        yield page, partial(browser.send, page.format(**about))
    for kind in ("contacts", "activities"):
        yield f"a late record of {kind}, with its update", partial(late_record, case, about, kind, turn)


def compare(cases: list[Bench], rounds: list[list[dict[str, str]]]) -> None:
    browsers = [Browser(case) for case in cases]
    times: dict[str, list[list[float]]] = defaultdict(list)
    for turn in range(-WARMING, len(rounds[0])):
        sides = [work(*each, own[turn], turn + WARMING) for *each, own in zip(cases, browsers, rounds, strict=True)]
        for (name, short), (_, long) in zip(*sides, strict=True):
            taken = [_milliseconds(short), _milliseconds(long)]
            times[name] += [taken] if turn >= 0 else []
    ratios = {name: median(long / short for short, long in turns) for name, turns in times.items()}
    for name in sorted(ratios, key=ratios.__getitem__, reverse=True):
        short, long = (median(side) for side in zip(*times[name], strict=True))
        busiest = times[name][0][1] / times[name][0][0]
        click.echo(
            f"  {name:62} {long:6.0f} ms against {short:5.0f}: {ratios[name]:.2f}; the busiest suspect {busiest:.1f}"
        )
    click.echo(f"{sum(ratio <= TARGET for ratio in ratios.values())} of {len(ratios)} are within {TARGET}.")


def _milliseconds(do: Callable[[], object]) -> float:
    began = time.perf_counter()
    do()
    return 1000 * (time.perf_counter() - began)


@click.command()
@click.option("--scale", default=1.0)
def main(scale: float) -> None:
    with bench(SIZE.scaled(scale)) as short, bench(SIZE.scaled(scale)) as long:
        compare([short, long], [prepare(*each) for each in zip((short, long), SLICES, strict=True)])


if __name__ == "__main__":
    main()
