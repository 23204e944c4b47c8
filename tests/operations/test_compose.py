"""docker-compose.yml, with no Docker: its very commands and environment run as processes on loopback.

Only what Docker would supply is replaced: the services' names and ports, and the volumes. Redis and PostgreSQL
are the machine's own, and Neo4j is the one that the tests share. The images themselves are not tested.
"""

import json
import os
import re
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import yaml

from forewarn.graph.client import connect
from forewarn.local.home import free_port
from forewarn.local.programs import NEO4J_SETTINGS
from tests.operations.scene import BEFORE
from tests.operations.support import assert_same, cypher, exports, need
from tests.services import CHECKOUT, Cli, empty, wait_until

FILE = CHECKOUT / "docker-compose.yml"
SERVICES = yaml.safe_load(FILE.read_text())["services"]
VARIABLE = re.compile(r"\$\$|\$\{(\w+):([?-])([^}]*)\}")


def test_the_file_fits_the_compose_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", FILE]
    assert subprocess.run(check).returncode == 0


def test_images_are_pinned_secrets_have_no_default_and_only_the_pages_are_published():
    dockerfile = (CHECKOUT / "Dockerfile").read_text()
    images = [service["image"] for service in SERVICES.values() if "image" in service]
    assert all(re.search(r":\d+\.\d+", image) for image in images + re.findall(r"FROM (\S+)", dockerfile))
    assert re.findall(r"^USER (.*)", dockerfile, re.MULTILINE) == ["10001"]
    defaulted = {name for name, kind, _ in VARIABLE.findall(FILE.read_text()) if kind == "-"}
    assert not [name for name in defaulted if re.search("PASSWORD|KEY|TOKEN", name)]
    assert {name: one["ports"] for name, one in SERVICES.items() if "ports" in one} == {"web": ["127.0.0.1:8000:8000"]}
    assert {name for name, service in SERVICES.items() if "healthcheck" not in service} == {"migrate"}


def test_neo4j_has_the_settings_of_a_home_s_and_fits_a_host_of_8_gb():
    def name_of(variable):
        return variable.removeprefix("NEO4J_").replace("_", ".").replace("..", "_")

    def megabytes(name):
        ((_, _, default),) = VARIABLE.findall(given.pop(name))
        return int(default[:-1]) * {"m": 1, "g": 1024}[default[-1]]

    given = {name_of(name): value for name, value in SERVICES["neo4j"]["environment"].items() if name != "NEO4J_AUTH"}
    heap, cache = megabytes("server.memory.heap.max_size"), megabytes("server.memory.pagecache.size")
    assert megabytes("db.memory.transaction.max") < heap < heap + cache < 4096
    assert given == NEO4J_SETTINGS


def test_every_container_of_forewarn_s_has_the_one_home():
    own = [service for service in SERVICES.values() if "build" in service]
    assert len(own) == 4
    assert all("home:/var/lib/forewarn" in service["volumes"] for service in own)


