"""What every table of the model file shares."""

import weakref
from collections.abc import Callable, Collection, Iterable
from functools import wraps
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, model_validator

from forewarn.errors import suggest

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Probability = Annotated[float, Field(ge=0, le=1)]
Fraction = Annotated[float, Field(gt=0, le=1)]

S = TypeVar("S", bound="Section")
T = TypeVar("T")

SUM_TOLERANCE = 1e-6


class KeyProblemError(ValueError):
    """A mistake at a key below the table being checked."""

    def __init__(self, message: str, *path: str | int) -> None:
        super().__init__(message)
        self.path = path


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _no_unknown_key(cls, given: Any) -> Any:
        if isinstance(given, dict):
            require_known(given, [field.alias or name for name, field in cls.model_fields.items()], "key")
        return given


def require_known(names: Iterable[str], known: Collection[str], what: str, *path: str | int) -> None:
    for name in names:
        if name not in known:
            raise KeyProblemError(f"unknown {what} '{name}'. {suggest(name, known)}", *path, name)


def require_sum_of_one(values: Iterable[float], what: str, *path: str | int) -> None:
    total = sum(values)
    if abs(total - 1) > SUM_TOLERANCE:
        mend = f"Add {1 - total:.6g}" if total < 1 else f"Take away {total - 1:.6g}"
        raise KeyProblemError(f"{what} sum to {total:.6g}, not 1. {mend}.", *path)


def remembered(derive: Callable[[S], T]) -> Callable[[S], T]:
    """For what follows from a table alone and is asked for in every slice. Nobody may change the answer.

    Tables hold dicts, so they go by identity, and an answer goes when its table does.
    """
    answers: dict[int, T] = {}

    @wraps(derive)
    def remembering(table: S) -> T:
        if id(table) not in answers:
            answers[id(table)] = derive(table)
            weakref.finalize(table, answers.pop, id(table), None)
        return answers[id(table)]

    return remembering
