"""Who brings evidence of their own, and so may be a member of a candidate cell."""

from forewarn.model.arrays import Flags
from forewarn.model.suspects import SuspectSlice


def is_lead(step: SuspectSlice) -> Flags:
    lead: Flags = (step.repeats >= step.filter.model.candidates.repeats).any(axis=1)
    return lead
