"""Steps ties through a run of slices. Every tie figure in Forewarn comes from `step_ties`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import polars as pl

from forewarn.model import coverage
from forewarn.model.arrays import Flags, Floats, as_list_column, positions, schema
from forewarn.model.population import Population
from forewarn.model.records import DeclaredTies, Facts, Pairs
from forewarn.model.spec import Model
from forewarn.model.ties import gamma
from forewarn.model.ties.gamma import Weights
from forewarn.model.ties.summaries import TrafficLog, summarise, undirected

PAIR = ["a", "b"]
NEW_KIND = "observed"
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


@dataclass(frozen=True)
class TieSlice:
    """One slice's step for every pair of the run. Only rows that are `live` are ties."""

    model: Model
    number: int
    pairs: pl.DataFrame  # a, b, kind, discount
    live: Flags
    began: Flags
    opening: Floats  # the declared alpha and beta of each tie that began, or NaN
    before: Weights
    delta: Floats
    prior: Weights
    contacts: Floats
    s: Floats
    monitored: Floats  # what the coverage records say, before a contact overrules them
    covered: Floats
    posterior: Weights

    @property
    def continuing(self) -> Flags:
        """The ties that began in an earlier slice, and so had a forecast for this one."""
        return self.live & ~self.began

    def forecast(self) -> tuple[Floats, Floats]:
        return gamma.forecast(self.model, self.prior, self.covered, self.number)

    def state(self) -> TieStates:
        return with_weights(self.pairs.filter(self.live), self.posterior[self.live], self.number)

    def table(self) -> pl.DataFrame:
        return tie_table(self.model, self.state())


def with_weights(pairs: Pairs, weights: Weights, number: int) -> TieStates:
    return pairs.with_columns(
        slice=pl.lit(number, dtype=pl.Int64),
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


def step_ties(model: Model, facts: Facts, first: int, last: int, state: TieStates | None = None) -> Iterator[TieSlice]:
    """Slices `first` to `last`, from the `state` at the end of the slice before.

    On a `difference` channel, `facts` must hold that earlier slice's contacts too.
    """
    state = pl.DataFrame(schema=TIE_STATE) if state is None else state
    calendar = model.calendar
    contacts = undirected(calendar.sliced(facts.contacts).filter(pl.col("slice").is_between(first - 1, last)))
    others = pl.concat([facts.ties.select(PAIR), contacts.select(PAIR)]).unique().join(state, PAIR, how="anti")
    pairs = pl.concat([state.select(*PAIR, "kind", "discount"), others.sort(PAIR)], how="diagonal")
    pairs = pairs.with_columns(pl.col("kind").fill_null(NEW_KIND)).rechunk()
    log = TrafficLog(model, contacts.join(pairs.select(PAIR).with_row_index("row"), PAIR), len(pairs))
    declared = _Declarations(model, pairs, facts.ties)
    people = pl.concat([pairs["a"], pairs["b"]]).unique()
    population = Population(calendar, people, facts.suspects)
    a, b = positions(pairs["a"], people), positions(pairs["b"], people)

    live = np.arange(len(pairs)) < len(state)
    weights = gamma.start(model, *np.zeros((2, len(pairs)))).put(live, weights_of(model, state))
    total_before = log.at(first - 1).total
    for number in range(first, last + 1):
        present, joining, _ = population.at(number)
        together = present[a] & present[b]
        unbroken = together & ~joining[a] & ~joining[b]
        known = together & (declared.first <= number)
        pairs = declared.apply(pairs, known)

        traffic = log.at(number)
        shares = coverage.covered(calendar, model.channels, facts.coverage, pairs, number)
        covered = coverage.despite_gaps(shares, traffic.contacts > 0)
        s = summarise(model, traffic, total_before * unbroken[:, None]) * (covered > 0)

        continuing = live & unbroken
        began = together & ~continuing & (known | s.any(axis=1))
        live = continuing | began
        delta = gamma.discounts(model, weights, pairs["discount"].to_numpy())
        opening = declared.priors(began, known)
        prior = gamma.prior_of(model, weights, delta, began, opening)
        posterior = gamma.update(model, prior, s, covered)
        yield TieSlice(
            model, number, pairs, live, began, opening, weights, delta, prior,
            traffic.contacts, s, shares, covered, posterior,
        )  # fmt: skip
        weights, total_before = posterior, traffic.total


class _Declarations:
    """The declared ties, row for row with the run's pairs."""

    def __init__(self, model: Model, pairs: Pairs, declared: DeclaredTies) -> None:
        self._model = model
        kinds = model.ties.kinds
        kind = pl.col("kind")
        complete = declared.with_columns(
            pl.col(name).fill_null(
                kind.replace_strict(
                    {key: getattr(prior, name) for key, prior in kinds.items()},
                    default=None,
                    return_dtype=pl.Float64,
                )
            )
            for name in ("alpha", "beta")
        ).with_columns(first=model.calendar.first_slices(declared["from"]))
        self._rows = pairs.select(PAIR).join(complete, PAIR, how="left", maintain_order="left")
        self.first = self._rows["first"].fill_null(np.iinfo(np.int64).max).to_numpy()

    def apply(self, pairs: Pairs, known: Flags) -> Pairs:
        if not known.any():
            return pairs
        mask = pl.Series(known)
        return pairs.with_columns(self._rows[name].zip_with(mask, pairs[name]) for name in ("kind", "discount"))

    def priors(self, began: Flags, known: Flags) -> Floats:
        """Alpha and beta for each tie that began; NaN unless it is declared."""
        return np.where(known[began, None], self._rows.select("alpha", "beta").filter(began).to_numpy(), np.nan)
