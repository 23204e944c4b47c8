"""Where a belief is heading if nothing more is seen."""

from collections.abc import Callable

import polars as pl

from forewarn.model.arrays import Floats
from forewarn.model.suspects.transitions import Chain


def outlook(chain: Chain, belief: Floats, slices: int, moves: Callable[[int], bool] = lambda _: True) -> pl.DataFrame:
    """For 0 to `slices` ahead: the chance of having `reached` a dangerous state by then, and of being in one then.

    Being in one now counts as having reached it. `moves` says whether states change in the slice so far ahead.
    """
    safe = 1 - chain.dangerous[chain.state_of]
    belief = belief[None, : chain.width]
    never = belief * safe
    rows = []
    for ahead in range(slices + 1):
        rows.append((ahead, max(1 - float(never.sum()), 0.0), float(chain.threat(belief)[0])))
        if moves(ahead + 1):
            belief, never = chain.transition(belief), chain.transition(never) * safe
    return pl.DataFrame(rows, ["ahead", "reached", "threat"], orient="row")
