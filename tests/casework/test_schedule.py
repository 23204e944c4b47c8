import json
from datetime import UTC, datetime, timedelta

from forewarn.graph.store import read_store
from tests.cases import write_case
from tests.engine.support import small_model
from tests.services import wait_until


def test_beat_catches_up_to_the_delay(cli, graph, tmp_path):
    start = (datetime.now(UTC) - timedelta(hours=65)).replace(microsecond=0)
    suspects = [{"id": "a", "opened": start.isoformat(), "authority": "test"}]
    cli("import", write_case(tmp_path, small_model(start, "10h"), 6, suspects=suspects).folder)
    try:
        cli("schedule", "--delay", "20h")
        assert wait_until(lambda: read_store(graph).slice, "the schedule to publish") == 4
    finally:
        cli("schedule", "--off")
    status = json.loads(cli("status", "--json").out)
    assert (status["slice"], status["lag"]) == (4, 2)
    assert cli("update").out == "Published slice 6.\n"
    assert cli("update").out == "Up to date at slice 6.\n"


def test_a_mistyped_time_is_named(cli, tmp_path):
    assert "No model is set" in cli("update", code=1).err
    assert "such as 2h" in cli("schedule", "--delay", "soon", code=2).err
    suspects = [{"id": "a", "opened": "2025-01-06", "authority": "test"}]
    cli("import", write_case(tmp_path, small_model("2025-01-06"), 1, suspects=suspects).folder)
    assert "'06/01/2025' is not a time" in cli("update", "--until", "06/01/2025", code=1).err
