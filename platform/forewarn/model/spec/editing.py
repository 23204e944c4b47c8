"""Changes parts of a model file, as the forms do. Its comments stay, and so does the spelling of every other number."""

import math
from collections.abc import Iterable, Mapping, MutableMapping
from datetime import timedelta
from typing import Any

import tomlkit
from tomlkit.items import Item, Table, Whitespace

from forewarn.model.spec.parse import parse_model

Place = tuple[str, ...]
Change = tuple[Place, Any]  # a value of None removes the key
Keys = Mapping[str, Any]

DIGITS = 5
# The template's deviation of a week's total, for a new observable.
_WEEKLY_DEVIATION = 0.4


def edited(text: str, changes: Iterable[Change]) -> str:
    """The result is not checked."""
    file = tomlkit.parse(text.removeprefix("\ufeff"))
    for (*tables, key), value in changes:
        table: MutableMapping[str, Any] = file
        for depth, name in enumerate(tables):
            if name not in table:
                _put(table, name, tomlkit.inline_table() if depth else tomlkit.table())
            table = table[name]
        if value is not None:
            _put(table, key, _rounded(value))
        elif key in table:
            _remove(table, key)
    return tomlkit.dumps(file)


def with_channels(text: str, wanted: Mapping[str, Keys]) -> str:
    """Only the channels named, each with these of its keys."""
    return edited(text, _to_match(("channels",), parse_model(text).model_dump()["channels"], wanted))


def with_observables(text: str, wanted: Mapping[str, Keys], signs: Mapping[str, str]) -> str:
    """Only the observables named. `signs` gives some of them one task, in place of the tasks that read them now."""
    model = parse_model(text)
    least = _WEEKLY_DEVIATION * math.sqrt(model.calendar.length / timedelta(weeks=1))
    complete = {
        name: keys if name in model.observables else {**keys, "deviation": max(math.sqrt(keys["mean"]), least)}
        for name, keys in wanted.items()
    }
    changes = _to_match(("observables",), model.model_dump()["observables"], complete)
    for name, task in model.tasks.items():
        kept = {one: weight for one, weight in task.observables.items() if one in wanted and one not in signs}
        added = {one: task.observables.get(one, 1) for one, sign_of in signs.items() if sign_of == name}
        changes += _to_match(("tasks", name, "observables"), task.observables, kept | added)
    return edited(text, changes)


def with_grades(text: str, tables: list[str], ungraded: float, weights: Mapping[str, float]) -> str:
    grades = parse_model(text).grades
    now = grades.model_dump() if grades else {}
    changes = _differing(("grades",), now, {"tables": tables, "ungraded": ungraded})
    return edited(text, changes + _to_match(("grades", "weights"), now.get("weights", {}), weights))


def with_alerts(text: str, wanted: Mapping[str, Keys]) -> str:
    return edited(text, _differing(("alerts",), parse_model(text).model_dump()["alerts"], wanted))


def _to_match(place: Place, now: Keys, wanted: Keys) -> list[Change]:
    return _differing(place, now, wanted) + [((*place, name), None) for name in now if name not in wanted]


def _differing(place: Place, now: Keys, wanted: Keys) -> list[Change]:
    """A form shows a rounded number, and sending that back changes nothing."""
    changes: list[Change] = []
    for key, value in wanted.items():
        old = now.get(key)
        if isinstance(value, Mapping) and old is not None:
            changes += _differing((*place, key), old, value)
        elif isinstance(value, float) and isinstance(old, float):
            changes += [] if math.isclose(value, old, rel_tol=1e-3) else [((*place, key), value)]
        elif value != old:
            changes.append(((*place, key), value))
    return changes


def _rounded(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _rounded(part) for key, part in value.items() if part is not None}
    return float(f"{value:.{DIGITS}g}") if isinstance(value, float) else value


def _put(table: MutableMapping[str, Any], key: str, value: Any) -> None:
    # A new entry is laid out as its neighbours are: under a heading of its own, or on one line.
    if type(value) is dict and not any(isinstance(other, Table) for other in table.values()):
        keys, value = value, tomlkit.inline_table()
        value.update(keys)
    if key in table or not isinstance(table, Table):
        table[key] = value
    else:
        following = _take_what_follows(table)
        table[key] = value
        _last_lines(table).extend(following)


def _remove(table: MutableMapping[str, Any], key: str) -> None:
    if not (isinstance(table, Table) and isinstance(table[key], Table)):
        del table[key]
        return
    lines, following = table.value.body, _take_what_follows(table[key])
    place = next(place for place, (name, _) in enumerate(lines) if name == key)
    del table[key]
    lines[place] = None, Whitespace("".join(item.as_string() for _, item in following).lstrip("\r\n"))


def _take_what_follows(table: Table) -> list[tuple[Any, Item]]:
    """To tomlkit, the comments that introduce the next table are the end of this one. A blank line parts them here."""
    lines = _last_lines(table)
    after_keys = max((place + 1 for place, (key, _) in enumerate(lines) if key), default=0)
    blank = next((place for place in range(after_keys, len(lines)) if isinstance(lines[place][1], Whitespace)), None)
    if blank is None:
        return []
    following = lines[blank:]
    del lines[blank:]
    return following


def _last_lines(table: Table) -> list[tuple[Any, Item]]:
    lines = table.value.body
    return _last_lines(last) if lines and isinstance(last := lines[-1][1], Table) else lines
