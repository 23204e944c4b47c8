"""Long-silent ties are left unwritten while their stored mean and p_active stay within TOLERANCE."""

import numpy as np
import polars as pl

from forewarn.model import coverage
from forewarn.model.arrays import Ints
from forewarn.model.records import CoverageRecords
from forewarn.model.spec import Model
from forewarn.model.ties import gamma
from forewarn.model.ties.states import TieStates, weights_of, with_weights
from forewarn.model.ties.step import TieSlice

TOLERANCE = 1e-4
# How long a tie may rest. The last is for ever, in effect.
RESTS = (4, 16, 64, 256, 10**9)
AWAKE = 0


def due(step: TieSlice) -> Ints:
    """For each live tie, the slice in which it must be written again if nothing wakes it, or AWAKE."""
    model, weights = step.model, step.posterior
    own = step.pairs["discount"].to_numpy()
    # `skip` needs a silent slice behind it, and coverage that will hold until a record begins or ends.
    steady = ~(step.contacts.any(axis=1) | step.s.any(axis=1) | (step.covered % 1).any(axis=1))
    rows = np.flatnonzero(step.live & steady)
    result = np.full(len(step.live), AWAKE)
    for rest in RESTS:
        now = weights[rows]
        later = gamma.skip(model, now, own[rows], step.covered[rows], np.full(len(rows), rest))
        near = np.abs(later.mean - now.mean) < TOLERANCE
        drift = np.abs(gamma.p_active(model, later[near]) - gamma.p_active(model, now[near]))
        rows = rows[near][drift < TOLERANCE]
        result[rows] = step.number + rest
    return result[step.live]


def wake(model: Model, state: TieStates, records: CoverageRecords, number: int) -> TieStates:
    """The exact state at the end of a slice. `records` is the coverage of that slice."""
    behind = pl.col("slice") < number
    resting = state.filter(behind)
    if resting.is_empty():
        return state
    covered = coverage.covered(model.calendar, model.channels, records, resting, number)
    slices = number - resting["slice"].to_numpy()
    weights = gamma.skip(model, weights_of(model, resting), resting["discount"].to_numpy(), covered, slices)
    return pl.concat([state.filter(~behind), with_weights(resting, weights, number)])
