"""How numbers and times read on a page. No probability is ever rounded to certainty."""

import math
from bisect import bisect
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, date, datetime, timedelta

from flask import Flask

from forewarn.casework.views.published import Person
from forewarn.web.digest import digest
from forewarn.web.shell import model

NONE = "\N{EN DASH}"
# Where the shade of a threat or an indicator changes. The number always stands beside it.
LEVELS = (0.1, 0.25, 0.5, 0.75)
SPARK = (84, 22)
_UNITS = {"week": 604800, "day": 86400, "hour": 3600, "minute": 60}


MEASURES = {
    "m1": ("Collective progress", "the threat that the members' combined activities suggest"),
    "m2": ("Individual threat", "the members' own threats, multiplied"),
    "m3": ("Pairwise cohesion", "the chance that all their ties are active"),
    "m4": ("Density", "the share of their pairs that have a tie"),
    "m5": ("Size", "how near the cell is to the ideal size"),
}


def install(app: Flask) -> None:
    app.jinja_env.globals["MEASURES"] = MEASURES
    numbers = (percent, score, figure, signed, count, level, spark)
    times = (day, last_day, when, dates, duration, typed_duration)
    for each in (*numbers, *times, words, plain, known, digest):
        app.add_template_filter(each)


def percent(p: float | None) -> str:
    if p is None:
        return NONE
    return "<1%" if p < 0.01 else ">99%" if p > 0.99 else f"{p:.0%}"


def score(value: float | None) -> str:
    """A cell's measure or indicator. Some are probabilities, so none is shown as 0.00 or 1.00."""
    if value is None:
        return NONE
    return "<0.01" if value < 0.005 else ">0.99" if value >= 0.995 else f"{value:.2f}"


def figure(value: float | None) -> str:
    """Three significant digits, and no exponent."""
    if value is None or not math.isfinite(value):
        return NONE
    if 0 < abs(value) < 0.001:
        return "<0.001" if value > 0 else ">-0.001"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 3):.3g}"


def signed(value: float) -> str:
    return f"{value:+.2f}".replace("-", "\N{MINUS SIGN}") if round(value, 2) else "0.00"


def count(number: int, noun: str = "", plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 or not noun else plural or noun + 's'}".strip()


def level(p: float | None) -> int:
    return bisect(LEVELS, p or 0)


def words(name: str) -> str:
    return name.replace("_", " ")


def plain(value: object) -> str:
    """Any value that a query or a file can hold."""
    match value:
        case None:
            return ""
        case float():
            return f"{value:.6g}" if abs(value) < 1e5 else f"{value:.2f}"
        case list():
            return ", ".join(map(plain, value))
        case dict():
            return "{" + ", ".join(f"{key}: {plain(item)}" for key, item in value.items() if key != "belief") + "}"
    return str(value)


def known(ids: Iterable[str], people: Mapping[str, Person]) -> list[Person]:
    """Those of the people who may be shown."""
    return [people[each] for each in ids if each in people]


def day(time: date | None) -> str:
    if time is None:
        return NONE
    local = _local(time) if isinstance(time, datetime) else time
    return f"{local.day} {local:%b %Y}"


def last_day(end: datetime | None) -> str:
    """The last day of a period whose end is exclusive."""
    return day(end and end - timedelta(milliseconds=1))


def when(time: datetime | None) -> str:
    """In the model's zone; in UTC, and saying so, for those who cannot read the model."""
    return f"{day(time)}, {_local(time):%H:%M}{'' if model() else ' UTC'}" if time else NONE


def dates(number: int) -> str:
    """The time that a slice covers."""
    if not (current := model()):
        return ""
    begins, ends = current.calendar.begins(number), current.calendar.ends(number)
    if not current.calendar.follows_clock_changes:
        return f"{when(begins)} to {ends:%H:%M}"
    first, last = day(begins).split(), last_day(ends).split()
    while first and first[-1] == last[len(first) - 1]:
        first.pop()
    return f"{' '.join(first)} to {' '.join(last)}" if first else " ".join(last)


def duration(length: timedelta) -> str:
    seconds = length.total_seconds()
    for unit, size in _UNITS.items():
        if seconds >= size and (seconds % size == 0 or (unit == "minute" and seconds > 120)):
            return count(round(seconds / size), unit)
    return f"{seconds:.{int(seconds < 10)}f} s"


def typed_duration(length: timedelta) -> str:
    """As a form takes it: 90m, 2h."""
    seconds = int(length.total_seconds())
    exact = (f"{seconds // size}{unit[0]}" for unit, size in _UNITS.items() if seconds % size == 0)
    return next(exact, f"{seconds}s") if seconds else "0"


def spark(values: Sequence[float | None]) -> dict[str, str]:
    """A trend's SVG paths, on a fixed scale from 0 to 1. The line breaks where a value is missing."""
    (width, height), line, dot, pen = SPARK, "", "", "M"
    for place, value in enumerate(values):
        if value is None:
            pen = "M"
            continue
        x = width - 3 - (width - 6) * (len(values) - 1 - place) / max(len(values) - 1, 1)
        point = f"{x:.1f} {height - 3 - (height - 6) * value:.1f}"
        line, dot, pen = f"{line}{pen}{point}", f"M{point}h0", "L"
    return {"line": line, "dot": dot}


def _local(time: datetime) -> datetime:
    # 9999-12-31 is a common way to write "never", and cannot move to a zone further east.
    current = model()
    return time.astimezone(current.calendar.zone if current and time.year < 9999 else UTC)
