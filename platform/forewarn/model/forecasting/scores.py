"""Scores of negative binomial forecasts, each given by its mean and its size."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import special

from forewarn.model.arrays import Floats
from forewarn.model.ties.step import TieSlice

# A surprise is a count whose forecast tail probability is under this. So is an honest model's rate of them.
SURPRISE = 0.001
BINS = 20
# A forecast that underflowed to certain silence costs about 690 when it is wrong, rather than infinity.
_LEAST = 1e-300


def log_probability(s: Floats, mean: Floats, size: Floats) -> Floats:
    """The negative multinomial of each row's channels, which share a `size`. One channel gives its marginal."""
    size, expected, total = np.maximum(size, _LEAST), mean.sum(axis=1), s.sum(axis=1)
    result: Floats = -size * (np.log(size + expected) - np.log(size))
    heard = total > 0
    s, size, spread = s[heard], size[heard], (size + expected)[heard, None]
    shares = np.log(np.maximum(mean[heard], _LEAST)) - np.log(spread)
    result[heard] += (
        special.gammaln(size + total[heard]) - special.gammaln(size) + (s * shares - special.gammaln(s + 1)).sum(axis=1)
    )
    return result


def loss(s: Floats, mean: Floats, size: Floats) -> Floats:
    """Minus the log probability of each count by itself."""
    return -log_probability(s[:, None], mean[:, None], size)


def tail(s: Floats, mean: Floats, size: Floats) -> Floats:
    """P(count >= s), with s taken to the nearest whole number."""
    count, result = np.round(s), np.ones(len(s))
    some = count > 0
    size = np.maximum(size[some], _LEAST)
    result[some] = special.betaincc(size, count[some], size / (size + mean[some]))
    return result


def pit_histogram(s: Floats, mean: Floats, size: Floats) -> Floats:
    """How many forecasts' randomised PIT falls in each of BINS equal bins; honest forecasts fill them evenly.

    A count's PIT is uniform between P(count < s) and P(count <= s). Each is spread over that range rather than
    drawn from it, which is the average over all draws, and the same on every run.
    """
    low, high = 1 - tail(s, mean, size), 1 - tail(np.round(s) + 1, mean, size)
    width = np.maximum(high - low, 1e-12)
    below = [np.clip((edge - low) / width, 0, 1).sum() for edge in np.arange(1, BINS) / BINS]
    return np.diff([0, *below, len(s)])


@dataclass(frozen=True)
class Forecasts:
    """One slice's forecasts: a row a tie that began earlier, a column a channel."""

    number: int
    s: Floats
    mean: Floats
    size: Floats
    monitored: Floats

    @classmethod
    def of(cls, step: TieSlice) -> "Forecasts":
        mean, size = step.forecast()
        rows = step.continuing
        return cls(step.number, step.s[rows], mean[rows], size[rows], step.monitored[rows])

    def tally(self) -> dict[str, float | list[float]]:
        """Sums over the channels that were monitored.

        A channel that counts as covered only because a contact came is left out: its silences never show.
        """
        scored = self.monitored > 0
        s, mean, size = self.s[scored], self.mean[scored], self.size[scored]
        joint = log_probability(self.s * scored, self.mean * scored, self.size[:, :1].ravel())
        return {
            "slice": self.number,
            "forecasts": len(s),
            "loss": loss(s, mean, size).sum(),
            "log_likelihood": joint.sum(),
            "surprises": int((tail(s, mean, size) < SURPRISE).sum()),
            "observed": s.sum(),
            "expected": mean.sum(),
            "variance": (mean + mean**2 / np.maximum(size, _LEAST)).sum(),
            "fractional": int((s != np.round(s)).sum()),
            "pit": pit_histogram(s, mean, size).tolist(),
        }


@dataclass(frozen=True)
class Score:
    forecasts: int
    loss: float  # the mean, channel by channel
    surprises: float  # per 1,000 forecasts
    within_50: float  # the share of counts inside the central 50% interval
    within_90: float
    log_likelihood: float  # the total, with each tie's channels taken jointly
    calibration: list[float]  # the share of the PIT in each bin

    @classmethod
    def of(cls, tallies: pl.DataFrame) -> "Score":
        """From the tallies of slices that hold at least one forecast between them."""
        count = int(tallies["forecasts"].sum())
        pit = np.sum(tallies["pit"].to_list(), axis=0) / count
        within_50, within_90 = (float(pit[edge : BINS - edge].sum()) for edge in (BINS // 4, BINS // 20))
        total = tallies.select("loss", "surprises", "log_likelihood").sum().row(0)
        return cls(count, total[0] / count, 1000 * total[1] / count, within_50, within_90, total[2], pit.tolist())
