"""One run of the detection benchmark, on a seed that played no part in choosing the defaults."""

import pytest

from benchmarks import detection, traffic
from benchmarks.worlds import WORLDS


@pytest.mark.parametrize(("world", "fitted", "innocents"), [("clubs", True, 2), ("rumours", False, 5)])
def test_planted_cells_and_lone_actors_are_found_in_real_traffic(
    services, desk, shared_data, tmp_path, world, fitted, innocents
):
    tally = detection.run(desk, WORLDS[world], 101, traffic.daily_model(), shared_data, tmp_path / "case", fitted)
    assert tally["found"] >= 7
    assert tally["lone_named"] == 8
    assert tally["plotters_named"] >= 0.88 * tally["plotters"]
    assert tally["innocents"] <= innocents
