"""Starts, stops and reports on the services of one home."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from forewarn.errors import ServiceError
from forewarn.local import programs
from forewarn.local.fetch import browser_libraries, neo4j_jars
from forewarn.local.health import complaint
from forewarn.local.home import is_external, private_folder, provision
from forewarn.local.supervisor import Supervisor
from forewarn.settings import Settings

SERVERS = ("neo4j", "redis")
SERVICES = (*SERVERS, "worker", "beat", "web")
# Neo4j replays its log after a crash, which on a large store takes minutes.
SECONDS_TO_START = defaultdict(lambda: 300, neo4j=900)
SECONDS_BETWEEN_MESSAGES = 15
MOST_STARTS = 3
MOST_REFUSALS = 50
PANICKED, UNAVAILABLE = "needs to be restarted", "DatabaseUnavailable"

Say = Callable[[str], None]


@dataclass(frozen=True)
class Service:
    pid: int | None
    healthy: bool
    external: bool
    problem: str


def up(settings: Settings, names: Sequence[str] = SERVICES, say: Say = lambda message: None) -> Settings:
    """Starts whichever services are not running, waits until all are healthy, and gives their settings."""
    supervisor = Supervisor(private_folder(settings.home))
    with _lock(settings.home):
        # Another `up` may have provisioned the home while this one waited.
        settings = settings.reloaded()
        own = [name for name in names if not is_external(settings, name)]
        for name in names:
            if name not in own and (problem := complaint(settings, name)):
                raise ServiceError(f"{problem} The environment names that server, so Forewarn does not start it.")
        if "neo4j" in own:
            neo4j_jars()
        if "web" in own:
            browser_libraries()
        if not (running := supervisor.pids()):
            _end_wedged_neo4j(settings.home)
            supervisor.shut_down()  # A supervisor that was killed leaves orphans, which hold their ports.
        if "neo4j" in own and _end_wedged_neo4j(settings.home):
            running.pop("neo4j", None)
        settings = provision(settings, running)
        commands = {
            name: programs.command(settings, name) for name in own if name not in SERVERS or name not in running
        }
        if stopped := [name for name in own if name not in running]:
            say(f"Starting {', '.join(stopped)}.")
        supervisor.launch()
        environment = settings.values | {"FOREWARN_HOME": str(settings.home)}
        for name, command in commands.items():
            supervisor.start(name, command, {} if name in SERVERS else environment)
        _await_health(settings, own, say)
    return settings


def down(home: Path, say: Say = lambda message: None) -> bool:
    """Ends every process of the home, and tells whether there was any."""
    supervisor = Supervisor(home)
    if not supervisor.processes():
        return False
    say(f"Stopping the services of {home}. Neo4j first writes out what it holds in memory.")
    with _lock(home):
        _end_wedged_neo4j(home)
        supervisor.shut_down()
    return True


@contextmanager
def clients_stopped(settings: Settings, say: Say) -> Iterator[None]:
    """Stops the worker, beat and the pages. Those that ran start again afterwards, with the settings of then."""
    supervisor = Supervisor(settings.home)
    clients = [name for name in supervisor.pids() if name not in SERVERS]
    supervisor.stop(*clients)
    try:
        yield
    finally:
        if clients:
            up(settings, ["redis", *clients], say)


def status(settings: Settings) -> dict[str, Service]:
    pids = Supervisor(settings.home).pids()
    report = {}
    for name in SERVICES:
        # Whoever shares another's Redis may leave the workers, beat and the pages to other machines too.
        external = is_external(settings, name if name in SERVERS or name in pids else "redis")
        problem = complaint(settings, name, external) if external or name in pids else "It is not running."
        report[name] = Service(None if external else pids.get(name), not problem, external, problem)
    return report


def _lock(home: Path) -> FileLock:
    return FileLock(private_folder(home / "run") / "services.lock", mode=0o600)


def _end_wedged_neo4j(home: Path) -> bool:
    """After a failed write, as on a full disk, Neo4j stays alive and refuses all work.

    It must then be killed: in a clean stop it appends the failed write's buffer to its log, and cannot recover.
    """
    supervisor = Supervisor(home)
    processes = supervisor.processes("neo4j")
    problem = complaint(Settings(home, {}).reloaded(), "neo4j") if processes else ""
    if PANICKED not in problem and UNAVAILABLE not in problem:
        return False
    for process in processes:
        process.kill()
    supervisor.stop("neo4j")
    return True


def _await_health(settings: Settings, names: Sequence[str], say: Say) -> None:
    supervisor = Supervisor(settings.home)
    began = spoke = time.monotonic()
    refusals = 0
    seen: dict[str, set[int]] = defaultdict(set)
    for name in names:
        while True:
            pids = supervisor.pids()
            problem = complaint(settings, name) if name in pids else "It is not running."
            if not problem:
                break
            if name in pids:
                seen[name].add(pids[name])
            # Neo4j answers only once it has tried to open its database, so this error will not pass.
            if UNAVAILABLE in problem and (refusals := refusals + 1) > MOST_REFUSALS:
                supervisor.stop(name)
                log = settings.home / "neo4j/logs/debug.log"
                raise ServiceError(f"Neo4j cannot open its database. Check the free disk space; {log} has the cause.")
            late = time.monotonic() - began > SECONDS_TO_START[name]
            if late or len(seen[name]) >= MOST_STARTS or supervisor.is_failing(name):
                supervisor.stop(name)
                raise ServiceError(f"The service {name} does not come up. {supervisor.log_tail(name)}")
            if time.monotonic() - spoke > SECONDS_BETWEEN_MESSAGES:
                spoke = time.monotonic()
                say(f"Still waiting for {name}; its log is in {settings.home / 'logs'}.")
            time.sleep(0.2)
