"""`up`, `down`, `status` and `env`. What holds for any service is tried on Redis, which starts at once."""

import json
import re
import shlex
import shutil
import socket
import subprocess
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import redis

from forewarn.errors import ServiceError
from forewarn.graph.server import require_fit
from forewarn.local import health, programs
from forewarn.local import services as local
from forewarn.local.home import PORTS, free_port, own_port, private_folder, provision, store_settings
from forewarn.local.supervisor import ITSELF, Supervisor
from forewarn.settings import Settings
from tests.services import CHECKOUT, wait_until

pytestmark = pytest.mark.service


@pytest.fixture
def home(tmp_path):
    """Longer than a Unix socket's path may be."""
    folder = tmp_path / ("long " * 25) / "50%(here)s"
    yield folder
    local.down(folder)


def up(home, *names, **values):
    return local.up(Settings(home, {f"FOREWARN_{name}": value for name, value in values.items()}), names)


def is_gone(process):
    return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE


def test_status_reports_each_service_and_a_second_up_restarts_none(cli):
    before = json.loads(cli("status", "--json").out)
    assert before["slice"] == 0
    assert list(before["services"]) == ["neo4j", "redis", "worker", "beat", "web"]
    assert all(one["healthy"] and psutil.pid_exists(one["pid"]) for one in before["services"].values())
    exported = dict(line.split("=", 1) for line in shlex.split(cli("env").out))
    assert exported["FOREWARN_HOME"] == str(cli.home)
    assert exported["FOREWARN_URL"] in cli("up", env=exported).out
    assert json.loads(cli("status", "--json", env=exported).out)["services"] == before["services"]


def test_everything_listens_on_loopback_behind_a_password_that_only_the_owner_can_read(services, cli, case):
    cli("preview", case.folder / "contacts.csv", "--save-mapping", "kept")
    processes = Supervisor(services.home).processes()
    listening = {one.laddr for process in processes for one in process.net_connections() if one.status == "LISTEN"}
    assert len(listening) == 4
    assert {address.ip.removeprefix("::ffff:") for address in listening} == {"127.0.0.1"}
    with pytest.raises(redis.AuthenticationError):
        redis.Redis("127.0.0.1", own_port(services.home, "redis")).ping()
    assert not any(services.require("NEO4J_PASSWORD") in " ".join(process.cmdline()) for process in processes)
    files = [services.home, *(file for file in services.home.rglob("*") if file.is_file())]
    assert [file for file in files if file.stat().st_mode & 0o077] == []


def test_a_home_that_never_started_says_so_and_stays_uncreated(offline_cli):
    report = json.loads(offline_cli("status", "--json").out)
    assert report["slice"] is None
    assert {(one["pid"], one["healthy"]) for one in report["services"].values()} == {(None, False)}
    assert "forewarn up" in offline_cli("env", code=1).err
    assert "Nothing was running" in offline_cli("down").err
    assert not offline_cli.home.exists()


def test_ups_at_once_start_one_of_each_and_down_leaves_nothing(home):
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda _: up(home, "redis"), range(3)))
    assert results[0] == results[1] == results[2]
    (supervisor,) = Supervisor(home).processes(ITSELF)
    family = [supervisor, *supervisor.children(recursive=True)]
    assert len(family) == 2
    assert local.down(home)
    assert all(map(is_gone, family))


def test_a_port_taken_since_the_last_start_is_given_up_and_the_keys_are_kept(home):
    first = up(home, "redis")
    local.down(home)
    with socket.create_server(("127.0.0.1", own_port(home, "redis"))):
        second = up(home, "redis")
    assert second.require("REDIS_URL") != first.require("REDIS_URL")
    assert second.require("AUDIT_KEY") == first.require("AUDIT_KEY")
    assert local.status(second)["redis"].healthy


def test_a_dead_service_comes_back_and_a_dead_supervisor_leaves_no_orphan(home):
    settings, supervisor = up(home, "redis"), Supervisor(home)
    (first,) = supervisor.processes("redis")
    first.kill()
    wait_until(lambda: (now := local.status(settings)["redis"]).healthy and now.pid != first.pid, "a new Redis")
    (orphan,) = supervisor.processes("redis")
    orphan.parent().kill()
    assert local.status(up(home, "redis"))["redis"].healthy
    assert is_gone(orphan)


def test_a_copy_of_a_running_home_leaves_the_original_alone(home, tmp_path):
    original = up(home, "redis")
    before = local.status(original)["redis"]
    copy = shutil.copytree(home, tmp_path / "copy")
    try:
        assert up(copy, "redis").require("REDIS_URL") != original.require("REDIS_URL")
    finally:
        local.down(copy)
    assert local.status(original)["redis"] == before


