"""Turns the recommended methods on in an older model file. Its comments, order and numbers stay."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import tomlkit

from forewarn.model.spec.alerts import CHANCE_RULES
from forewarn.model.spec.chance import baseline_keys, contact_keys
from forewarn.model.spec.converting import template
from forewarn.model.spec.model import Model
from forewarn.model.spec.parse import parse_model

# An observable with a larger mean than this is taken for a measured amount, and no count of events.
_MOST_EVENTS = 20


@dataclass(frozen=True)
class Method:
    """One step of an upgrade."""

    gives: str  # what a user gains by it, to follow "It turns on"
    is_on: Callable[[Model], bool]
    turn_on: Callable[[str, Model], str]  # from the file's text, and the model that it is, to the new text


def template_section(title: str) -> str:
    """The part of the template from the ruled heading that starts with `title` to the next."""
    (section,) = (part for part in re.split(r"(?m)^(?=# ---- )", template()) if part.startswith(f"# ---- {title}"))
    return section


def appended(text: str, section: str) -> str:
    return f"{text.rstrip()}\n\n{section.strip()}\n"


def _with_baselines(text: str, model: Model) -> str:
    """The file's tasks say how much more is seen of someone who is at one: twice the midpoint, in deviations."""
    file = tomlkit.parse(text)
    tables: Any = file
    for name, observable in model.observables.items():
        if not 0 < observable.mean <= _MOST_EVENTS:
            tables["observables"][name]["counts"] = False
    usual = baseline_keys(model.calendar.length)
    for name, task in model.tasks.items():
        rate = 2 * task.midpoint * sum(model.observables[one].deviation for one in task.observables)
        if 2 * usual["rate"] < rate <= _MOST_EVENTS:
            tables["tasks"][name]["rate"] = round(rate, 2)
    section = _section_with("Own baselines", "baselines", **usual)
    return appended(tomlkit.dumps(file), section)


def _with_chance(text: str, model: Model) -> str:
    file = tomlkit.parse(text)
    rules: Any = file.get("alerts", {})
    # Levels that were chosen for phi1 or a threat would be wrong for a chance, so such a rule goes on as it was.
    for name in CHANCE_RULES.keys() & rules.keys():
        if rules[name].keys() - {"watch", "enabled"}:
            rules[name]["watch"] = model.alerts[name].watch
            rules[f"{name}_by_chance"] = CHANCE_RULES[name]
    section = _section_with("The chance", "chance", **contact_keys(model.calendar.length))
    return appended(tomlkit.dumps(file), section)


def _section_with(title: str, table: str, **values: Any) -> str:
    section: Any = tomlkit.parse(template_section(title))
    for key, value in values.items():
        if isinstance(value, dict):
            section[table][key].update(value)
        else:
            section[table][key] = value
    return tomlkit.dumps(section)


METHODS = [
    Method(
        "graded reports, with each event counted once",
        lambda model: model.grades is not None,
        lambda text, _: appended(text, template_section("Reports")),
    ),
    Method("each person's own baseline", lambda model: model.baselines is not None, _with_baselines),
    Method("a chance for each cell", lambda model: model.chance is not None, _with_chance),
    Method(
        "dismissals that hold until the evidence has grown",
        lambda model: model.dismissals is not None,
        lambda text, _: appended(text, template_section("Dismissals")),
    ),
    Method(
        "warnings of small feeds that stop",
        lambda model: model.feeds is not None,
        lambda text, _: appended(text, template_section("Feeds")),
    ),
]


def lacking(model: Model) -> list[Method]:
    return [method for method in METHODS if not method.is_on(model)]


def upgraded(text: str, name: str = "model.toml") -> str:
    """A file that lacks nothing comes back as it is. `name` is what error messages call it."""
    model = parse_model(text, name)
    for method in lacking(model):
        text = method.turn_on(text.removeprefix("\ufeff").replace("\r\n", "\n"), model)
        model = parse_model(text, name)
    return text
