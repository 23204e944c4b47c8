"""Who brings evidence of their own, and so may be a member of a candidate cell.

With a [chance] table, own evidence is a departure from the person's baseline (model/suspects/baselines.py). The rest of
this file is for a model without one.

In a slice, a suspect's data either points towards a task (lambda > 1) or does not. By chance it does so with
probability q; for someone at work on the task, with (1 + q) / 2. Their own evidence is the likelihood ratio of those
two accounts, for the task and the run of latest slices that make it largest. Contacts play no part in it.
"""

from typing import Any

import numpy as np
from scipy import special

from forewarn.model.arrays import Floats, Ints
from forewarn.model.spec import Model
from forewarn.model.suspects.step import SuspectSlice

LEAST_CHANCE = 1e-3


def by_chance(model: Model) -> Floats:
    """Each task's q: as the model file gives it, or else as its observables' means and deviations imply."""
    chances = []
    for name, task in model.tasks.items():
        implied = 0.0
        if task.observables:
            weights = np.array(list(task.observables.values()))
            means = np.array([model.observables[observable].mean for observable in task.observables])
            implied = special.ndtr(-np.sign(task.slope) * task.midpoint * weights.sum() / np.linalg.norm(weights))
            if task.slope > 0 and task.midpoint >= 0 and (means >= 0).all():
                # Rare conduct is far from normal, and cannot point anywhere unless some of it is seen.
                implied = min(implied, -np.expm1(-means.sum()))
        bounded = np.clip(max(implied, task.background), LEAST_CHANCE, 1 - LEAST_CHANCE)
        chances.append(model.candidates.by_chance.get(name, bounded))
    return np.array(chances)


def own_evidence(model: Model, recent: Ints, gaps: Ints) -> Floats:
    """The likelihood ratio of each task, from the bits of `Beliefs`.

    A gap in the monitoring says nothing, so its slices are left out. But a report from within a gap is heard only
    because it was positive, so it counts only if the gap's other slices count too, as quiet ones.
    """
    best = np.maximum(_best_run(model, recent, gaps), _best_run(model, recent, np.zeros_like(gaps)))
    evidence: Floats = np.exp(np.minimum(best, 700))
    return evidence


def _best_run(model: Model, recent: Ints, left_out: Ints) -> Floats:
    q = by_chance(model)
    pointing, not_pointing = np.log((1 + q) / 2 / q), np.log(1 / 2)
    run, best = np.zeros(recent.shape), np.zeros(recent.shape)
    for age in range(model.candidates.window):
        run += np.where(left_out >> age & 1, 0, np.where(recent >> age & 1, pointing, not_pointing))
        np.maximum(best, run, out=best)
    return best


def lead_properties(step: SuspectSlice) -> list[dict[str, Any] | None]:
    """For each row of the step, what the graph keeps of a lead; None for everyone else."""
    model = step.filter.model
    if model.chance:
        rows = np.flatnonzero(step.present)
        evidence, level = step.own_evidence[rows], model.chance.lead
    else:
        repeated = step.repeats >= model.candidates.repeats
        rows = np.flatnonzero(repeated.any(axis=1) & step.present)
        evidence = own_evidence(model, step.after.recent[rows], step.after.gaps[rows]) * repeated[rows]
        level = model.candidates.lead
    enough = evidence >= level
    leads = enough.any(axis=1)
    tasks = np.array(list(model.tasks))
    properties: list[dict[str, Any] | None] = [None] * len(step.ids)
    for row, ratios, own in zip(rows[leads], evidence[leads], enough[leads], strict=True):
        properties[row] = {"evidence": float(ratios.max()), "tasks": tasks[own].tolist()}
    return properties
