"""When the evidence on some people has grown enough to bring back what an analyst dismissed."""

from collections import Counter

import polars as pl

from forewarn.model.records import Facts
from forewarn.model.spec import Model
from forewarn.model.spec.attention import Dismissals
from forewarn.model.suspects.support import everyday, recent, support


def grown_by(
    model: Model, rules: Dismissals, people: int, seen: Facts, now: Facts, dismissed: int, last: int
) -> int | None:
    """The first slice up to `last` by which it has. `seen` is what had been reported of slice `dismissed` and before.

    Evidence is summed over the best run of latest slices, less what so many people bring every day. So everyday
    reports never add up, however long they come, and a long quiet does not hide a burst that follows it.
    """
    usual = people * everyday(model)
    before, after = _by_slice(model, seen), _by_slice(model, now)
    window = range(dismissed - recent(model) + 1, dismissed + 1)
    run = weighed = 0.0
    for number in window:
        run = max(run + before[number] - usual, 0)
        weighed = max(weighed, run)
    needed = max(rules.least, rules.growth * weighed)
    # Late reports, corroboration and better grades add to slices that were seen.
    run = sum(max(after[number] - before[number], 0) for number in window)
    for number in range(dismissed, last + 1):
        if number > dismissed:
            run = max(run + after[number] - usual, 0)
        if run >= needed:
            return number
    return None


def _by_slice(model: Model, reported: Facts) -> Counter[int]:
    return Counter(dict(support(model, reported).group_by("slice").agg(pl.col("worth").sort().sum()).iter_rows()))
