"""The [observables], [tasks] and [profiles] tables."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forewarn.model.spec.section import (
    KeyProblemError,
    Positive,
    Probability,
    Section,
    require_known,
    require_sum_of_one,
)
from forewarn.model.spec.ties import Monitored


class Observable(Section):
    mean: float
    deviation: Positive
    monitored: Monitored = "everyone"
    # These two bear only on a model with [baselines].
    counts: bool = True  # false for a measured amount, which is then judged by its mean and deviation
    shape: Positive | None = None


class Task(Section):
    """A task with no observables takes its evidence from analysts' judgements alone."""

    observables: dict[str, Positive]
    slope: float
    midpoint: float
    bound: Annotated[float, Field(ge=1, le=1e12)]
    background: Probability
    combine: Literal["any", "most", "pooled"] = "any"
    rate: Positive | None = None  # in place of baselines.rate


class Holding(Section):
    """How many slices are spent in a state."""

    kind: Literal["geometric", "weibull", "gamma"]
    mean: Annotated[float, Field(ge=1)] | None = None
    shape: Positive | None = None
    scale: Positive | None = None

    @model_validator(mode="after")
    def _parameters_fit_the_kind(self) -> Self:
        needed = ["mean"] if self.kind == "geometric" else ["shape", "scale"]
        if self.model_fields_set != {"kind", *needed}:
            raise ValueError(f"a {self.kind} holding time takes {' and '.join(needed)}, and nothing else.")
        return self


class JointRow(Section):
    """The chance that exactly these, of the table's tasks, are under way."""

    tasks: list[str]
    p: Probability


class State(Section):
    prior: Probability
    holding: Holding | None = None
    holdings: dict[str, Holding] = Field(default_factory=dict)
    jumps: dict[str, Probability] = Field(default_factory=dict)
    tasks: dict[str, Probability] = Field(default_factory=dict)
    joint: list[JointRow] = Field(default_factory=list)

    @property
    def joint_tasks(self) -> list[str]:
        return list(dict.fromkeys(task for row in self.joint for task in row.tasks))

    @model_validator(mode="after")
    def _rows_are_whole(self) -> Self:
        if self.jumps:
            require_sum_of_one(self.jumps.values(), "the jumps", "jumps")
        if self.joint:
            require_sum_of_one((row.p for row in self.joint), "the rows of the joint table", "joint")
        require_known(self.holdings, self.jumps, "jump", "holdings")
        if self.holding is None and (untimed := [name for name in self.jumps if name not in self.holdings]):
            raise KeyProblemError(
                f"the jump to {untimed[0]} has no holding time. "
                'Add one, such as holding = { kind = "geometric", mean = 10 }.',
                "jumps",
            )
        if twice := [task for task in self.joint_tasks if task in self.tasks]:
            raise KeyProblemError(f"'{twice[0]}' is in `joint` too. Keep it in one place.", "tasks", twice[0])
        return self


class Profile(Section):
    dangerous: Annotated[list[str], Field(min_length=1)]
    ideal_size: Positive
    core_tasks: list[str] = Field(default_factory=list)
    states: dict[str, State]

    @model_validator(mode="after")
    def _states_are_defined(self) -> Self:
        require_known(self.dangerous, self.states, "state", "dangerous")
        for name, state in self.states.items():
            require_known(state.jumps, self.states, "state", "states", name, "jumps")
        require_sum_of_one((state.prior for state in self.states.values()), "the states' priors", "states")
        return self
