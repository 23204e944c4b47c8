"""The whole model file."""

from datetime import timedelta
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from forewarn.model.calendar import Calendar
from forewarn.model.spec.alerts import Rule, over_defaults
from forewarn.model.spec.attention import Dismissals, FeedChecks
from forewarn.model.spec.candidates import Candidates
from forewarn.model.spec.chance import Baselines, Chance
from forewarn.model.spec.grades import Grades
from forewarn.model.spec.section import KeyProblemError, Section, require_known
from forewarn.model.spec.suspects import Observable, Profile, Task
from forewarn.model.spec.ties import Channel, Ties
from forewarn.model.spec.time import Time

_LONGEST_STREAM = 200  # the graph indexes these names


class Model(Section):
    time: Time
    ties: Ties
    channels: dict[str, Channel] = Field(default_factory=dict)
    observables: dict[str, Observable] = Field(default_factory=dict)
    tasks: dict[str, Task] = Field(default_factory=dict)
    profiles: Annotated[dict[str, Profile], Field(min_length=1)]
    grades: Grades | None = None
    candidates: Candidates = Candidates()
    baselines: Baselines | None = None
    chance: Chance | None = None
    alerts: dict[str, Rule]
    dismissals: Dismissals | None = None
    feeds: FeedChecks | None = None

    @cached_property
    def calendar(self) -> Calendar:
        return self.time.calendar()

    @property
    def default_profile(self) -> str:
        return next(iter(self.profiles))

    @property
    def states(self) -> list[str]:
        """Every profile's threat states, each name once."""
        return list(dict.fromkeys(state for profile in self.profiles.values() for state in profile.states))

    @model_validator(mode="after")
    def _names_are_defined(self) -> Self:
        for name, task in self.tasks.items():
            require_known(task.observables, self.observables, "observable", "tasks", name, "observables")
        require_known(self.candidates.by_chance, self.tasks, "task", "candidates", "by_chance")
        for name, profile in self.profiles.items():
            require_known(profile.core_tasks, self.tasks, "task", "profiles", name, "core_tasks")
            for state_name, state in profile.states.items():
                place = ("profiles", name, "states", state_name)
                require_known(state.tasks, self.tasks, "task", *place, "tasks")
                require_known(state.joint_tasks, self.tasks, "task", *place, "joint")
        return self

    @model_validator(mode="before")
    @classmethod
    def _default_alerts(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(rules := given.get("alerts", {}), dict):
            return given | {"alerts": over_defaults(rules, by_chance="chance" in given)}
        return given

    @model_validator(mode="after")
    def _methods_have_what_they_need(self) -> Self:
        if self.chance and not self.baselines:
            raise KeyProblemError("a cell's chance rests on own baselines. Add a [baselines] table.", "chance")
        for name, observable in self.observables.items() if self.baselines else ():
            if observable.counts and observable.mean <= 0:
                mend = "Give one, or `counts = false` if this is a measured amount."
                raise KeyProblemError(f"own baselines need a mean above 0. {mend}", "observables", name, "mean")
        for name, rule in self.alerts.items():
            if rule.watch in ("chance", "alone") and not self.chance:
                raise KeyProblemError(
                    f"only a model with a [chance] table has `{rule.watch}`.", "alerts", name, "watch"
                )
        return self

    @model_validator(mode="after")
    def _weekdays_fit_the_slices(self) -> Self:
        if self.ties.weekdays and self.calendar.length > timedelta(days=1):
            raise KeyProblemError("a slice longer than a day has no weekday. Remove this key.", "ties", "weekdays")
        return self

    @model_validator(mode="after")
    def _streams_are_distinct(self) -> Self:
        seen: dict[str, str] = {}
        for table, names in (("channels", self.channels), ("observables", self.observables)):
            for name in names:
                if len(name) > _LONGEST_STREAM:
                    raise KeyProblemError(f"a name has at most {_LONGEST_STREAM} characters. Shorten it.", table, name)
                if other := seen.get(name.casefold()):
                    raise KeyProblemError(
                        f"a file could not tell this name from {other}. Rename one of them.", table, name
                    )
                seen[name.casefold()] = f"{table}.{name}"
        return self
