"""The Terrorist Network's equations. Each array has one row a tie; `s` and `covered` have a column a channel."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from forewarn.model.arrays import Flags, Floats, Ints, latest
from forewarn.model.spec import Model

# Under this, alpha / beta has lost its digits or soon will.
TINY = 1e-150
# The columns of `carry`.
FLOW, SEEN, WATCHED = 0, -2, -1


@dataclass(frozen=True)
class Weights:
    """Gamma(alpha, beta) for each tie.

    The mean travels with them because it outlives their underflow. `carry` holds whatever else the next
    slice needs: for an adaptive discount, this slice's FLOW of information; for a long-run pull, the slowly
    discounted totals of s (SEEN) and of exposure (WATCHED).
    """

    alpha: Floats
    beta: Floats
    mean: Floats
    carry: Floats

    def __getitem__(self, rows: Flags | Ints | slice) -> "Weights":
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


def _over_channels(values: Floats, efficiency: Floats) -> Floats:
    # Not `@`: on so few columns BLAS gains nothing, and its threads stall on a busy machine.
    total: Floats = np.einsum("ik,k->i", values, efficiency)
    return total


def tempering(model: Model) -> float:
    """What one unit of data counts for. Tempering scales alpha and beta alike, so no mean or forecast moves."""
    return 1 / model.ties.dispersion if model.ties.tempered else 1.0


def start(model: Model, alpha: Floats, beta: Floats) -> Weights:
    """The prior of a tie's first slice."""
    carry = np.zeros((len(alpha), model.ties.adaptive + 2 * bool(model.ties.long_run.weight)))
    return Weights(alpha, beta, np.zeros(len(alpha)), carry).moved_to(tempering(model) * alpha, tempering(model) * beta)


def discounts(model: Model, weights: Weights, own: Floats) -> Floats:
    """Each tie's delta. `own` is NaN for a tie without a discount of its own."""
    d = np.where(np.isnan(own), model.ties.discount, own)
    return d + (1 - d) * np.exp(-weights.carry[:, FLOW]) if model.ties.adaptive else d


def evolve(model: Model, weights: Weights, delta: Floats) -> Weights:
    """From one slice's posterior to the next one's prior: the discount, and the pull to baseline and long run."""
    baseline, pull = model.ties.baseline, model.ties.long_run.weight
    seen, watched = (pull * weights.carry[:, SEEN], pull * weights.carry[:, WATCHED]) if pull else (0, 0)
    return weights.moved_to(
        delta * weights.alpha + (1 - delta) * tempering(model) * (baseline.alpha + seen),
        delta * weights.beta + (1 - delta) * tempering(model) * (baseline.beta + watched),
    )


def update(model: Model, prior: Weights, s: Floats, covered: Floats) -> Weights:
    """The conjugate step."""
    efficiency, long_run = efficiencies(model), model.ties.long_run
    seen, watched = s.sum(axis=1), _over_channels(covered, efficiency)
    posterior = prior.moved_to(prior.alpha + tempering(model) * seen, prior.beta + tempering(model) * watched)
    carry = prior.carry * long_run.discount
    if model.ties.adaptive:
        carry[:, FLOW] = _over_channels(s, efficiency)
    if long_run.weight:
        carry[:, SEEN] += seen
        carry[:, WATCHED] += watched
    return replace(posterior, carry=carry)


def prior_of(model: Model, weights: Weights, delta: Floats, began: Flags, declared: Floats) -> Weights:
    """A slice's priors. `declared` holds alpha and beta for each tie that `began`, or NaN for a new tie's."""
    new = model.ties.new_tie
    opening = np.where(np.isnan(declared), [new.alpha, new.beta], declared)
    return evolve(model, weights, delta).put(began, start(model, opening[:, 0], opening[:, 1]))


