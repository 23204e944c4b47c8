"""The supervisord that keeps a home's services running, and restarts one that dies."""

import json
import os
import secrets
import shlex
import subprocess
import sys
import time
import xmlrpc.client
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from forewarn.errors import ServiceError
from forewarn.local.home import LOOPBACK, free_port, private_folder, write_private

# Every process carries these in its environment. Unlike a pid file, they cannot go stale.
HOME_MARK, SERVICE_MARK = "SUPERVISED_FOREWARN_HOME", "SUPERVISED_FOREWARN_SERVICE"
ITSELF = "supervisor"
# Neo4j writes a checkpoint as it stops. The others hold nothing that the graph does not.
SECONDS_TO_STOP = {"neo4j": 600, "redis": 10, "worker": 10, "beat": 5, "web": 10}

# Paths are relative to the home, whose own path may hold characters that mean something to supervisord.
_CONFIGURATION = """\
[supervisord]
logfile=logs/supervisor.log
logfile_maxbytes=10MB
logfile_backups=2
pidfile=run/supervisor.pid
childlogdir=logs
umask=077
[inet_http_server]
port={host}:{port}
username=forewarn
password={password}
[rpcinterface:supervisor]
supervisor.rpcinterface_factory=supervisor.rpcinterface:make_main_rpcinterface
"""
_PROGRAM = """\
[program:{name}]
command=/bin/sh run/{name}.sh
autostart=false
autorestart=true
startretries=20
stopwaitsecs={seconds}
killasgroup=true
redirect_stderr=true
stdout_logfile=logs/{name}.log
stdout_logfile_maxbytes=10MB
stdout_logfile_backups=2
"""


@dataclass(frozen=True)
class Supervisor:
    home: Path

    def processes(self, service: str | None = None) -> list[psutil.Process]:
        """The home's live processes, supervised or orphaned."""
        home, found = str(self.home.resolve()), []
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError):
                marks = process.environ()
                if marks.get(HOME_MARK) == home and service in (None, marks.get(SERVICE_MARK)):
                    found.append(process)
        return found

    def pids(self) -> dict[str, int]:
        """The services that have a process now."""
        try:
            return {info["name"]: info["pid"] for info in self._api().getAllProcessInfo() if info["pid"]}
        except (OSError, xmlrpc.client.Error):
            return {}

    def is_failing(self, service: str) -> bool:
        """Whether the service exits as soon as it is started, or nothing is trying to start it."""
        return not self._answers() or self._api().getProcessInfo(service)["statename"] in ("BACKOFF", "FATAL")

    def launch(self) -> None:
        """Starts supervisord unless it runs."""
        if self._answers():
            return
        private_folder(self.home / "logs")
        address = {"host": LOOPBACK, "port": free_port(), "password": secrets.token_hex(24)}
        programs = [_PROGRAM.format(name=name, seconds=seconds) for name, seconds in SECONDS_TO_STOP.items()]
        write_private(self.home / "run/supervisor.json", json.dumps(address | {"home": str(self.home.resolve())}))
        write_private(self.home / "run/supervisor.conf", _CONFIGURATION.format(**address) + "".join(programs))
        inherited = {key: value for key, value in os.environ.items() if not key.startswith("FOREWARN_")}
        # SPT_NOENV keeps setproctitle, where it is installed, from overwriting the marks.
        marks = {HOME_MARK: str(self.home.resolve()), SERVICE_MARK: ITSELF, "SPT_NOENV": "1"}
        launched = subprocess.run(
            [sys.executable, "-P", "-m", "supervisor.supervisord", "--configuration=run/supervisor.conf"],
            cwd=self.home,
            env=inherited | marks,
            umask=0o077,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        while not self._answers():
            if launched.returncode or not self.processes(ITSELF):
                raise ServiceError(f"The supervisor did not start: {launched.stderr}{self.log_tail(ITSELF)}")
            time.sleep(0.05)

    def start(self, service: str, command: Sequence[str], environment: Mapping[str, str]) -> None:
        """Starts a service, or restarts it if its command or environment has changed."""
        exports = sorted({**environment, SERVICE_MARK: service}.items())
        lines = [f"export {shlex.quote(f'{key}={value}')}" for key, value in exports]
        script, text = self.home / f"run/{service}.sh", "\n".join([*lines, f"exec {shlex.join(command)}\n"])
        if service in self.pids() and script.read_text(encoding="utf-8") == text:
            return
        self.stop(service)
        write_private(script, text)
        self._api().startProcess(service, False)

    def stop(self, *services: str) -> None:
        for service in services:
            with suppress(OSError, xmlrpc.client.Error):  # It, or supervisord, was not running.
                self._api().stopProcess(service, False)
        while self.pids().keys() & services:
            time.sleep(0.05)
        for service in services:
            _end(self.processes(service), SECONDS_TO_STOP[service])

    def shut_down(self) -> None:
        self.stop("beat", "worker", "web")
        self.stop("neo4j", "redis")
        _end(self.processes(), seconds=10)
        (self.home / "run/supervisor.json").unlink(missing_ok=True)

    def log_tail(self, service: str) -> str:
        file = self.home / f"logs/{service}.log"
        lines = file.read_text(errors="replace").splitlines() if file.exists() else []
        return "\n".join([f"The end of {file}:", *(f"  {line[:300]}" for line in lines[-15:])])

    def _api(self) -> Any:
        address = json.loads((self.home / "run/supervisor.json").read_text())
        if address["home"] != str(self.home.resolve()):
            raise FileNotFoundError("This home is a copy, and the address is that of the original's supervisor.")
        url = "http://forewarn:{password}@{host}:{port}/RPC2".format(**address)
        return xmlrpc.client.ServerProxy(url, transport=_ImpatientTransport()).supervisor

    def _answers(self) -> bool:
        try:
            return bool(self._api().getState()["statename"] == "RUNNING")
        except (OSError, xmlrpc.client.Error):
            return False


class _ImpatientTransport(xmlrpc.client.Transport):
    def make_connection(self, host: Any) -> Any:
        connection = super().make_connection(host)
        connection.timeout = 20
        return connection


def _end(processes: Iterable[psutil.Process], seconds: float) -> None:
    """Asks the processes to end, kills those that have not in time, and waits until all are gone."""
    deadline = time.monotonic() + seconds
    alive = list(processes)
    for process in alive:
        with suppress(psutil.NoSuchProcess):
            process.terminate()
    while alive := [process for process in alive if _is_alive(process)]:
        if time.monotonic() > deadline:
            with suppress(psutil.NoSuchProcess):
                alive[0].kill()
        time.sleep(0.05)


def _is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False
