"""Briefs for a senior officer, of a suspect, a cell or the latest slice. Each prints on at most two pages."""

from datetime import UTC, datetime
from typing import Any

import polars as pl
from flask import Blueprint, render_template, request

from forewarn.casework.access import Desk
from forewarn.casework.analysis import explanations
from forewarn.casework.decisions import alerts
from forewarn.casework.reports import feeds
from forewarn.casework.views import briefs, cells, published, suspects, ties
from forewarn.casework.views.cell_names import cell_name
from forewarn.model.coverage import OUTAGE
from forewarn.model.explain.threat import ThreatExplanation
from forewarn.web import charts
from forewarn.web.guard import desk
from forewarn.web.shell import WINDOW, model, status
from forewarn.web.wording.sentences import mentioned

blueprint = Blueprint("briefs", __name__)

SLICES = 8  # of evidence
# These keep a brief to two pages.
REPORTS, CELLS, PEOPLE, ALERTS, TIES = 8, 4, 5, 4, 3


def of_cell(cell: str) -> str:
    reader = _reader(cell=cell)
    found = cells.one(reader, cell, WINDOW)
    why = explanations.cell(reader, cell, slices=SLICES) if found.latest else None
    chart = charts.chances({"Chance": charts.of_cell(found.history)})
    return _brief("cell", cell=found, chart=chart, **_evidence(reader, why))


@blueprint.get("/suspects/<id:suspect>/brief")
def of_suspect(suspect: str) -> str:
    reader = _reader(suspect=suspect)
    dossier, strongest = suspects.dossier(reader, suspect, WINDOW), ties.of_suspect(reader, suspect, size=TIES).items
    why = explanations.suspect(reader, suspect, slices=SLICES) if dossier.person.threat is not None else None
    return _brief(
        "suspect",
        dossier=dossier,
        cells=[cell for cell in cells.several(reader, dossier.cells) if cell.latest and not cell.dismissed][:CELLS],
        ties=strongest,
        chart=charts.chances({"Threat": {past.slice: past.threat for past in dossier.history}}),
        **_evidence(reader, why, *(end for tie in strongest for end in (tie.a, tie.b))),
    )


@blueprint.get("/brief")
def of_the_latest_slice() -> str:
    reader, now = _reader(), status()
    best, highest = cells.ranked(reader, size=CELLS).items, suspects.ranked(reader, size=PEOPLE).items
    waiting = alerts.page(reader, "open", limit=ALERTS)
    why = explanations.cell(reader, best[0].id, slices=SLICES) if best else None
    current = model()
    began = current.calendar.begins(now.slice) if current and now and now.slice else None
    outages = feeds.records(reader, (OUTAGE,)).items if began else []
    return _brief(
        "latest",
        cells=best,
        suspects=highest,
        alerts=waiting,
        open_alerts=alerts.counts(reader)["open"],
        outages=[one for one in outages if one.until is None or (began and one.until > began)],
        chart=charts.chances({cell_name(cell.id): charts.of_cell(cell.history) for cell in best}, height=120),
        **_evidence(reader, why, *(member for alert in waiting for member in alert.members)),
    )


def _reader(**about: str) -> Desk:
    actor = briefs.begin(desk(), about.get("suspect"), about.get("cell"), "sources" in request.args)
    return Desk(actor, desk().settings)


def _evidence(reader: Desk, why: ThreatExplanation | None, *others: str) -> dict[str, Any]:
    named = [*why.observations["suspect"].drop_nulls(), *mentioned(why.sentences)] if why else []
    reports = why.observations.drop_nulls("number").unique("number", maintain_order=True) if why else pl.DataFrame()
    if why:  # Each member's weightiest report comes before anyone's second, so that nobody is named without evidence.
        reports = reports.sort(pl.int_range(pl.len()).over("suspect"), maintain_order=True)
    return {
        "why": why,
        "reports": sorted(reports.head(REPORTS).to_dicts(), key=lambda row: row["at"], reverse=True),
        "reported": len(reports),
        "people": published.people(reader, [*named, *others]),
    }


def _brief(template: str, **values: Any) -> str:
    shown = {"made": datetime.now(UTC), "sources": "sources" in request.args}
    return render_template(f"briefs/{template}.html", **shown, **values)
