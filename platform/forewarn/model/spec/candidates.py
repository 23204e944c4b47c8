"""The [candidates] table: how cells that nobody declared are found and scored."""

from typing import Annotated

from pydantic import Field

from forewarn.model.spec.section import Probability, Section


class Candidates(Section):
    # A suspect's recent evidence is kept as the bits of a float, which holds 52.
    window: Annotated[int, Field(ge=1, le=52)] = 12
    repeats: Annotated[int, Field(ge=1)] = 2
    active: Probability = 0.5
    max_size: Annotated[int, Field(ge=2, le=12)] = 6