def through(
    model: Model, weights: Weights, own: Floats, began: Flags, declared: Floats, s: Floats, covered: Floats
) -> tuple[Weights, Floats]:
    """`prior_of` and `update` over a run of slices. The arguments after `weights` have the slice as their first axis.

    It returns `weights` followed by each slice's posteriors, and each slice's discounts. A step is linear in what it
    starts from, so what each slice adds is worked out for all at once, and only a running sum goes slice by slice.
    """
    (slices, ties), goes_on = began.shape, ~began[:, :, None]
    s, covered = (each.reshape(slices * ties, len(model.channels)) for each in (s, covered))
    nothing = start(model, *np.zeros((2, slices * ties)))
    lasting = update(model, replace(nothing[:1], carry=np.ones_like(nothing.carry[:1])), 0 * s[:1], 0 * covered[:1])
    fresh = update(model, nothing, s, covered).carry if nothing.carry.size else nothing.carry
    width = fresh.shape[1]
    carry = discounted_sums(weights.carry, goes_on * lasting.carry, fresh.reshape(slices, ties, width))
    carried = replace(nothing, carry=carry[:-1].reshape(slices * ties, width))
    delta = discounts(model, carried, own.ravel())
    added = update(model, prior_of(model, carried, delta, began.ravel(), declared), s, covered)
    delta = delta.reshape(slices, ties)
    alpha, beta = discounted_sums(
        np.stack([weights.alpha, weights.beta], axis=1),
        goes_on * delta[:, :, None],
        np.stack([added.alpha, added.beta], axis=1).reshape(slices, ties, 2),
    ).transpose(2, 0, 1)
    # The mean stays as it was once beta has underflowed.
    mean, settled = np.divide(alpha, beta, out=np.zeros_like(alpha), where=beta > TINY), beta > TINY
    mean[0], settled[1:] = weights.mean, settled[1:] | began
    mean = np.take_along_axis(mean, latest(settled).clip(0), axis=0)
    return Weights(alpha.ravel(), beta.ravel(), mean.ravel(), carry.reshape(alpha.size, width)), delta


def discounted_sums(opening: Floats, kept: Floats, added: Floats) -> Floats:
    """x[0] = opening, and x[t + 1] = kept[t] * x[t] + added[t]."""
    sums = np.concatenate([opening[None], added])
    if opening.size:
        for share, before, after in zip(kept, sums, sums[1:], strict=False):
            after += share * before
    return sums


def skip(model: Model, weights: Weights, own: Floats, covered: Floats, slices: Ints) -> Weights:
    """`evolve` and `update` over a run of silent slices of unchanging coverage, in closed form.

    The slice before the run must have been silent too, so that an adaptive discount is constant.
    """
    baseline, long_run = model.ties.baseline, model.ties.long_run
    delta, exposure = discounts(model, weights, own), _over_channels(covered, efficiencies(model))
    kept, carry = delta**slices, weights.carry.copy()
    seen = (1 - kept) * baseline.alpha
    watched = (1 - kept) * baseline.beta + _geometric_sum(delta, slices) * exposure
    if pull := long_run.weight:
        # The long-run totals near their limits, 0 and `settled`, by the factor rho a slice.
        rho = long_run.discount
        settled = exposure / (1 - rho)
        gap = carry[:, WATCHED] - settled
        slower = np.maximum(delta, rho)
        # The sum of delta^i * rho^j over i + j = slices - 1.
        both = slower ** (slices - 1) * _geometric_sum(np.minimum(delta, rho) / slower, slices)
        seen += pull * (1 - delta) * both * carry[:, SEEN]
        watched += pull * ((1 - delta) * both * gap + (1 - kept) * settled)
        carry[:, SEEN] *= rho**slices
        carry[:, WATCHED] = settled + rho**slices * gap
    later = weights.moved_to(
        kept * weights.alpha + tempering(model) * seen, kept * weights.beta + tempering(model) * watched
    )
    return replace(later, carry=carry)


def _geometric_sum(ratio: Floats, terms: Ints) -> Floats:
    """1 + ratio + ratio^2 + ..., exact for a ratio at or near 1."""
    total: Floats = np.divide(-np.expm1(terms * np.log(ratio)), 1 - ratio, out=terms.astype(float), where=ratio < 1)
    return total


def p_active(model: Model, weights: Weights) -> Floats:
    """P(weight > threshold). As alpha vanishes, all the mass goes to 0."""
    tail = special.gammaincc(np.maximum(weights.alpha, TINY), np.maximum(weights.beta, TINY) * model.ties.threshold)
    return np.where(weights.alpha > TINY, np.clip(tail, 0, 1), 0.0)


def quantile(weights: Weights, level: float) -> Floats:
    standard = special.gammaincinv(np.maximum(weights.alpha, TINY), level)
    return np.where(weights.alpha > TINY, standard / np.maximum(weights.beta, TINY), 0.0)


def forecast(model: Model, prior: Weights, covered: Floats, number: int) -> tuple[Floats, Floats]:
    """Each channel's negative binomial for slice `number`, whose prior this is: its mean and its size."""
    spec = model.ties
    # A busy day is more of the same traffic, so it scales the size with the mean, as a longer slice would.
    day = spec.weekdays[model.calendar.begins(number).weekday()] if spec.weekdays else 1.0
    mean = day * prior.mean[:, None] * covered * efficiencies(model)
    size = day * (prior.alpha / tempering(model)) ** spec.size_power / spec.dispersion
    return mean, np.broadcast_to(size[:, None], mean.shape)
