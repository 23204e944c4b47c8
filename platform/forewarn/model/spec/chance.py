"""The [baselines] and [chance] tables. Each turns a method on by being there; the defaults suit daily slices."""

from datetime import timedelta
from typing import Annotated, Any

from pydantic import Field

from forewarn.model.spec.section import Positive, Section

Prior = Annotated[float, Field(gt=0, lt=1)]
# Contact comes in bursts, so a slice n times as long has only about n to this power times the odds of holding any.
BURSTINESS = 0.6


class Baselines(Section):
    """Evidence is a departure from what each person usually does."""

    shape: Positive = 0.4  # of the gamma distribution of people's own rates: the smaller, the more they differ
    rate: Positive = 0.45  # extra events a slice on a task that someone is at
    lasts: Positive = 30  # half of all plots under way began within so many slices
    memory: Positive = 180  # a baseline is never surer than so many slices make it
    change: Prior = 0.005  # that someone has taken up one task for an everyday reason
    alone: Prior = 0.002  # that someone is preparing alone


class BetaPrior(Section):
    """On the share of slices in which a pair has any contact."""

    alpha: Positive
    beta: Positive


class Chance(Section):
    """The probability that a group is a cell."""

    cells: Prior = 0.006  # for each listed person
    clubs: Prior = 0.03
    window: Annotated[int, Field(ge=2, le=366)] = 28  # the slices of contact that count
    partners: Annotated[float, Field(ge=1)] = 5  # whom someone's partner is in touch with, within the window
    ordinary: BetaPrior = BetaPrior(alpha=0.3, beta=1)
    in_cell: BetaPrior = BetaPrior(alpha=1.5, beta=1.2)
    lead: Annotated[float, Field(gt=0)] = 1  # the own evidence of a lead
    least: Prior = 0.02  # a candidate with a lower chance is not listed


def baseline_keys(length: timedelta) -> dict[str, float]:
    """The keys of [baselines] that suit slices of this length. Those of a day also serve for longer slices."""
    days, daily = min(length / timedelta(days=1), 1), Baselines()
    return {
        "rate": round(daily.rate * days, 5),
        "lasts": round(daily.lasts / days),
        "memory": round(daily.memory / days),
    }


def contact_keys(length: timedelta) -> dict[str, Any]:
    """The keys of [chance] that suit slices of this length."""
    days, daily = length / timedelta(days=1), Chance()
    priors = {"ordinary": daily.ordinary, "in_cell": daily.in_cell}
    betas = {
        name: {"alpha": prior.alpha, "beta": round(prior.beta / days**BURSTINESS, 2)} for name, prior in priors.items()
    }
    return {"window": min(max(round(daily.window / days), 12), 168), **betas}
