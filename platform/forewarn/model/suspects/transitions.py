"""A profile's semi-Markov process, written as a Markov chain over phases.

A phase is a state, one of its holding-time distributions, and the slices already spent there. A geometric
holding time has no memory and so one phase: a profile with no other kind is a plain Markov chain.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse, special

from forewarn.model.arrays import Floats, Ints
from forewarn.model.spec.suspects import Holding, Profile, State

NEGLIGIBLE_SURVIVAL = 1e-6
LONGEST_MEMORY = 260
# Beyond this many phases a sparse product is the quicker.
_DENSE_LIMIT = 128


@dataclass(frozen=True)
class Chain:
    states: list[str]
    state_of: Ints  # of each phase
    entry: Floats  # states x phases: where mass lands on entering a state
    membership: Floats  # phases x states
    dangerous: Floats  # 1 for each dangerous state
    matrix: Floats | sparse.csr_array

    @property
    def width(self) -> int:
        return len(self.state_of)

    def transition(self, belief: Floats) -> Floats:
        return np.asarray(belief @ self.matrix)

    def probabilities(self, belief: Floats) -> Floats:
        return belief[:, : self.width] @ self.membership

    def threat(self, belief: Floats) -> Floats:
        return np.minimum(self.probabilities(belief) @ self.dangerous, 1)


def hazards(holding: Holding | None, span: int = 1) -> Floats:
    """The chance of leaving after 1, 2, ... spans of so many slices. The last holds from then on."""
    if holding is None:
        return np.zeros(1)
    if holding.mean is not None:
        return np.array([min(span / holding.mean, 1)])
    assert holding.shape is not None
    assert holding.scale is not None
    age = np.arange(LONGEST_MEMORY + 1) * span / holding.scale
    with np.errstate(over="ignore"):
        weibull = holding.kind == "weibull"
        survival = np.exp(-(age**holding.shape)) if weibull else special.gammaincc(holding.shape, age)
    ages = min(int((survival >= NEGLIGIBLE_SURVIVAL).sum()), LONGEST_MEMORY)
    return np.asarray(1 - survival[1 : ages + 1] / survival[:ages])


def _jumps_by_holding(state: State) -> dict[Holding | None, dict[str, float]]:
    """The state's jumps, grouped by their holding time."""
    branches: dict[Holding | None, dict[str, float]] = {}
    total = sum(state.jumps.values())
    for target, chance in state.jumps.items():
        if chance:
            branches.setdefault(state.holdings.get(target, state.holding), {})[target] = chance / total
    return branches or {None: {}}


def chain_of(profile: Profile, span: int = 1) -> Chain:
    states = list(profile.states)
    branches = [
        (index, hazards(holding, span), jumps)
        for index, state in enumerate(profile.states.values())
        for holding, jumps in _jumps_by_holding(state).items()
    ]
    state_of = np.concatenate([np.full(len(hazard), index) for index, hazard, _ in branches])
    width = len(state_of)
    entry, leaving, staying = (
        np.zeros((len(states), width)),
        np.zeros((width, len(states))),
        np.zeros((width, width)),
    )
    start = 0
    for index, hazard, jumps in branches:
        phases = start + np.arange(len(hazard))
        share = sum(jumps.values()) or 1.0
        entry[index, start] = share
        staying[phases, np.minimum(phases + 1, phases[-1])] = 1 - hazard
        for target, chance in jumps.items():
            leaving[phases, states.index(target)] = hazard * chance / share
        start += len(hazard)
    matrix = staying + leaving @ entry
    return Chain(
        states,
        state_of,
        entry,
        np.eye(len(states))[state_of],
        np.isin(states, profile.dangerous).astype(float),
        matrix if width <= _DENSE_LIMIT else sparse.csr_array(matrix),
    )
