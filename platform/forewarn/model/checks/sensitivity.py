"""Whether the best cells stay on top when the elicited numbers are a little different."""

from typing import Any

import numpy as np
import polars as pl
from scipy.special import expit, logit

from forewarn.model.spec import Model

# The share of the trials that a cell must stay on top in, for its place to be called firm.
FIRM = 0.9


def perturbed(model: Model, spread: float, rng: np.random.Generator) -> Model:
    """Each elicited number, or each probability's odds, times its own lognormal factor.

    What is certain or impossible stays so. The numbers that `fit` gives are left alone.
    """

    def scaled(value: float) -> float:
        return value * float(rng.lognormal(sigma=spread))

    def odds(chance: float) -> float:
        return float(expit(logit(chance) + rng.normal(scale=spread)))

    def shares(chances: list[float]) -> list[float]:
        drawn = [scaled(chance) for chance in chances]
        return [chance / sum(drawn) for chance in drawn]

    def holding(table: dict[str, Any]) -> None:
        for key in [key for key in ("mean", "shape", "scale") if key in table]:
            table[key] = 1 + scaled(table[key] - 1) if key == "mean" else scaled(table[key])

    spec = model.model_dump(exclude_unset=True, include={"tasks", "profiles"})
    for task in spec.get("tasks", {}).values():
        task["observables"] = {name: scaled(weight) for name, weight in task["observables"].items()}
        task.update(slope=scaled(task["slope"]), midpoint=scaled(task["midpoint"]), background=odds(task["background"]))
        task["bound"] = 1 + min(scaled(task["bound"] - 1), 1e11)
    for profile in spec["profiles"].values():
        profile["ideal_size"] = scaled(profile["ideal_size"])
        states = profile["states"].values()
        for state, prior in zip(states, shares([state["prior"] for state in states]), strict=True):
            jumps, joint = state.get("jumps", {}), state.get("joint", [])
            state.update(prior=prior, jumps=dict(zip(jumps, shares(list(jumps.values())), strict=True)))
            state["tasks"] = {name: odds(chance) for name, chance in state.get("tasks", {}).items()}
            for row, chance in zip(joint, shares([row["p"] for row in joint]), strict=True):
                row["p"] = chance
            for table in [state.get("holding", {}), *state.get("holdings", {}).values()]:
                holding(table)
    for name, priors in (("baselines", ("change", "alone")), ("chance", ("cells", "clubs"))):
        if table := getattr(model, name):
            spec[name] = table.model_dump() | {key: odds(getattr(table, key)) for key in priors}
    if model.baselines:
        spec["baselines"].update(rate=scaled(model.baselines.rate), lasts=scaled(model.baselines.lasts))
    ties = model.ties.model_copy(update={"threshold": scaled(model.ties.threshold)})
    return Model.model_validate(dict(model.model_dump(exclude_unset=True), **spec, ties=ties))


def stability(cells: pl.DataFrame, trials: list[pl.DataFrame], top: int) -> pl.DataFrame:
    """A row for each of `cells` that is among the `top`, or came there in some trial.

    All the frames hold one slice's cells, best first.
    """
    ranked = pl.concat(trial.select("cell", "phi1", "chance").with_row_index("rank", 1) for trial in trials)
    summary = ranked.group_by("cell").agg(
        on_top=(pl.col("rank") <= top).mean(),
        best_rank=pl.col("rank").min(),
        worst_rank=pl.col("rank").max(),
        phi1_low=pl.col("phi1").quantile(0.05, "linear"),
        phi1_high=pl.col("phi1").quantile(0.95, "linear"),
        chance_low=pl.col("chance").quantile(0.05, "linear"),
        chance_high=pl.col("chance").quantile(0.95, "linear"),
    )
    report = cells.select("cell", "origin", "members", "phi1", "chance").with_row_index("rank", 1).join(summary, "cell")
    report = report.filter((pl.col("rank") <= top) | (pl.col("on_top") > 0)).sort("rank")
    chances = pl.selectors.starts_with("chance")
    return report.select(~chances, (pl.col("on_top") >= FIRM).alias("firm"), chances)
