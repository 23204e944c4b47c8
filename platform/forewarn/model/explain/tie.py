"""Why a tie's weight is what it is."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import polars as pl

from forewarn.model.arrays import Floats
from forewarn.model.explain.sentences import Sentence, span, who
from forewarn.model.explain.threat import unmonitored
from forewarn.model.explain.wording import listed, percent
from forewarn.model.ties import gamma
from forewarn.model.ties.step import TieRun

PRIOR, PULL = "its prior", "the pull to the baseline"


@dataclass(frozen=True)
class TieExplanation:
    slice: int
    terms: pl.DataFrame  # name, alpha, beta: this slice's step. They sum to the posterior's
    shares: pl.DataFrame  # name, alpha, share: where all of alpha has come from, after every discount
    gaps: pl.DataFrame  # stream, covered
    sentences: list[str]


def explain_tie(runs: Iterable[TieRun]) -> TieExplanation | None:
    """From the runs of one pair; None if it is no tie in their last slice."""
    run, origins = None, None
    for run in runs:
        origins = _origins(run, origins) if run.live.size else None
    if run is None or origins is None or not run.live[-1, 0]:
        return None

    model, step = run.model, run.at(run.numbers[-1])
    start, delta = (step.prior, 1.0) if step.began[0] else (step.before, step.delta[0])
    begun = np.array([start.alpha[0], start.beta[0]])
    pull = np.array([step.prior.alpha[0], step.prior.beta[0]]) - delta * begun
    added = gamma.tempering(model) * np.column_stack([step.s[0], step.covered[0] * gamma.efficiencies(model)])
    channels = list(model.channels)
    names = [PRIOR if step.began[0] else "the slice before", "the discount", PULL, *channels]
    parts = np.vstack([begun, (delta - 1) * begun + 0.0, pull, added])
    terms = pl.DataFrame({"name": names, "alpha": parts[:, 0], "beta": parts[:, 1]})
    terms = terms.remove(name=PULL, alpha=0, beta=0)
    shares = pl.DataFrame({"name": [PRIOR, PULL, *channels], "alpha": origins, "share": origins / (origins.sum() or 1)})
    shares = shares.remove(name=PULL, alpha=0).sort("share", descending=True, maintain_order=True)
    gaps = pl.DataFrame({"stream": channels, "covered": step.covered[0]}).filter(pl.col("covered") < 1)

    now = step.table().row(0, named=True)
    history = "began in this slice" if step.began[0] else f"was {start.mean[0]:.3g} in the slice before"
    weight = (
        f"The tie between {who(now['a'])} and {who(now['b'])} has a weight of {now['mean']:.3g} "
        f"{span(step.number, step.number)} (90% between {now['low']:.3g} and {now['high']:.3g}), and {history}. "
        f"The chance that it is active is {percent(now['p_active'])}."
    )
    sentences: list[str] = [Sentence(weight, "mathematics")]
    if main := [f"{name} ({percent(share)})" for name, _, share in shares.iter_rows() if share >= 0.005]:
        kept = f"; each slice keeps {delta:.0%} of the past" if delta < 1 else ""
        sentences.append(Sentence(f"It rests on {listed(main)}{kept}.", "mathematics"))
    return TieExplanation(step.number, terms, shares, gaps, [*sentences, unmonitored(gaps)])


def _origins(run: TieRun, so_far: Floats | None) -> Floats:
    """How much of alpha has come from the prior, from the pull and from each channel, by the end of the run."""
    began, delta, before, prior = run.began[:, 0], run.delta[:, 0], run.before.alpha, run.prior().alpha
    seen = gamma.tempering(run.model) * run.s[:, 0]
    added = np.column_stack([prior * began, (prior - delta * before) * ~began, seen])
    opening = np.append(before[0], np.zeros(added.shape[1] - 1)) if so_far is None else so_far
    # What each slice added is discounted by every later one, and is gone where the tie began again.
    lasts = np.cumprod(np.append(delta * ~began, 1)[::-1])[::-1]
    origins: Floats = lasts[0] * opening + (lasts[1:, None] * added).sum(axis=0)
    return origins
