"""Asks each service whether it is doing its job."""

import time
from contextlib import suppress
from http.client import HTTPException
from urllib.request import ProxyHandler, build_opener
from uuid import uuid4

from forewarn.broker import redis_client, send
from forewarn.errors import ServiceError
from forewarn.graph.client import connect
from forewarn.graph.server import check_server
from forewarn.local.home import LOOPBACK, own_port
from forewarn.local.programs import worker_name
from forewarn.settings import Settings

PATIENCE_SECONDS = 5
TICK_KEY, TICK_LIFE_SECONDS = "forewarn:tick", 60
WORK_KEY, PROBE_SECONDS = "forewarn:work", 10
QUEUE = "celery"


def complaint(settings: Settings, service: str, elsewhere: bool = False) -> str:
    """What is wrong with the service, or nothing. `elsewhere` means that another machine may run it."""
    try:
        match service:
            case "neo4j":
                check_server(connect(settings))
            case "redis":
                queue_depth(settings)
            case "worker":
                probe_worker(settings, None if elsewhere else worker_name(settings.home))
            case "beat" if elsewhere:  # It listens to nothing: at home, its live process is all there is to see.
                _look_for_tick(settings)
            case "web":
                _ping_web(
                    settings.require("URL") if elsewhere else f"http://{LOOPBACK}:{own_port(settings.home, 'web')}"
                )
    except ServiceError as error:
        return str(error)
    return ""


def queue_depth(settings: Settings) -> int:
    """The messages that no worker has taken yet."""
    with redis_client(settings) as client:
        return int(client.llen(QUEUE))


def note_tick(settings: Settings) -> None:
    """Leaves word for other machines that beat is alive."""
    with redis_client(settings) as client:
        client.set(TICK_KEY, 1, ex=TICK_LIFE_SECONDS)


def _look_for_tick(settings: Settings) -> None:
    with redis_client(settings) as client:
        if not client.exists(TICK_KEY):
            raise ServiceError(f"No worker has had a tick from beat for {TICK_LIFE_SECONDS} s.")


def note_work(settings: Settings, worker: str) -> None:
    """For a worker's process, when it ends a task and all through a long one."""
    with suppress(ServiceError), redis_client(settings) as client:
        for key in (WORK_KEY, f"{WORK_KEY}:{worker}"):
            client.set(key, uuid4().hex, ex=TICK_LIFE_SECONDS)


def probe_worker(settings: Settings, worker: str | None = None) -> None:
    """Has the worker of that name, or any, do a task. Celery's own ping is answered even with no process to do one."""
    key, deadline = f"{WORK_KEY}:{worker}" if worker else WORK_KEY, time.monotonic() + PROBE_SECONDS
    with redis_client(settings) as client:
        before = client.get(key)
        send(settings, "probe", worker=worker)
        while client.get(key) in (before, None):
            if time.monotonic() > deadline:
                raise ServiceError(f"No worker has done a task in {PROBE_SECONDS} s. The worker's log may say why.")
            time.sleep(0.02)


def _ping_web(url: str) -> None:
    try:
        build_opener(ProxyHandler({})).open(f"{url.rstrip('/')}/healthz", timeout=PATIENCE_SECONDS).close()
    except (OSError, HTTPException, ValueError) as error:
        raise ServiceError(f"The pages do not answer at {url}: {error}") from error
