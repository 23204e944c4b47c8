import json


def test_status_reports_every_service(cli):
    services = json.loads(cli("status", "--json").out)["services"]
    assert list(services) == ["neo4j", "redis", "worker", "beat", "web"]
    assert services["neo4j"]["healthy"]
