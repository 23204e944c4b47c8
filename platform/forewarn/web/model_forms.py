"""From what was typed in one of the model's forms to the text of a model file. The file stays the truth."""

import math
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from typing import Any

from forewarn.errors import InputError
from forewarn.model.spec import Model, editing, parse_model
from forewarn.model.spec.converting import with_time
from forewarn.model.spec.grades import READY

Form = Mapping[str, str]

YEAR = timedelta(days=365.25)
NEW_EFFICIENCY = 0.8


def proposed(part: str, text: str, form: Form) -> str:
    for change in PARTS[part]:
        text = change(text, form)
    return text


def per_year(model: Model, mean: float) -> float:
    return mean * (YEAR / model.calendar.length)


def _calendar(text: str, form: Form) -> str:
    try:
        start = date.fromisoformat(form.get("start", ""))
    except ValueError:
        raise InputError("Give the first day, as a date.") from None
    # A start at some hour of that day stays as it is.
    moved = start != parse_model(text).calendar.start.date()
    return with_time(text, form.get("slice", ""), start if moved else None, form.get("zone", "").strip())


def _channels(text: str, form: Form) -> str:
    known, wanted = parse_model(text).channels, {}
    for name, row in _rows(form, "channel", known).items():
        keys: dict[str, Any] = {} if name in known else {"efficiency": NEW_EFFICIENCY, "summary": "count"}
        keys |= {key: row[key] for key in ("summary", "monitored") if key in row} | {"unit": row.get("unit") or None}
        if "efficiency" in row:
            keys["efficiency"] = _share(row["efficiency"], f"The share of {name} that is seen", least=0.1)
        wanted[name] = keys
    return editing.with_channels(text, wanted)


def _observables(text: str, form: Form) -> str:
    model, wanted, signs = parse_model(text), {}, {}
    for name, row in _rows(form, "observable", model.observables).items():
        if row.get("task") in model.tasks:
            signs[name] = row["task"]
        elif name not in model.observables:
            raise InputError(f"Choose what “{name}” is a sign of. Otherwise its reports would move nothing.")
        keys: dict[str, Any] = {"monitored": row["monitored"]} if "monitored" in row else {}
        if "yearly" in row or name not in model.observables:
            keys["mean"] = _number(row.get("yearly", "1"), f"The usual number of “{name}”") / per_year(model, 1)
            if keys["mean"] <= 0 and model.baselines:
                raise InputError(f"Give “{name}” a usual number above 0. For something very rare, give 0.1 a year.")
        wanted[name] = keys
    return editing.with_observables(text, wanted, signs)


def _grades(text: str, form: Form) -> str:
    grades = parse_model(text).grades
    rows = _rows(form, "grade", grades.weights if grades else {}, space=" ")
    weights = {grade: _share(row.get("weight", ""), f"What {grade} counts for") for grade, row in rows.items()}
    ungraded = _share(form.get("ungraded", ""), "What a report with no grade counts for")
    return editing.with_grades(text, [name for name in READY if f"table.{name}" in form], ungraded, weights)


def _alerts(text: str, form: Form) -> str:
    wanted = {}
    for place, name in enumerate(parse_model(text).alerts):
        row, what = _row(form, "alert", place), f"The level of the rule “{name}”"
        wanted[name] = (
            {"enabled": "keep" in row}
            | {key: _share(row[key], what, least=0.1) for key in ("above", "rise") if key in row}
            | {key: _number(row[key], what, least) for key, least in (("factor", 1), ("usual", 0.01)) if key in row}
        )
    return editing.with_alerts(text, wanted)


def _row(form: Form, kind: str, place: int) -> dict[str, str]:
    prefix = f"{kind}.{place}."
    return {key.removeprefix(prefix): value.strip() for key, value in form.items() if key.startswith(prefix)}


def _rows(form: Form, kind: str, known: Mapping[str, Any], space: str = "_") -> dict[str, dict[str, str]]:
    """By name: those of the file that are still ticked, and then the new ones that have been given a name."""
    rows = {name: row for place, name in enumerate(known) if "keep" in (row := _row(form, kind, place))}
    place = len(known)
    while row := _row(form, kind, place):
        if name := space.join(row.get("name", "").split()):
            if name.casefold() in {other.casefold() for other in (*known, *rows)}:
                raise InputError(f"“{row['name']}” is in the list already. Use that line, or choose another name.")
            rows[name] = row
        place += 1
    return rows


def _number(text: str, what: str, least: float = 0, most: float = math.inf) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not (math.isfinite(value) and least <= value <= most):
        limit = f"from {least:g} to {most:g}" if math.isfinite(most) else f"of {least:g} or more"
        raise InputError(f"{what} must be a number {limit}.")
    return value


def _share(percent: str, what: str, least: float = 0) -> float:
    return _number(percent, what, least, 100) / 100


# The calendar comes last, since it converts the numbers that the others have set.
PARTS: dict[str, list[Callable[[str, Form], str]]] = {
    "setup": [_channels, _observables, _calendar],
    "calendar": [_calendar],
    "channels": [_channels],
    "observables": [_observables],
    "grades": [_grades],
    "alerts": [_alerts],
}
