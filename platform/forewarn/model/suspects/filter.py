"""The filter over threat states, shared by suspects and cells, for rows of mixed profiles."""

from collections.abc import Iterator

import numpy as np

from forewarn.model.arrays import Floats, Ints
from forewarn.model.spec import Model
from forewarn.model.spec.suspects import Profile
from forewarn.model.suspects.evidence import log_likelihoods
from forewarn.model.suspects.transitions import Chain, chain_of

ABSENT = -1


class Filter:
    """Beliefs have a row a suspect or cell and a column a phase, padded to the widest profile.

    `profile` holds each row's place among the model's profiles. A row that is ABSENT comes out as zeros.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.chains = [chain_of(profile, model.time.span) for profile in model.profiles.values()]
        self.width = max(chain.width for chain in self.chains)

    def _groups(self, profile: Ints) -> Iterator[tuple[Ints | slice, Profile, Chain]]:
        for index, (spec, chain) in enumerate(zip(self.model.profiles.values(), self.chains, strict=True)):
            rows = profile == index
            # A slice spares a copy in the usual case of one profile.
            yield (slice(None) if rows.all() else np.flatnonzero(rows)), spec, chain

    def start(self, profile: Ints, own: Floats | None = None) -> Floats:
        """Priors with their mass in each state's first slice.

        `own` has a column for each of the model's states; a row of zeros takes its profile's prior.
        """
        belief = np.zeros((len(profile), self.width))
        for rows, spec, chain in self._groups(profile):
            prior = np.array([[state.prior for state in spec.states.values()]])
            if own is not None:
                given = own[rows][:, [self.model.states.index(state) for state in chain.states]]
                prior = np.where(given.any(axis=1, keepdims=True), given, prior)
            belief[rows, : chain.width] = prior / prior.sum(axis=1, keepdims=True) @ chain.entry
        return belief

    def transition(self, profile: Ints, belief: Floats, number: int = 1) -> Floats:
        """Into slice `number`. States change only as a span begins."""
        if not self.model.time.begins_span(number):
            return belief * (profile > ABSENT)[:, None]
        prior = np.zeros_like(belief)
        for rows, _, chain in self._groups(profile):
            prior[rows, : chain.width] = chain.transition(belief[rows, : chain.width])
        return prior

    def update(self, profile: Ints, prior: Floats, log_ratios: Floats, spent: Floats | None = None) -> Floats:
        """`spent` are the log ratios of the span's earlier slices, whose likelihood the prior holds already."""
        posterior = np.zeros_like(prior)
        for rows, spec, chain in self._groups(profile):
            belief = prior[rows, : chain.width]
            mass = np.asfortranarray(belief @ chain.membership)
            log_likelihood = log_likelihoods(self.model, spec, log_ratios[rows])
            if spent is not None:
                log_likelihood -= log_likelihoods(self.model, spec, spent[rows])
            # Scaling by the likeliest state that has any mass keeps the normaliser from underflowing.
            log_likelihood = np.where(mass > 0, log_likelihood, -np.inf)
            likelihood = np.exp(log_likelihood - log_likelihood.max(axis=1, keepdims=True))
            likelihood /= (mass * likelihood).sum(axis=1, keepdims=True)
            posterior[rows, : chain.width] = belief * likelihood[:, chain.state_of]
        return posterior

    def threat(self, profile: Ints, belief: Floats) -> Floats:
        threat = np.zeros(len(profile))
        for rows, _, chain in self._groups(profile):
            threat[rows] = chain.threat(belief[rows])
        return threat

    def probabilities(self, profile: Ints, belief: Floats) -> Floats:
        """A column for each of the model's states; NaN for a state that the row's profile lacks."""
        states = self.model.states
        result = np.full((len(profile), len(states)), np.nan)
        for rows, _, chain in self._groups(profile):
            columns = np.array([states.index(state) for state in chain.states])
            result[np.ix_(np.arange(len(profile))[rows], columns)] = np.minimum(chain.probabilities(belief[rows]), 1)
        return result
