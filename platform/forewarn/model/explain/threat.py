"""Why a suspect's or a cell's threat moved, and what holds an indicator down: as tables, and in plain English."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import special

from forewarn.model.arrays import Floats, positions
from forewarn.model.cells.measures import INDICATORS, MEASURES
from forewarn.model.explain import attribution
from forewarn.model.explain.attribution import FilterStep
from forewarn.model.explain.sentences import Sentence, chance, source, span, term, who
from forewarn.model.explain.wording import MEASURE_NAMES, counted, listed, percent
from forewarn.model.suspects.counts import task_weights

TIME, REGROUPING = "the passing of time", "the moving window and changes of membership"
NOTHING_SEEN = "(nothing seen)"

_TERMS = {"kind": pl.String, "name": pl.String, "log_odds": pl.Float64}
_GAPS = {"suspect": pl.String, "stream": pl.String, "covered": pl.Float64}
_SHOWN = ["slice", "task", "suspect", "number", "what", "amount", "at", "source", "grade", "log_odds"]
_SHOWN += ["regrade", "event", "counted", "reference"]
# A move in log-odds that is not worth a word.
_SLIGHT = 0.05
_ASSUMED = "No gap in monitoring is recorded. A feed with no record of its coverage is assumed monitored."


@dataclass(frozen=True)
class ThreatExplanation:
    first: int
    last: int
    before: float  # the threat before slice `first`; for a cell, m1
    after: float
    change: float  # in log-odds
    terms: pl.DataFrame  # kind (time, task or regrouping), name, log_odds; they sum to `change`
    observations: pl.DataFrame  # each task's rows, NOTHING_SEEN among them, sum to its term
    gaps: pl.DataFrame  # who was not wholly monitored on what, with the share covered
    sentences: list[str]


def explain(
    subject: str, steps: Sequence[FilterStep], seen: pl.DataFrame, published: float | None = None
) -> ThreatExplanation:
    """`seen` holds the weighed reports and judgements. `published` is a candidate's m1 in the slice before the steps.

    A candidate's filter is run afresh in each slice, so its last score is not where these steps begin.
    """
    first, last = steps[0], steps[-1]
    shares = [attribution.from_tasks(step) for step in steps]
    terms = [
        ("time", TIME, sum(map(attribution.from_time, steps))),
        *(("task", *term) for term in zip(first.filter.model.tasks, np.sum(shares, axis=0), strict=True)),
    ]
    before, start = first.threat(first.origin), float(first.log_odds(first.origin)[0])
    if published is not None and abs(published - before) > 1e-12 and 0 < published < 1:
        terms.append(("regrouping", REGROUPING, start - special.logit(published)))
        before, start = published, special.logit(published)
    table = pl.DataFrame(terms, _TERMS, orient="row").sort(-pl.col("log_odds").abs(), maintain_order=True)
    observations = pl.concat(_handed_down(step, of_step, seen) for step, of_step in zip(steps, shares, strict=True))
    observations = observations.sort(-pl.col("log_odds").abs(), "slice", "number", maintain_order=True)
    after, gaps = last.threat(last.belief), _gaps(steps)
    verb = "rose" if after > before else "fell"
    move = f"{verb} from {percent(before)} to" if percent(before) != percent(after) else "stayed at"
    sentences = [
        Sentence(f"{subject} {move} {chance(after)} {span(first.number, last.number)}.", "finding"),
        *_causes(table, observations),
        unmonitored(gaps),
    ]
    change = float(last.log_odds(last.belief)[0] - start)
    return ThreatExplanation(first.number, last.number, before, after, change, table, observations, gaps, sentences)


def _handed_down(step: FilterStep, shares: Floats, seen: pl.DataFrame) -> pl.DataFrame:
    model = step.filter.model
    tasks = pl.Series(list(model.tasks), dtype=pl.String)
    seen = seen.filter(pl.col("suspect").is_in(step.people), slice=step.number)
    per_activity, per_judgement = attribution.from_units(step, shares)
    parts = np.zeros((len(seen), len(tasks)))
    bears = np.zeros_like(parts, dtype=bool)
    who, amount, judged = positions(seen["suspect"], step.people), seen["amount"].to_numpy(), seen["judged"].to_numpy()
    observable, task = positions(seen["what"], list(model.observables)), positions(seen["what"], tasks)

    rows = np.flatnonzero(~judged & (observable >= 0))
    parts[rows] = per_activity[who[rows], observable[rows]] * seen["counted"].to_numpy()[rows, None]
    bears[rows] = task_weights(model)[observable[rows]] > 0
    rows = np.flatnonzero(judged & (task >= 0))
    parts[rows, task[rows]] = per_judgement[who[rows], task[rows]] * np.log(amount[rows])
    bears[rows, task[rows]] = True

    row, column = np.nonzero(bears)
    observed = seen[row].with_columns(task=tasks.gather(column), log_odds=parts[row, column])
    rest = pl.DataFrame({"task": tasks, "log_odds": shares - parts.sum(axis=0)}).filter(pl.col("log_odds") != 0)
    rest = rest.with_columns(slice=pl.lit(step.number, pl.Int64), what=pl.lit(NOTHING_SEEN))
    return pl.concat([observed, rest], how="diagonal").select(_SHOWN)


def _gaps(steps: Sequence[FilterStep]) -> pl.DataFrame:
    streams = list(steps[0].filter.model.observables)
    shares = [
        (suspect, stream, share)
        for step in steps
        for suspect, covered in zip(step.people, step.observed.covered, strict=True)
        for stream, share in zip(streams, covered, strict=True)
    ]
    table = pl.DataFrame(shares, _GAPS, orient="row").group_by("suspect", "stream", maintain_order=True).mean()
    return table.filter(pl.col("covered") < 1)


def _causes(terms: pl.DataFrame, observations: pl.DataFrame) -> list[str]:
    def cause(kind: str, name: str) -> str:
        if kind != "task":
            return name
        seen = observations.filter(pl.col("what") != NOTHING_SEEN, pl.col("log_odds") != 0, task=name)
        if seen.is_empty():
            return f"no sign of {term(name)}"
        sources = seen["source"].drop_nulls().unique(maintain_order=True)
        reports = counted(len(seen), "report") + (f" from {source(listed(sources, 3))}" if len(sources) else "")
        return f"the evidence on {term(name)} ({reports})"

    sentences: list[str] = []
    for sign, verb in ((1, "raised"), (-1, "lowered")):
        side = terms.filter(sign * pl.col("log_odds") > _SLIGHT).head(3)
        if len(side):
            causes = [cause(kind, name) for kind, name, _ in side.iter_rows()]
            text = f"It was {verb} {'most ' if len(side) > 1 else ''}by {listed(causes)}."
            sentences.append(Sentence(text, "for" if sign > 0 else "against"))
    return sentences


def unmonitored(gaps: pl.DataFrame) -> str:
    """`gaps` has columns stream and covered, and suspect where they are of people."""
    if gaps.is_empty():
        return Sentence("Everything that bears on it was monitored.", "unknown", _ASSUMED)
    parts = []
    for (stream,), gap in gaps.group_by("stream", maintain_order=True):
        whom = f" for {listed(map(who, gap['suspect']), 4)}" if "suspect" in gap.columns else ""
        missed = 1 - gap["covered"].to_numpy().mean()
        parts.append(f"{term(stream)}{whom}" + (f" ({percent(missed)} of the time)" if missed < 1 else ""))
    return Sentence(f"Not monitored, so that silence there says nothing: {listed(parts)}.", "unknown")


def limits(scores: Mapping[str, float]) -> pl.DataFrame:
    """For each indicator, the smallest of the measures that it multiplies, and the ones that it leaves out."""
    rising = sorted(MEASURES, key=scores.__getitem__)
    return pl.DataFrame(
        {
            "indicator": INDICATORS,
            "value": [scores[name] for name in INDICATORS],
            "held_by": rising,
            "measure": [scores[name] for name in rising],
            "leaves_out": pl.Series([rising[:dropped] for dropped in range(len(rising))], dtype=pl.List(pl.String)),
        }
    )


def held_down(scores: Mapping[str, float]) -> str:
    dropped, lowest = (f"{MEASURE_NAMES[name]} ({name} {scores[name]:.2f})" for name in limits(scores)["held_by"][:2])
    text = f"Its indicator phi1 is {scores['phi1']:.2f}, held down most by {lowest}; it leaves out {dropped}."
    return Sentence(text, "mathematics")
