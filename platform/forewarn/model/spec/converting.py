"""Gives a model file another length of slice, with every rate, chance and duration converted. Its comments stay."""

from collections.abc import Iterator
from datetime import date
from importlib.resources import files

from pydantic import ValidationError

from forewarn.errors import InputError
from forewarn.model.spec.chance import BURSTINESS
from forewarn.model.spec.editing import Change, Place, edited
from forewarn.model.spec.model import Model
from forewarn.model.spec.parse import parse_model
from forewarn.model.spec.suspects import Holding
from forewarn.model.spec.time import Time

Changes = Iterator[Change]


def template(length: str | None = None, start: str | date | None = None, zone: str | None = None) -> str:
    text = files("forewarn.model").joinpath("template.toml").read_text(encoding="utf-8")
    return with_time(text, length, start, zone)


def with_time(text: str, length: str | None = None, start: str | date | None = None, zone: str | None = None) -> str:
    """What is not given stays as it is."""
    model = parse_model(text)
    given = {key: value for key, value in (("slice", length), ("start", start), ("zone", zone)) if value is not None}
    try:
        time = Time.model_validate(model.time.model_dump() | given)
    except ValidationError as error:
        raise InputError(str(error.errors()[0]["ctx"]["error"])) from None
    if start is not None:
        given["start"] = time.start.date() if time.start.isoformat().endswith("T00:00:00") else time.start
    ratio = time.calendar().length / model.calendar.length
    changes = [(("time", key), value) for key, value in given.items()]
    return edited(text, [*changes, *(_per_slice(model, ratio) if ratio != 1 else ())])


def is_unconverted(old: Model, new: Model) -> bool:
    """Whether the length of a slice has changed, while most of the numbers that depend on it have not."""
    ratio = new.calendar.length / old.calendar.length
    before, after = (dict(_per_slice(model, ratio)) for model in (old, new))
    shared = before.keys() & after.keys()
    return ratio != 1 and sum(before[place] == after[place] for place in shared) > len(shared) / 2


def converted(old: Model, text: str) -> str:
    """Of a file that has a new length of slice, and numbers that are still for the length of `old`."""
    return with_time(edited(text, [(("time", "slice"), old.time.slice)]), parse_model(text).time.slice)


def _per_slice(model: Model, ratio: float) -> list[Change]:
    return [*_of_ties(model, ratio), *_of_suspects(model, ratio), *_of_cells(model, ratio)]


def _of_ties(model: Model, ratio: float) -> Changes:
    """A weight is contact in a slice, and a gamma's beta is a number of slices."""
    ties = model.ties
    yield ("ties", "discount"), ties.discount**ratio
    yield ("ties", "threshold"), ties.threshold * ratio
    for name, prior in (("new_tie", ties.new_tie), ("baseline", ties.baseline)):
        if prior.beta:
            yield ("ties", name, "beta"), prior.beta / ratio
    for name, kind in ties.kinds.items():
        yield ("ties", "kinds", name, "beta"), kind.beta / ratio
    if ties.long_run.weight:
        yield ("ties", "long_run", "discount"), min(ties.long_run.discount**ratio, 0.999)
    if (model.calendar.length * ratio).total_seconds() > 86_400:
        yield ("ties", "weekdays"), None


def _of_suspects(model: Model, ratio: float) -> Changes:
    span = max(round(model.time.span / ratio), 1)
    yield ("time", "span"), span if span > 1 else None
    for name, observable in model.observables.items():
        yield ("observables", name, "mean"), observable.mean * ratio
        yield ("observables", name, "deviation"), observable.deviation * ratio**0.5
    for name, task in model.tasks.items():
        if task.rate:
            yield ("tasks", name, "rate"), task.rate * ratio
    if baselines := model.baselines:
        yield ("baselines", "rate"), baselines.rate * ratio
        yield ("baselines", "lasts"), baselines.lasts / ratio
        yield ("baselines", "memory"), baselines.memory / ratio
    for profile, spec in model.profiles.items():
        for name, state in spec.states.items():
            holdings: dict[Place, Holding | None] = {("holding",): state.holding}
            holdings |= {("holdings", to): one for to, one in state.holdings.items()}
            for place, holding in holdings.items():
                within = ("profiles", profile, "states", name, *place)
                if holding and holding.mean:
                    yield (*within, "mean"), max(holding.mean / ratio, 1.0)
                elif holding and holding.scale:
                    yield (*within, "scale"), holding.scale / ratio


def _of_cells(model: Model, ratio: float) -> Changes:
    def slices(count: int, least: int, most: int) -> int:
        return min(max(round(count / ratio), least), most)

    yield ("candidates", "window"), slices(model.candidates.window, model.candidates.repeats, 52)
    for task, pointing in model.candidates.by_chance.items():
        yield ("candidates", "by_chance", task), min(1 - (1 - pointing) ** ratio, 0.999)
    if chance := model.chance:
        yield ("chance", "window"), slices(chance.window, 2, 366)
        for name, prior in (("ordinary", chance.ordinary), ("in_cell", chance.in_cell)):
            yield ("chance", name, "alpha"), prior.alpha
            yield ("chance", name, "beta"), prior.beta / ratio**BURSTINESS
    # A feed's `usual` stays: it is the count at which one empty slice is a surprise, however long a slice is.
    for name, rule in model.alerts.items():
        if rule.rise or rule.kind == "feed":
            yield ("alerts", name, "within"), slices(rule.within, 1, 52)
