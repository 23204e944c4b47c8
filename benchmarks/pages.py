"""How long each page, panel and shipped query takes over HTTP: `python -m benchmarks.pages [--scale 0.1]`.

The target is 95% within 175 ms when idle, and within 1 s during an update. Suspects are drawn at random, but for
the one with most ties and the one with the highest threat.
"""

import random
import re
import secrets
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from statistics import median, quantiles
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import click

from benchmarks.generator import Size
from benchmarks.slices import Bench, bench, live_then_silent
from forewarn.casework.admin import users
from forewarn.casework.analysis import queries
from forewarn.casework.facts import recording
from forewarn.casework.views import suspects, ties

SLICES = 6
YEAR, LATEST = 52, 2  # slices in all, and the last of them, which have contacts on every tie again
ROUNDS = 10
PAGES = """
/ /alerts /cells /suspects /suspects?page=20 /suspects?everyone=1 /priorities /priorities/hidden-ties /reviews /imports
/model /model/channels /runs/latest /audit /search?q={suspect} /search?q=invented /network.json?around={suspect}
/network.json?around={suspect}&past=1 /suspects/{suspect} /suspects/{suspect}/why /suspects/{suspect}/outlook
/suspects/{suspect}/timeline /suspects/{suspect}/observations /suspects/{suspect}/ties /tie?a={a}&b={b}
/tie/why?a={a}&b={b} /cells/{cell} /cells/{cell}/why /cells/{cell}/tasks /cells/{cell}/key-members
/cells/{cell}/what-if?member={a} /cells/{cell}/brief
""".split()  # noqa: SIM905
BUSIEST = "MATCH (s:Suspect) RETURN s.id ORDER BY COUNT { (s)-[:TIE]-() } DESC LIMIT 1"


class Browser:
    def __init__(
        self, case: Bench, roles: Sequence[str] = ("supervisor", "auditor", "cypher"), operation: str = "*"
    ) -> None:
        self._home, self._open = (
            case.desk.settings.require("URL"),
            build_opener(ProxyHandler({}), HTTPCookieProcessor()),
        )
        name, password = secrets.token_hex(4), secrets.token_urlsafe()
        users.add_user(case.desk, name, password, roles, [operation])
        self._token = re.findall(r'name="csrf_token" value="(.*?)"', self.send("/login"))[0]
        self.send("/login", {"username": name, "password": password})

    def send(self, address: str, form: dict[str, str] | None = None) -> str:
        body = urlencode(form | {"csrf_token": self._token}).encode() if form else None
        with self._open.open(self._home + address, body) as answer:
            return answer.read().decode()


def subjects(case: Bench, since: datetime | None = None) -> list[dict[str, str]]:
    """A suspect for each round, with their strongest tie and a cell declared around them."""
    chosen = [queries.run_query(case.desk, BUSIEST).rows[0][0], suspects.ranked(case.desk).items[0].id]
    found = []
    for suspect in chosen + random.Random(1).sample(case.generator.ids.to_list(), ROUNDS - len(chosen)):
        strongest = ties.of_suspect(case.desk, suspect, size=3).items
        members = sorted({end for tie in strongest for end in (tie.a, tie.b)})
        recording.record(
            case.desk, "cells", [{"cell": f"c{suspect}", "suspect": one, "from": since} for one in members]
        )
        ends = {"a": strongest[0].a, "b": strongest[0].b, "from": suspect, "to": chosen[0]}
        found.append({"suspect": suspect, "cell": f"c{suspect}", **ends})
    return found


def requests(case: Bench, about: dict[str, str]) -> Iterator[tuple[str, str, dict[str, str] | None]]:
    for page in PAGES:
        yield page, page.format(**about), None
    for query in queries.list_queries(case.desk):
        given = {f"${each.name}": about[each.name] for each in query.parameters if each.required}
        yield query.name, "/query", {"text": query.name, **given}


def measure(case: Bench, browser: Browser, rounds: list[dict[str, str]], going: Callable[[], bool]) -> dict:
    times = defaultdict(list)
    for about in rounds:
        for name, address, form in requests(case, about):
            if not going():
                return times
            began = time.perf_counter()
            try:
                browser.send(address, form)
            except HTTPError as error:
                click.echo(f"  {name} answered {error.code}", err=True)
            times[name].append(1000 * (time.perf_counter() - began))
    return times


def report(title: str, times: dict[str, list[float]], target: int) -> None:
    every = [taken for each in times.values() for taken in each]
    within = sum(taken <= target for taken in every) / len(every)
    click.echo(
        f"{title}: {within:.0%} of {len(every)} within {target} ms; 95% within {quantiles(every, n=20)[-1]:.0f} ms"
    )
    for name, each in sorted(times.items(), key=lambda item: -median(item[1])):
        click.echo(f"  {name:42} median {median(each):6.0f} ms, slowest {max(each):6.0f} ms")


def run(case: Bench, slices: int) -> None:
    case.observe(slices + 1)
    case.update(slices - 1)
    rounds, browser = subjects(case), Browser(case)
    case.update()
    measure(case, browser, rounds[-2:], lambda: True)  # plans the queries and compiles the templates
    report("idle", measure(case, browser, rounds, lambda: True), 175)
    with ThreadPoolExecutor() as pool:
        update = pool.submit(case.update)
        report("during an update", measure(case, browser, rounds[::-1] * 100, lambda: not update.done()), 1000)
        update.result()


@click.command()
@click.option("--scale", default=1.0)
@click.option(
    "--year", is_flag=True, help="Run `slices whole` first, and go on in its home to a year of weekly slices."
)
def main(scale: float, year: bool) -> None:
    with bench(Size().scaled(scale)) as case:
        if year:
            live_then_silent(case)
            case.update(YEAR - LATEST - case.slice)
        run(case, LATEST if year else SLICES)


if __name__ == "__main__":
    main()
