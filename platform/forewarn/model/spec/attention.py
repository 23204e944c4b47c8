"""The [dismissals] and [feeds] tables: when something needs an analyst's attention, or needs it again."""

from forewarn.model.spec.section import Fraction, NonNegative, Positive, Section


class Dismissals(Section):
    """How much new evidence brings back what was dismissed, in reports that count in full."""

    growth: NonNegative = 0.5
    least: Positive = 1.5


class FeedChecks(Section):
    """A feed is taken to have stopped once its own past gives its silence less than this chance."""

    chance: Fraction = 0.0001
