"""Describes charts as plain data, which static/charts.js draws. A `tone` names a colour of the stylesheet."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import stats

from forewarn.casework.views.cells import CellAssessment
from forewarn.casework.views.suspects import SuspectAssessment
from forewarn.casework.views.ties import Step, Tie, TieHistory
from forewarn.model.forecasting.health import Health
from forewarn.model.spec.suspects import Profile
from forewarn.web.formats import MEASURES, dates, words
from forewarn.web.wording import ties
from forewarn.web.wording.periods import begins, unit

Chart = dict[str, Any]

_DASHES: tuple[list[int], ...] = ([], [], [7, 4], [2, 3], [9, 3, 2, 3])
_DENSITY_POINTS = 160


def states(history: Sequence[SuspectAssessment]) -> Chart:
    """The dangerous states lie at the bottom, so that their upper edge is the threat."""
    names = list(dict.fromkeys(state for past in history for state in past.probabilities))
    dangerous = [state for state in reversed(names) if any(state in past.dangerous for past in history)]
    others = [state for state in reversed(names[:-1]) if state not in dangerous]
    others += [state for state in names[-1:] if state not in dangerous]
    tones = {state: f"level-{4 - place % 3}" for place, state in enumerate(dangerous)}
    tones |= {state: f"calm-{place % 4}" for place, state in enumerate(others)}
    series = [
        _series(words(state), {past.slice: past.probabilities.get(state, 0) for past in history}, tone, "stack")
        for state, tone in tones.items()
    ]
    return _over_time([*series, _series("Threat", {past.slice: past.threat for past in history}, "ink")], "percent")


def chances(histories: Mapping[str, Mapping[int, float]], height: int = 150) -> Chart:
    """A line for each label, of a probability by slice."""
    looks: list[Chart] = [{"tone": f"series-{place}", "dash": _DASHES[place]} for place in (0, 2, 3, 4, 1)]
    if len(histories) == 1:
        looks = [{"tone": "level-4", "mark": "area"}]
    series = [_series(label, values, **look) for (label, values), look in zip(histories.items(), looks, strict=False)]
    return _over_time(series, "percent") | {"height": height}


def of_cell(history: Sequence[CellAssessment]) -> dict[int, float]:
    """The chance of a cell or, under a model that gives none, of a dangerous state."""
    return {past.slice: past.m1 if past.chance is None else past.chance for past in history}


def measures(history: Sequence[CellAssessment]) -> Chart:
    series = [
        _series(name, {past.slice: getattr(past, name) for past in history}, f"series-{place}", dash=_DASHES[place])
        for place, name in enumerate(MEASURES)
    ]
    return _over_time(series, "score")


def indicators(history: Sequence[CellAssessment]) -> Chart:
    looks: list[dict[str, Any]] = [{"tone": "calm-0", "dash": dash, "width": 1.5} for dash in ([], *_DASHES[1:])]
    looks[0]["tone"], looks[1] = "ink", {"tone": "level-4", "width": 3}
    series = [
        _series(f"phi{i}", {past.slice: getattr(past, f"phi{i}") for past in history}, **look)
        for i, look in enumerate(looks)
    ]
    return _over_time(series, "score")


def weight(tie: TieHistory, shown: Tie) -> Chart:
    """All of it in the terms of the slice that is `shown`."""
    scale = ties.scale(shown)

    def of(name: str) -> dict[int, float]:
        return {step.posterior.slice: scale.factor * getattr(step.posterior, name) for step in tie.steps}

    series = [
        _series(scale.noun[0].upper() + scale.noun[1:], of("mean"), "accent"),
        _series("Probably from", of("low"), "accent", "low"),
        _series("to", of("high"), "accent", "high"),
        _series("Active above", dict.fromkeys(of("mean"), scale.factor * tie.threshold), "muted", "rule"),
    ]
    return _over_time(series, "figure")


def contacts(tie: TieHistory) -> Chart:
    counts = {
        channel: {step.posterior.slice: step.contacts[channel] for step in tie.steps}
        for channel in tie.steps[0].contacts
    }
    series = [
        _series(words(channel), values, f"series-{(place + 2) % 5}", "stack")
        for place, (channel, values) in enumerate(counts.items())
    ]
    return _over_time(series, "count")


def densities(step: Step) -> Chart | None:
    """A gamma with alpha or beta at 0 has no density, and is left out."""
    given = {"Prior": (step.prior_alpha, step.prior_beta), "Posterior": (step.posterior.alpha, step.posterior.beta)}
    laws = {name: stats.gamma(a, scale=1 / b) for name, (a, b) in given.items() if min(a, b) > 1e-6}
    if not laws:
        return None
    end = max(0.01, *(law.ppf(0.995) for law in laws.values()))
    x = np.linspace(end / _DENSITY_POINTS, end, _DENSITY_POINTS)
    looks: dict[str, Chart] = {
        "Prior": {"tone": "muted", "dash": _DASHES[2]},
        "Posterior": {"tone": "accent", "mark": "area"},
    }
    series = [{"label": name, "values": law.pdf(x).tolist(), **looks[name]} for name, law in laws.items()]
    return {"x": x.tolist(), "axis": "Weight", "unit": "figure", "series": series, "readout": False}


def jumps(profile: Profile) -> Chart:
    """A profile's state diagram, which static/graphs.js draws."""
    return {
        "states": [{"name": name, "dangerous": name in profile.dangerous} for name in profile.states],
        "jumps": [[name, to, p] for name, state in profile.states.items() for to, p in state.jumps.items() if p],
    }


def health(found: Health) -> dict[str, Chart]:
    if not found.overall:
        return {}
    shares, slices = list(map(float, found.overall.calibration)), found.slices
    width = 100 / len(shares)
    calibration = {
        "x": [(place + 0.5) * width for place in range(len(shares))],
        "axis": "Percentile of the forecast",
        "unit": "figure",
        "readout": False,
        "series": [
            {"label": "Share of counts", "values": shares, "tone": "calm-0", "mark": "stack"},
            {"label": "If honest", "values": [1 / len(shares)] * len(shares), "tone": "ink", "mark": "rule"},
        ],
    }
    surprises = [
        _series("Surprises", {each.slice: each.score.surprises for each in slices}, "calm-0", "stack"),
        _series("At most, if honest", {each.slice: 1 for each in slices}, "ink", "rule"),
    ]
    totals = [
        _series("Observed", {each.slice: each.observed for each in slices}, "accent"),
        _series("Expected", {each.slice: each.expected for each in slices}, "muted", dash=_DASHES[2]),
    ]
    over_time = {"surprises": _over_time(surprises, "figure"), "totals": _over_time(totals, "figure")}
    return {"calibration": calibration, **over_time}


def _series(label: str, values: Mapping[int, float], tone: str, mark: str = "line", **look: Any) -> Chart:
    return {"label": label, "values": values, "tone": tone, "mark": mark, **look}


def _over_time(series: list[Chart], form: str) -> Chart:
    """Lays the series on one run of slices, with a gap wherever one has no value."""
    known = [number for each in series for number in each["values"]]
    x = list(range(min(known, default=1), max(known, default=0) + 1))
    laid = [each | {"values": [each["values"].get(number) for number in x]} for each in series]
    times = {"dates": [dates(number) for number in x], "ticks": [_tick(number, len(x)) for number in x]}
    return {"x": x, "axis": unit().capitalize(), **times, "unit": form, "series": laid}


def _tick(number: int, slices: int) -> str:
    """The year is left to the legend, unless there are enough slices to need it."""
    return begins(number) if slices > 52 else re.sub(r" \d{4}\b", "", begins(number))
