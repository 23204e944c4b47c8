"""The [ties] and [channels] tables."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forewarn.model.spec.section import Fraction, KeyProblemError, NonNegative, Positive, Section

Monitored = Literal["everyone", "recorded"]


class GammaPrior(Section):
    alpha: NonNegative
    beta: NonNegative


class TieKind(Section):
    alpha: NonNegative
    beta: Positive


class LongRun(Section):
    """A pull towards the tie's own past, remembered with a discount of its own."""

    weight: NonNegative
    discount: Annotated[float, Field(gt=0, le=0.999)]


class Ties(Section):
    discount: Fraction
    adaptive: bool = False
    threshold: Positive = 1.0
    new_tie: GammaPrior = GammaPrior(alpha=0, beta=0)
    baseline: GammaPrior = GammaPrior(alpha=0, beta=0)
    dispersion: Positive = 1.0
    long_run: LongRun = LongRun(weight=0, discount=0.95)
    size_power: Annotated[float, Field(gt=0, le=2)] = 1.0
    tempered: bool = False
    weekdays: Annotated[list[Positive], Field(min_length=7, max_length=7)] | None = None  # from Monday
    kinds: dict[str, TieKind] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _baseline_has_a_mean(self) -> Self:
        if self.baseline.alpha and not self.baseline.beta:
            raise KeyProblemError(
                "with beta 0 an unmonitored tie's mean would grow without end. Give beta above 0.", "baseline"
            )
        if self.long_run.weight and not self.baseline.beta:
            raise KeyProblemError(
                "a long-run pull needs a baseline under it. Give `baseline` a beta above 0.", "long_run"
            )
        return self


class Channel(Section):
    efficiency: Fraction
    summary: Literal["count", "sum", "max", "difference"]
    unit: Annotated[str, Field(min_length=1, max_length=40)] | None = (
        None  # of its amounts, and of `max` if they are summed
    )
    max: Positive | None = None
    cap: bool = False
    round: bool = False
    monitored: Monitored = "everyone"

    @model_validator(mode="after")
    def _cap_needs_a_scale(self) -> Self:
        if self.cap and self.max is None:
            raise KeyProblemError("only a scaled channel can be capped. Add `max`, or remove `cap`.", "cap")
        return self
