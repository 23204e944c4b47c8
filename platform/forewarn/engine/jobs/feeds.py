"""Counts what each feed brings, and finds those that have stopped."""

from collections import defaultdict
from dataclasses import asdict

from forewarn.engine.work import Work
from forewarn.graph.client import Row, Transaction
from forewarn.model.alerts.feeds import FeedLog, Period

# A silence is judged by the counts from before it, so it is followed for at most so many slices.
LONGEST_SILENCE = 1000


class Feeds:
    def __init__(self, work: Work, first: int, alerted: list[int]) -> None:
        """Counts the new slices. Of those replayed from `first`, only the ones that can still matter."""
        self._work, self._first, model = work, first, work.store.model
        self._tallies = {
            row["slice"]: _counts(row) for row in work.graph.rows("alerts/tallies", first=first - LONGEST_SILENCE)
        }
        self._counted: list[Row] = []
        periods = defaultdict(list)
        for row in work.graph.rows("alerts/coverage"):
            periods[row["stream"]] = [Period(**period) for period in row["periods"]]
        self.log = FeedLog(model, self._tallies, periods)

        within = max((rule.within for rule in model.alerts.values() if rule.kind == "feed"), default=0)
        new = range(work.store.slice + 1, work.target + 1)
        self._count({*new, *(number - back for number in (*alerted, new.start) for back in range(within + 1))})
        self.silences = self.log.silences(first - 1)
        # Late records may have filled a silence.
        if self._count({number for one in self.silences for number in range(one.first, one.last + 1)}):
            self.silences = self.log.silences(first - 1)

    def _count(self, wanted: set[int]) -> bool:
        numbers = wanted.intersection(range(self._first, self._work.target + 1)) - {
            row["slice"] for row in self._counted
        }
        rows = self._work.graph.rows("alerts/count", slices=sorted(numbers)) if numbers else []
        self._counted += rows
        self._tallies.update((row["slice"], _counts(row)) for row in rows)
        return bool(rows)

    def write(self, tx: Transaction) -> None:
        calendar = self._work.store.model.calendar
        silences = [
            asdict(one) | dict(zip(("begins", "ends"), calendar.span(one.first, one.last), strict=True))
            for one in self.silences
        ]
        tx.run("alerts/set_tallies", tallies=self._counted)
        tx.run("feeds/set_silences", since=self._first - 1, silences=silences)


def _counts(tally: Row) -> dict[str, int]:
    return dict(zip(tally["streams"], tally["counts"], strict=True))
