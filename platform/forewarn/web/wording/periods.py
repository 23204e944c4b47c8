"""Slices as a reader knows them: weeks or days, by their dates."""

from datetime import datetime, timedelta

from forewarn.web.formats import count, dates, day, last_day, when
from forewarn.web.shell import model

_NAMES = {
    timedelta(hours=1): "hour",
    timedelta(days=1): "day",
    timedelta(weeks=1): "week",
    timedelta(weeks=2): "fortnight",
}


def unit() -> str:
    """What one slice is called. It is just a "period" to someone who may not read the model."""
    if not (current := model()):
        return "period"
    length = current.calendar.length
    other = f"{length.days}-day" if current.calendar.follows_clock_changes else f"{length // timedelta(hours=1)}-hour"
    return _NAMES.get(length, f"{other} period")


def periods(number: int) -> str:
    return count(number, unit())


def begins(number: int) -> str:
    if not (current := model()):
        return f"period {number}"
    return (day if current.calendar.follows_clock_changes else when)(current.calendar.begins(number))


def moment(text: str) -> datetime:
    """A time as an alert's evidence keeps it."""
    return datetime.fromisoformat(text)


def span(first: int, last: int) -> str:
    """The time that a run of slices covers."""
    if not (current := model()):
        return f"period {last}" if first == last else f"periods {first} to {last}"
    if first == last:
        return dates(last)
    ends = current.calendar.ends(last)
    return f"{begins(first)} to {last_day(ends) if current.calendar.follows_clock_changes else when(ends)}"


def during(first: int, last: int) -> str:
    """With its preposition: "in the week of 9 Mar 2026", "on 9 Mar 2026", "from 16 Feb 2026 to 15 Mar 2026"."""
    if first != last:
        return f"from {span(first, last)}"
    return f"on {begins(last)}" if unit() == "day" else f"in the {unit()} of {begins(last)}"
