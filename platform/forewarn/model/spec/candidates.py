"""The [candidates] table: how cells that nobody declared are found and scored."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from forewarn.model.spec.section import KeyProblemError, Probability, Section

Ratio = Annotated[float, Field(gt=1)]


class Candidates(Section):
    """`lead`, `firm` and `pair` are levels of a suspect's own evidence, which model/cells/leads.py defines."""

    # A suspect's recent evidence is kept as the bits of a float, which holds 52.
    window: Annotated[int, Field(ge=1, le=52)] = 12
    repeats: Annotated[int, Field(ge=1)] = 2
    lead: Ratio = 30
    firm: Ratio = 500
    pair: Ratio = 5000
    by_chance: dict[str, Annotated[float, Field(gt=0, lt=1)]] = Field(default_factory=dict)
    active: Probability = 0.5
    max_size: Annotated[int, Field(ge=2, le=12)] = 6

    @model_validator(mode="after")
    def _levels_rise(self) -> Self:
        for lower, higher in (("lead", "firm"), ("firm", "pair")):
            if getattr(self, lower) > getattr(self, higher):
                raise KeyProblemError(f"it is above `{higher}` ({getattr(self, higher):g}). Raise that too.", lower)
        return self
