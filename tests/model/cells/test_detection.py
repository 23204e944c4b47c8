"""One run of the detection benchmark, on a seed that played no part in choosing the defaults."""

from collections import defaultdict

import polars as pl
import pytest

from benchmarks import detection
from benchmarks import planted as planting
from forewarn.casework.decisions import alerts
from forewarn.casework.views import exports
from forewarn.model.spec import parse_model


@pytest.mark.parametrize(("fitted", "least"), [(False, 7), (True, 6)])
def test_planted_cells_are_found_in_real_traffic_without_bystanders(
    services, desk, shared_data, tmp_path, fitted, least
):
    text, contacts = planting.model_file(), planting.copenhagen(shared_data)
    planted = planting.plant(parse_model(text), planting.people_in(contacts), "strong", 101)
    traffic = planting.write_traffic(tmp_path / "traffic", text, contacts)
    base = detection.fitted_early(traffic, planted, tmp_path / "fitted") if fitted else traffic
    detection.scored(desk, planting.UNTIL, base, planting.write(tmp_path / "more", planted.files))
    top = defaultdict(list, {28: list(map(frozenset, pl.concat(exports.cells(desk))["members"].head(8)))})
    tally = detection.Tally()
    tally.add(planted, top, [], 1)
    assert tally.found >= least
    assert tally.bystanders == 0
    alerted = [set(alert.members) for alert in alerts.page(desk, limit=1000) if alert.kind == "suspect"]
    assert all({actor} in alerted for actor in planted.lone)