def test_a_server_named_by_the_environment_is_used_and_not_started(home, services):
    settings = up(home, "redis", REDIS_URL=services.require("REDIS_URL"))
    assert local.status(settings)["redis"] == local.Service(pid=None, healthy=True, external=True, problem="")
    assert Supervisor(home).processes("redis") == []
    with pytest.raises(ServiceError, match=r"Redis does not answer.*does not start it"):
        up(home, "redis", REDIS_URL=f"redis://127.0.0.1:{free_port()}")


def test_java_keeps_its_whole_code_cache_without_its_optimising_compiler(home):
    """The tests and the demo run so. With the 48 MB that Java then chooses, queries fail after two busy minutes."""
    options = {"FOREWARN_NEO4J_JAVA_OPTIONS": "-XX:TieredStopAtLevel=1 -XX:+PrintFlagsFinal -version"}
    settings = provision(Settings(private_folder(home), options), {})
    flags = subprocess.run(programs.command(settings, "neo4j"), capture_output=True, text=True, check=True).stdout
    assert re.search(r"TieredStopAtLevel += 1 ", flags)
    assert int(re.search(r"ReservedCodeCacheSize += (\d+)", flags)[1]) >= 240 * 2**20


def test_a_service_that_cannot_start_shows_its_log(home):
    with pytest.raises(ServiceError, match=r"(?s)neo4j does not come up.*Unrecognized option: --nonsense"):
        up(home, "neo4j", NEO4J_JAVA_OPTIONS="--nonsense")


@pytest.mark.parametrize(("name", "value"), [("NEO4J_HEAP", "plenty"), ("WORKERS", "0"), ("PORT", "70000")])
def test_a_bad_setting_is_named_and_nothing_starts(offline_cli, name, value):
    assert f"FOREWARN_{name}" in offline_cli("up", env={f"FOREWARN_{name}": value}, code=1).err
    assert Supervisor(offline_cli.home).processes() == []


def test_a_worker_whose_processes_do_no_task_is_not_healthy(services, monkeypatch):
    supervisor = Supervisor(services.home)
    children = psutil.Process(supervisor.pids()["worker"]).children()
    try:
        for child in children:
            child.suspend()
        with monkeypatch.context() as patch:
            patch.setattr(health, "PROBE_SECONDS", 1)
            assert "No worker has done a task" in local.status(services)["worker"].problem
    finally:
        for child in children:
            child.resume()
    assert local.status(services)["worker"].healthy


@pytest.mark.drill
def test_a_worker_s_process_that_is_slow_to_start_is_not_killed_for_it(services):
    main = psutil.Process(Supervisor(services.home).pids()["worker"])
    before = main.children()
    next(child for child in before if "spawn_main" in " ".join(child.cmdline())).kill()
    (replacement,) = wait_until(lambda: set(main.children()) - set(before), "a replacement")
    replacement.suspend()
    time.sleep(8)  # twice Celery's own limit
    assert not is_gone(replacement)
    replacement.resume()


@pytest.mark.parametrize("place", ["environment", "home"])
def test_a_public_address_outlives_the_choice_of_a_port(tmp_path, place):
    public = {"FOREWARN_URL": "https://forewarn.example:8443"}
    if place == "home":
        store_settings(tmp_path, public)
    ports = set()
    for _ in range(2):
        settings = provision(Settings(tmp_path, public if place == "environment" else {}).reloaded(), running=[])
        assert settings.require("URL") == public["FOREWARN_URL"]
        ports.add(own_port(tmp_path, "web"))
    assert len(ports) == 1
    assert ports <= set(PORTS)


@pytest.mark.parametrize(
    ("agent", "copies", "cause"),
    [("Neo4j/4.4.40", 1, "5.26 or later"), ("Neo4j/5.9.0", 1, "5.26 or later"), ("Neo4j/2025.01.0", 3, "cluster")],
)
def test_an_old_server_and_a_cluster_are_refused(agent, copies, cause):
    with pytest.raises(ServiceError, match=cause):
        require_fit(agent, copies)


@pytest.mark.drill
def test_an_address_that_routes_is_refused_and_a_dead_neo4j_takes_one_line(offline_cli):
    nowhere = f"127.0.0.1:{free_port()}"
    offline_cli.home.mkdir()
    values = {"FOREWARN_NEO4J_PASSWORD": "none", "FOREWARN_AUDIT_KEY": "key"}
    routed = offline_cli("migrate", env=values | {"FOREWARN_NEO4J_URI": f"neo4j://{nowhere}"}, code=1)
    assert "bolt://" in routed.err
    dead = offline_cli.process("model", "show", env=values | {"FOREWARN_NEO4J_URI": f"bolt://{nowhere}"}, code=1)
    (line,) = dead.err.splitlines()
    assert "does not answer" in line


def test_the_python_versions_that_are_promised_are_those_that_can_be_installed():
    """The pinned numpy and scipy have no wheels for 3.15. Raise the limit when `make constraints` brings some."""
    assert tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["requires-python"] == ">=3.11,<3.15"
    for file in ("README.md", "Makefile"):
        assert "Python 3.11 to 3.14" in (CHECKOUT / file).read_text()