class Deployment:
    def __init__(self, graph_settings, folder, stack):
        self.folder, self.stack = folder, stack
        names = ("REDIS_PASSWORD", "SQL_PASSWORD", "SECRET_KEY", "METRICS_TOKEN")
        self.variables = {name: secrets.token_hex(16) for name in names}
        self.variables["GRAPH_PASSWORD"] = graph_settings.require("NEO4J_PASSWORD")
        self.variables["AUDIT_KEY"] = graph_settings.require("AUDIT_KEY")
        self.ports = {"neo4j:7687": urlsplit(graph_settings.require("NEO4J_URI")).port}
        for address in ("redis:6379", "postgres:5432", "0.0.0.0:8000"):
            self.ports[address] = free_port(besides=self.ports.values())
        self.ports["127.0.0.1:8000"] = self.ports["0.0.0.0:8000"]

    def resolve(self, text):
        def value(found):
            name, kind, default = found.groups()
            return "$" if not name else self.variables[name] if kind == "?" else default

        text = VARIABLE.sub(value, text)
        for address, port in self.ports.items():
            text = text.replace(address, f"127.0.0.1:{port}")
        return text

    def container(self, service):
        """The environment and the folder of one container."""
        home = self.folder / ("home" if "build" in SERVICES[service] else service)
        home.mkdir(exist_ok=True)
        environment = {key: self.resolve(value) for key, value in SERVICES[service]["environment"].items()}
        path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
        return {"env": {**os.environ, "PATH": path, "FOREWARN_HOME": str(home), **environment}, "cwd": home}

    def start(self, service, *more, name=None):
        command = [*map(self.resolve, SERVICES[service]["command"]), *more]
        return self.background(command, name or service, **self.container(service))

    def background(self, command, name, **options):
        with (self.folder / f"{name}.log").open("w") as log:
            process = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True, **options)
        self.stack.callback(stop, process)
        return process

    def is_healthy(self, service):
        kind, *test = map(self.resolve, SERVICES[service]["healthcheck"]["test"])
        command = ["sh", "-c", *test] if kind == "CMD-SHELL" else test
        return subprocess.run(command, capture_output=True, **self.container(service)).returncode == 0

    def start_postgres(self):
        """What the image's entry point does with the same variables."""
        tools = Path(
            need("initdb", ":".join([*map(str, Path("/usr/lib/postgresql").glob("*/bin")), os.defpath]))
        ).parent
        given = self.container("postgres")["env"]
        data = Path(self.stack.enter_context(tempfile.TemporaryDirectory()))
        owner = {"cwd": data} | ({"user": "nobody"} if os.getuid() == 0 else {})
        if "user" in owner:
            shutil.chown(data, "nobody")
        (data / "password").write_text(given["POSTGRES_PASSWORD"])
        options = [f"--username={given['POSTGRES_USER']}", "--pwfile=password", "--auth=scram-sha-256", "--no-sync"]
        subprocess.run([tools / "initdb", *options, "--encoding=UTF8", "db"], check=True, capture_output=True, **owner)
        create = f"CREATE DATABASE {given['POSTGRES_DB']}\n"
        single = [tools / "postgres", "--single", "-D", "db", "postgres"]
        subprocess.run(single, input=create, text=True, check=True, capture_output=True, **owner)
        port = str(self.ports["postgres:5432"])
        self.background([tools / "postgres", "-D", "db", "-h", "127.0.0.1", "-p", port, "-k", ""], "postgres", **owner)
        ready = [tools / "pg_isready", *SERVICES["postgres"]["healthcheck"]["test"][2:], f"--port={port}"]
        wait_until(lambda: subprocess.run(ready, capture_output=True).returncode == 0, "PostgreSQL")

    def cli(self, *arguments, code=0):
        """As `docker compose exec web forewarn ...`."""
        container = self.container("web")
        return Cli(container["cwd"])(*arguments, env=container["env"], code=code)

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()


def stop(process):
    # PostgreSQL's backends leave its process group, and it ends them itself on this signal.
    process.send_signal(signal.SIGQUIT)
    with suppress(subprocess.TimeoutExpired):
        process.wait(1)
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


@pytest.mark.drill
@pytest.mark.lengthy
def test_the_deployment_takes_a_backup_and_carries_on_with_two_workers(undisturbed, cli, settings, case, tmp_path):
    need("redis-server")
    cli("import", case.folder)
    cli("update", "--until", case.end_of(BEFORE))
    cli("backup", tmp_path / "backup.zip")
    empty(settings)
    with ExitStack() as stack:
        compose = Deployment(settings, tmp_path, stack)
        compose.start("redis", "--bind", "127.0.0.1", "--port", str(compose.ports["redis:6379"]))
        compose.start_postgres()
        cypher(connect(settings), "MATCH (node) DETACH DELETE node")  # A new volume, which knows no home.
        assert compose.start("migrate").wait(180) == 0, compose.log("migrate")
        compose.cli("restore", tmp_path / "backup.zip")
        compose.start("worker", name="worker-1")
        compose.start("worker", "--hostname=celery@second", name="worker-2")
        compose.start("web")
        compose.start("beat")
        for service in ("web", "beat", "worker"):
            wait_until(lambda service=service: compose.is_healthy(service), f"{service}'s health check")
        wait_until(lambda: "ready" in compose.log("worker-2"), "the second worker")

        Cli(tmp_path / "home")(
            "update", "--until", case.until, env=compose.container("web")["env"] | {"FOREWARN_SHARDS": "8"}
        )

        assert_same(exports(compose.cli), undisturbed)
        assert all("step done" in compose.log(name) for name in ("worker-1", "worker-2"))
        compose.cli("audit", "verify")

        def services():
            return json.loads(compose.cli("status", "--json").out)["services"].values()

        wait_until(lambda: all(one["healthy"] and one["external"] for one in services()), "status to see them all")
