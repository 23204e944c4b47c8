"""Surges and silences: contact that a tie's own forecast made very unlikely."""

import numpy as np
import polars as pl
from scipy import special

from forewarn.model.alerts.episodes import Reading
from forewarn.model.cells.groups import components
from forewarn.model.explain.wording import listed, percent
from forewarn.model.spec.alerts import Rule
from forewarn.model.ties import gamma
from forewarn.model.ties.states import PAIR
from forewarn.model.ties.step import TieSlice


def against_forecast(step: TieSlice, posteriors: pl.DataFrame) -> pl.DataFrame:
    """Each tie's traffic in a slice, all channels together, beside what was expected of it.

    Only the slice's data is taken from `step`. The prior is the posterior (a, b, alpha, beta) less that data, so that
    no history need be replayed.
    """
    model = step.model
    found = posteriors.join(step.pairs.select(PAIR).with_row_index("row"), PAIR).sort(PAIR)
    rows = found["row"].to_numpy()
    nothing = gamma.start(model, *np.zeros((2, len(rows))))
    added = gamma.update(model, nothing, step.s[rows], step.covered[rows])
    alpha, beta = found["alpha"].to_numpy() - added.alpha, found["beta"].to_numpy() - added.beta
    prior = nothing.moved_to(*(np.where(value > 1e-9, value, 0) for value in (alpha, beta)))
    means, sizes = gamma.forecast(model, prior, step.covered[rows], step.number)
    observed, mean, size = step.s[rows].sum(axis=1), means.sum(axis=1), sizes.max(axis=1, initial=gamma.TINY)
    share = mean / (mean + size)
    return found.select(PAIR).with_columns(
        silent=~step.contacts[rows].any(axis=1),
        observed=observed,
        expected=mean,
        p_so_much=np.where(observed > 0, special.betainc(np.maximum(observed, gamma.TINY), size, share), 1.0),
        p_nothing=np.exp(-size * np.log1p(mean / size)),
    )


def surges(rule: Rule, traffic: pl.DataFrame, threshold: float) -> list[Reading]:
    """Real traffic is bursty, so a surge must be large as well as unlikely."""
    large = pl.col("observed") >= rule.factor * pl.col("expected").clip(threshold)
    return [
        _reading(group, min(group["p_so_much"]), "surged")
        for group in _groups(traffic.filter(large, ~pl.col("silent"), pl.col("p_so_much") < rule.chance))
    ]


def silences(rule: Rule, traffic: pl.DataFrame) -> list[Reading]:
    """Ties that fall silent together are judged together."""
    groups = _groups(traffic.filter("silent", pl.col("p_nothing") < 0.5))
    chances = [float(group["p_nothing"].product()) for group in groups]
    return [
        _reading(group, chance, "stopped, although it was monitored")
        for group, chance in zip(groups, chances, strict=True)
        if chance < rule.chance
    ]


def _groups(traffic: pl.DataFrame) -> list[pl.DataFrame]:
    return [traffic.filter(pl.col("a").is_in(members)) for members in components(traffic.select(PAIR).iter_rows())]


def _reading(group: pl.DataFrame, chance: float, verb: str) -> Reading:
    members = tuple(sorted({*group["a"], *group["b"]}))
    summary = (
        f"Contact among {listed(members)}, whose threat is raised, {verb}: {group['observed'].sum():.3g} where "
        f"{group['expected'].sum():.3g} was expected. The forecast gave that a chance of {percent(chance)}."
    )
    return Reading(
        None, members, chance, True, summary, {"ties": group.select(*PAIR, "observed", "expected").to_dicts()}
    )
