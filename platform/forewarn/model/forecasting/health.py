"""Whether the latest forecasts were honest, and a warning when they were not."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import polars as pl
from scipy import special

from forewarn.model.forecasting.scores import SURPRISE, Forecasts, Score
from forewarn.model.ties.step import TieRun, steps_of

SHOWN, RECENT = 26, 4
# A warning needs a departure that chance would give less often than this, and one large enough to matter.
CHANCE = 0.001
SURPRISE_FACTOR, VOLUME_FACTOR, INTERVAL_SLACK = 2, 3, 0.05
_REFIT = "Run `forewarn fit` and `forewarn backtest` on recent data."


@dataclass(frozen=True)
class SliceHealth:
    slice: int
    score: Score
    observed: float  # the sum of s
    expected: float


@dataclass(frozen=True)
class Health:
    ties: int  # how many were looked at
    sampled: bool  # whether there are more
    slices: list[SliceHealth]  # those of the last SHOWN that had a forecast
    overall: Score | None  # of all those together
    recent: Score | None  # of the last RECENT
    warnings: list[str]


def health_of(runs: Iterable[TieRun], last: int, ties: int, sampled: bool) -> Health:
    made = (Forecasts.of(step).tally() for step in steps_of(runs, last - SHOWN + 1))
    tallies = pl.DataFrame([tally for tally in made if tally["forecasts"]])
    if tallies.is_empty():
        return Health(ties, sampled, [], None, None, [])
    slices = [
        SliceHealth(one["slice"][0], Score.of(one), one["observed"][0], one["expected"][0])
        for one in tallies.iter_slices(1)
    ]
    recent, earlier = tallies.tail(RECENT), tallies.head(-RECENT)
    return Health(ties, sampled, slices, Score.of(tallies), Score.of(recent), list(_drift(recent, earlier)))


def _drift(recent: pl.DataFrame, earlier: pl.DataFrame) -> Iterator[str]:
    score, since = Score.of(recent), f"Since slice {recent['slice'][0]}"
    surprises, allowed = int(recent["surprises"].sum()), SURPRISE * score.forecasts
    if surprises > SURPRISE_FACTOR * allowed and special.gammainc(surprises, allowed) < CHANCE:
        before = f" Before that there were {Score.of(earlier).surprises:.1f}." if len(earlier) else ""
        yield (
            f"{since} there have been {score.surprises:.1f} surprises per 1,000 forecasts, and an honest model has "
            f"at most 1.{before} The model is too sure of itself. {_REFIT}"
        )
    if abs(score.within_90 - 0.9) > max(INTERVAL_SLACK, _noise(0.9 * 0.1 / score.forecasts)):
        yield f"{since} the 90% intervals have held {score.within_90:.0%} of the counts. {_REFIT}"
    for span in (recent, recent.tail(1)):
        observed, expected, variance = span.select("observed", "expected", "variance").sum().row(0)
        far = observed > VOLUME_FACTOR * expected or expected > VOLUME_FACTOR * observed
        if far and abs(observed - expected) > _noise(variance):
            cause = "has stopped with no outage on record" if observed < expected else "is new or came in twice"
            yield (
                f"Since slice {span['slice'][0]} contact has come to {observed:,.1f} against a forecast of "
                f"{expected:,.1f}. Check whether a feed {cause}."
            )
            break


def _noise(variance: float) -> float:
    return float(-special.ndtri(CHANCE)) * math.sqrt(variance)
