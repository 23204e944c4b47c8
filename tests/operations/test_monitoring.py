import json
import logging
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest
from prometheus_client.parser import text_string_to_metric_families

from forewarn.casework.access import Desk
from forewarn.casework.running.monitoring import gauges
from forewarn.local.home import free_port
from forewarn.logs import JsonFormatter
from forewarn.settings import Settings
from tests.operations.support import cypher
from tests.services import wait_until

NAME = "Quillon Notaperson"


def scrape(settings, token):
    request = Request(f"{settings.require('URL')}/metrics", headers={"Authorization": f"Bearer {token}"})
    with urlopen(request) as response:
        return {one.name: one.samples[0].value for one in text_string_to_metric_families(response.read().decode())}


@pytest.mark.parametrize("token", ["", "wrong", "é"])
def test_metrics_need_their_token(services, token):
    with pytest.raises(HTTPError, match="401"):
        scrape(services, token)


def test_metrics_follow_updates_and_failures(cli, settings, graph, case):
    cli("import", case.folder)
    cli("update", "--until", case.end_of(4))
    cypher(graph, "MATCH (spell:Spell) SET spell.opened = 'damaged'")
    cli("update", "--until", case.end_of(5), code=1)
    found = scrape(settings, settings.require("METRICS_TOKEN"))
    assert found["forewarn_published_slice"] == 4
    assert found["forewarn_lag_slices"] == pytest.approx(json.loads(cli("status", "--json").out)["lag"], abs=1)
    assert found["forewarn_slice_seconds"] * 4 == pytest.approx(found["forewarn_update_seconds"])
    assert (found["forewarn_failures_in_a_row"], found["forewarn_failures_last_day"]) == (1, 1)
    assert found["forewarn_neo4j_up"] == found["forewarn_redis_up"] == 1
    assert "forewarn_queue_depth" in found


def test_a_dead_service_s_figures_are_left_out(tmp_path):
    nowhere = f"127.0.0.1:{free_port()}"
    values = {"NEO4J_URI": f"bolt://{nowhere}", "NEO4J_PASSWORD": "none", "REDIS_URL": f"redis://{nowhere}"}
    desk = Desk.local(Settings(tmp_path, {f"FOREWARN_{name}": value for name, value in values.items()}))
    assert {gauge.name: gauge.value for gauge in gauges(desk)} == {"neo4j_up": 0, "redis_up": 0}


def test_the_services_log_json_and_no_name(cli, settings, case):
    logs = {name: settings.home / f"logs/{name}.log" for name in ("web", "worker")}
    starts = {name: file.stat().st_size for name, file in logs.items()}

    def since(name):
        return logs[name].read_bytes()[starts[name] :].decode()

    cli("import", case.folder)
    cli("update", "--until", case.end_of(2))
    urlopen(f"{settings.require('URL')}/login?next=/suspects/Notaperson").close()
    wait_until(lambda: '"route": "/login"' in since("web") and '"job": "publish"' in since("worker"), "the logs")
    for text in map(since, logs):
        assert all({"time", "level", "message"} <= json.loads(line).keys() for line in text.split("\n")[1:-1])
        assert "Notaperson" not in text
        assert "Zo" not in text


def test_errors_and_a_task_s_data_are_logged_without_their_text(caplog):
    log = logging.getLogger("test")
    try:
        raise KeyError(NAME)
    except KeyError as error:
        log.exception(f"Exception on /suspects/{NAME}")
        log.error("Task %(name)s raised %(exc)s", {"name": "forewarn.ties", "exc": repr(error)})
        log.warning("Retrying after %r", error)
    lines = [JsonFormatter().format(record) for record in caplog.records]
    assert NAME not in "".join(lines)
    failure, task, retry = map(json.loads, lines)
    assert failure["errors"][0]["type"] == "KeyError"
    assert "test_monitoring.py" in failure["errors"][0]["stack"][0]
    assert (task["message"], retry["message"]) == ("Task forewarn.ties raised (withheld)", "Retrying after 'KeyError'")
