"""What each alert rule sees in the slices that a run has scored."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import polars as pl

from forewarn.engine.jobs.feeds import Feeds
from forewarn.engine.jobs.links import links
from forewarn.engine.replay import results
from forewarn.engine.replay.history import History
from forewarn.engine.work import Work
from forewarn.graph.client import Row
from forewarn.model.alerts import surprises
from forewarn.model.alerts.episodes import Reading
from forewarn.model.cells.measures import INDICATORS, MEASURES
from forewarn.model.explain.wording import counted, listed, percent
from forewarn.model.spec.alerts import Rule
from forewarn.model.ties.states import PAIR, TIE_STATE
from forewarn.model.ties.step import step_ties

Readings = Iterator[tuple[int, Reading]]

# An alert on a chance names those who, if there is a cell, are at least this likely to be in it.
NAMED = 0.8
_RAISED = {"slice": pl.Int64, "suspect": pl.String}


class Readers:
    def __init__(self, work: Work, history: History, first: int, feeds: Feeds) -> None:
        self._work, self._history, self._first, self._feeds = work, history, first, feeds
        self._traffic: dict[float, dict[int, pl.DataFrame]] = {}

    def read(self, rule: Rule) -> dict[int, list[Reading]]:
        reader = {"cell": self._cells, "suspect": self._suspects, "ties": self._ties, "feed": self._silent}[rule.kind]
        found = defaultdict(list)
        for number, reading in reader(rule):
            found[number].append(reading)
        return found

    def _cells(self, rule: Rule) -> Readings:
        cells = results.cells(self._work.graph, self._first - (rule.within if rule.rise else 0), self._work.target)
        past = {(cell, number): value for cell, number, value in cells.select("cell", "slice", rule.watch).iter_rows()}
        for row in cells.filter(pl.col("slice") >= self._first, pl.col(rule.watch) >= rule.floor).iter_rows(named=True):
            cell, number, value = row["cell"], row["slice"], row[rule.watch]
            earlier = [past.get((cell, number - back), value) for back in range(1, rule.within + 1)]
            scores = {name: row[name] for name in (*MEASURES, *INDICATORS, "chance") if row[name] is not None}
            if rule.watch == "chance":
                yield number, _by_chance(row, _trigger(rule, value, earlier), scores)
                continue
            # However much they talk, a group with no sign of threat raises nothing.
            why = _trigger(rule, value, earlier) if max(row["m1"], row["m2"]) >= rule.raised else None
            summary = (
                f"The {row['origin']} cell of {listed(row['members'])} has {rule.watch} {value:.2f}, {why}. Taken "
                f"together, their conduct gives a chance of {percent(row['m1'])} that they are in a dangerous state."
            )
            yield number, Reading(cell, tuple(row["members"]), value, bool(why), summary, {"scores": scores})

    def _suspects(self, rule: Rule) -> Readings:
        window = {"first": self._first, "last": self._work.target, "within": rule.within if rule.rise else 0}
        for row in self._work.graph.rows("alerts/threats", watch=rule.watch, floor=rule.floor, **window):
            suspect, value = row["suspect"], row["value"]
            why = _trigger(rule, value, row["earlier"])
            summary = (
                f"The threat of {suspect} is {value:.2f}, {why}. Their likeliest state is {row['state']}."
                if rule.watch == "threat"
                else f"The chance that the conduct of {suspect} is that of a plot is {percent(value)}, {why}."
            )
            scores = {"threat": row["threat"], rule.watch: value}
            yield row["slice"], Reading(suspect, (suspect,), value, bool(why), summary, {"scores": scores})

    def _ties(self, rule: Rule) -> Readings:
        if rule.raised not in self._traffic:
            self._traffic[rule.raised] = self._traffic_among(rule.raised)
        threshold = self._history.model.ties.threshold
        for number, traffic in self._traffic[rule.raised].items():
            surge = rule.watch == "surge"
            for reading in surprises.surges(rule, traffic, threshold) if surge else surprises.silences(rule, traffic):
                yield number, reading

    def _traffic_among(self, raised: float) -> dict[int, pl.DataFrame]:
        work, history = self._work, self._history
        watch, span = "alone" if history.model.chance else "threat", {"first": self._first, "last": work.target}
        people = work.graph.columns("alerts/raised", _RAISED, watch=watch, floor=raised, **span)
        members = results.cells(work.graph, **span).drop_nulls("chance").explode("members", "belonging")
        likely = members.filter(pl.col("belonging") >= raised).select("slice", suspect="members")
        people = pl.concat([people, likely]).unique()
        if people.is_empty() or (ties := links(work, history, people)).is_empty():
            return {}
        numbers, pairs = set(ties["slice"]), ties.select(PAIR).unique()
        facts = history.facts.pairs(pairs, min(numbers), max(numbers))
        return {
            step.number: surprises.against_forecast(step, ties.filter(slice=step.number))
            for step in step_ties(history.model, facts, min(numbers), max(numbers), _at_rest(pairs))
            if step.number in numbers
        }

    def _silent(self, rule: Rule) -> Readings:
        model, log = self._history.model, self._feeds.log
        evident = {(one.stream, one.evident): one.usual for one in self._feeds.silences if model.feeds}
        for stream in (*model.channels, *model.observables):
            for number in range(self._first, self._work.target + 1):
                if log.count(stream, number) or not log.expected(stream, number):
                    continue
                before = range(max(number - rule.within, 1), number)
                usual = sum(log.count(stream, n) for n in before) / max(len(before), 1)
                fires, when = usual >= rule.usual, f"in the {counted(len(before), 'slice')} before"
                if not fires and (stream, number) in evident:
                    fires, when, usual = True, "before it fell silent", evident[stream, number]
                summary = (
                    f"Nothing came from '{stream}', after {usual:,.0f} records a slice {when}. Its silence counts as "
                    "evidence and lowers scores: mend the feed, or record an outage."
                )
                yield number, Reading(stream, (), usual, fires, summary, {"scores": {"usual": usual}})


def _by_chance(cell: Row, why: str | None, scores: dict[str, float]) -> Reading:
    """It names only those who probably belong, and is raised again when it can name someone more."""
    belonging = dict(zip(cell["members"], cell["belonging"], strict=True))
    least = min(NAMED * cell["chance"], sorted(belonging.values())[-2])
    named = tuple(member for member, chance in belonging.items() if chance >= least)
    summary = f"The chance that {listed(named)} are in a cell is {percent(cell['chance'])}, {why}."
    if doubtful := len(belonging) - len(named):
        summary += f" The {cell['origin']} cell has {counted(doubtful, 'more member')}, less likely to belong."
    evidence = {"scores": scores, "belonging": {member: belonging[member] for member in named}}
    return Reading(cell["cell"], named, cell["chance"], bool(why), summary, evidence, widens=True)


def _at_rest(pairs: pl.DataFrame) -> pl.DataFrame:
    """A state that only makes `step_ties` keep a row for each pair, silent or not."""
    blank = pairs.with_columns(alpha=0.0, beta=0.0, mean=0.0)
    return pl.concat([pl.DataFrame(schema=TIE_STATE), blank], how="diagonal")


def _trigger(rule: Rule, value: float, earlier: Sequence[float]) -> str | None:
    if rule.above is not None and value >= rule.above:
        return f"which reaches the rule's {rule.above:g}"
    if rule.rise is not None and value - (low := min(earlier, default=value)) >= rule.rise:
        return f"up from {low:.2f} within {counted(rule.within, 'slice')}"
    return None
