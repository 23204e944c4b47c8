"""Ties at the end of a slice, as frames: the state from which they go on, and the table that people read."""

from typing import TypeAlias

import polars as pl

from forewarn.model.arrays import Ints, as_list_column, schema
from forewarn.model.records import Pairs
from forewarn.model.spec import Model
from forewarn.model.ties import gamma
from forewarn.model.ties.gamma import Weights

PAIR = ["a", "b"]
INTERVAL = (0.05, 0.95)

# The live ties at the end of a slice: all that is needed to go on from there.
TIE_STATE = schema(
    {
        "a": pl.String,
        "b": pl.String,
        "slice": pl.Int64,
        "kind": pl.String,
        "discount": pl.Float64,
        "alpha": pl.Float64,
        "beta": pl.Float64,
        "mean": pl.Float64,
        "carry": pl.List(pl.Float64),
    }
)
TieStates: TypeAlias = pl.DataFrame  # with those columns


def with_weights(pairs: Pairs, weights: Weights, number: int | Ints) -> TieStates:
    return pairs.with_columns(
        slice=pl.lit(number).cast(pl.Int64),
        alpha=weights.alpha,
        beta=weights.beta,
        mean=weights.mean,
        carry=as_list_column(weights.carry),
    ).select(TIE_STATE.names())


def weights_of(model: Model, state: TieStates) -> Weights:
    alpha, beta, mean = (state[name].to_numpy() for name in ("alpha", "beta", "mean"))
    carry = gamma.start(model, alpha, beta).carry
    # An opening prior folded under another model may carry other things; such a tie carries on without them.
    fits = (state["carry"].list.len() == carry.shape[1]).fill_null(False)
    if carry.size and fits.any():
        carry[fits.to_numpy()] = state["carry"].filter(fits).list.to_array(carry.shape[1]).to_numpy()
    return Weights(alpha, beta, mean, carry)


def tie_table(model: Model, state: TieStates) -> pl.DataFrame:
    """The columns of the ties export."""
    weights = weights_of(model, state)
    low, high = (gamma.quantile(weights, level) for level in INTERVAL)
    return state.with_columns(low=low, high=high, p_active=gamma.p_active(model, weights)).select(
        "slice", "a", "b", "alpha", "beta", "mean", "low", "high", "p_active", "kind"
    )
