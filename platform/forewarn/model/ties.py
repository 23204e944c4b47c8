"""The Terrorist Network's equations. Each array has one row a tie; `s` and `covered` have a column a channel."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from forewarn.model.arrays import Flags, Floats, Ints
from forewarn.model.spec import Model

# Under this, alpha / beta has lost its digits or soon will.
TINY = 1e-150


@dataclass(frozen=True)
class Weights:
    """Gamma(alpha, beta) for each tie.

    The mean travels with them because it outlives their underflow. `carry` holds whatever else the next
    slice needs: for an adaptive discount, this slice's flow of information.
    """

    alpha: Floats
    beta: Floats
    mean: Floats
    carry: Floats

    def __getitem__(self, rows: Flags | Ints) -> "Weights":
        return Weights(self.alpha[rows], self.beta[rows], self.mean[rows], self.carry[rows])

    def put(self, rows: Flags | Ints, others: "Weights") -> "Weights":
        """A copy in which `others` take the place of these rows."""
        result = Weights(self.alpha.copy(), self.beta.copy(), self.mean.copy(), self.carry.copy())
        result.alpha[rows], result.beta[rows] = others.alpha, others.beta
        result.mean[rows], result.carry[rows] = others.mean, others.carry
        return result

    def moved_to(self, alpha: Floats, beta: Floats) -> "Weights":
        mean = np.divide(alpha, beta, out=self.mean.copy(), where=beta > TINY)
        return Weights(alpha, beta, mean, self.carry)


def efficiencies(model: Model) -> Floats:
    return np.array([channel.efficiency for channel in model.channels.values()])


def start(model: Model, alpha: Floats, beta: Floats) -> Weights:
    """The prior of a tie's first slice."""
    carry = np.zeros((len(alpha), int(model.ties.adaptive)))
    return Weights(alpha, beta, np.zeros(len(alpha)), carry).moved_to(alpha, beta)


def discounts(model: Model, weights: Weights, own: Floats) -> Floats:
    """Each tie's delta. `own` is NaN for a tie without a discount of its own."""
    d = np.where(np.isnan(own), model.ties.discount, own)
    return d + (1 - d) * np.exp(-weights.carry[:, 0]) if model.ties.adaptive else d


def evolve(model: Model, weights: Weights, delta: Floats) -> Weights:
    """From one slice's posterior to the next one's prior: the discount, and the pull to the baseline."""
    baseline = model.ties.baseline
    return weights.moved_to(
        delta * weights.alpha + (1 - delta) * baseline.alpha,
        delta * weights.beta + (1 - delta) * baseline.beta,
    )


def update(model: Model, prior: Weights, s: Floats, covered: Floats) -> Weights:
    """The conjugate step."""
    efficiency = efficiencies(model)
    posterior = prior.moved_to(prior.alpha + s.sum(axis=1), prior.beta + covered @ efficiency)
    return replace(posterior, carry=(s @ efficiency)[:, None]) if model.ties.adaptive else posterior


def skip(model: Model, weights: Weights, own: Floats, covered: Floats, slices: Ints) -> Weights:
    """`evolve` and `update` over a run of silent slices of unchanging coverage, in closed form.

    The slice before the run must have been silent too, so that an adaptive discount is constant.
    """
    delta = discounts(model, weights, own)
    kept = delta**slices
    total_discount = np.divide(1 - kept, 1 - delta, out=slices.astype(float), where=delta < 1)
    baseline = model.ties.baseline
    return weights.moved_to(
        kept * weights.alpha + (1 - kept) * baseline.alpha,
        kept * weights.beta + (1 - kept) * baseline.beta + total_discount * (covered @ efficiencies(model)),
    )


def p_active(model: Model, weights: Weights) -> Floats:
    """P(weight > threshold). As alpha vanishes, all the mass goes to 0."""
    tail = special.gammaincc(np.maximum(weights.alpha, TINY), np.maximum(weights.beta, TINY) * model.ties.threshold)
    return np.where(weights.alpha > TINY, np.clip(tail, 0, 1), 0.0)


def quantile(weights: Weights, level: float) -> Floats:
    standard = special.gammaincinv(np.maximum(weights.alpha, TINY), level)
    return np.where(weights.alpha > TINY, standard / np.maximum(weights.beta, TINY), 0.0)


def forecast(model: Model, prior: Weights, covered: Floats) -> tuple[Floats, Floats]:
    """Each channel's negative binomial for the slice that `prior` belongs to: its mean and its size."""
    mean = prior.mean[:, None] * covered * efficiencies(model)
    return mean, np.broadcast_to((prior.alpha / model.ties.dispersion)[:, None], mean.shape)
