"""The declared ties, row for row with the pairs that are being stepped."""

import numpy as np
import polars as pl

from forewarn.model.arrays import Flags, Floats
from forewarn.model.records import DeclaredTies, Pairs
from forewarn.model.spec import Model


class Declarations:
    def __init__(self, model: Model, pairs: Pairs, declared: DeclaredTies) -> None:
        """`pairs` has the `kind` and `discount` that hold until a declaration does."""
        kinds = model.ties.kinds
        complete = declared.with_columns(
            pl.col(name).fill_null(
                pl.col("kind").replace_strict(
                    {key: getattr(prior, name) for key, prior in kinds.items()},
                    default=None,
                    return_dtype=pl.Float64,
                )
            )
            for name in ("alpha", "beta")
        ).with_columns(first=model.calendar.first_slices(declared["from"]))
        rows = pairs.select("a", "b").join(complete, ["a", "b"], how="left", maintain_order="left")
        self.first = rows["first"].fill_null(np.iinfo(np.int64).max).to_numpy()
        self._priors = rows.select("alpha", "beta").to_numpy()
        self._either = pl.concat([pairs, rows.select(pairs.columns)], rechunk=True)

    def described(self, rows: Flags, in_force: Flags) -> Pairs:
        """Columns a, b, kind and discount, for the chosen `rows` of slices x pairs."""
        place = np.nonzero(rows)
        return self._either[place[-1] + in_force[place] * len(self.first)]

    def discounts(self, in_force: Flags) -> Floats:
        """NaN for a tie without a discount of its own."""
        undeclared, declared = np.split(self._either["discount"].to_numpy(), 2)
        return np.where(in_force, declared, undeclared)

    def priors(self, began: Flags, in_force: Flags) -> Floats:
        """Alpha and beta for each tie that began; NaN unless it is declared."""
        return np.where(in_force[began][:, None], self._priors[np.nonzero(began)[-1]], np.nan)
