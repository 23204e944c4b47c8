"""Turns the recommended methods on in an older model file. Its comments, order and numbers stay."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files

from forewarn.model.spec.model import Model
from forewarn.model.spec.parse import parse_model


@dataclass(frozen=True)
class Method:
    """One step of an upgrade."""

    gives: str  # what a user gains by it, to follow "It turns on"
    is_on: Callable[[Model], bool]
    turn_on: Callable[[str, Model], str]  # from the file's text, and the model that it is, to the new text


def template_section(title: str) -> str:
    """The part of the template from the ruled heading that starts with `title` to the next."""
    template = files("forewarn.model").joinpath("template.toml").read_text(encoding="utf-8")
    (section,) = (part for part in re.split(r"(?m)^(?=# ---- )", template) if part.startswith(f"# ---- {title}"))
    return section


def appended(text: str, section: str) -> str:
    return f"{text.rstrip()}\n\n{section.strip()}\n"


METHODS = [
    Method(
        "graded reports, with each event counted once",
        lambda model: model.grades is not None,
        lambda text, _: appended(text, template_section("Reports")),
    ),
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
