"""Asks each service whether it is doing its job."""

from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPException
from urllib.request import ProxyHandler, build_opener

import redis

from forewarn.errors import ServiceError
from forewarn.graph.ping import ping
from forewarn.local.home import LOOPBACK, own_port
from forewarn.local.programs import worker_name
from forewarn.settings import Settings

PATIENCE_SECONDS = 5
TICK_KEY, TICK_LIFE_SECONDS = "forewarn:tick", 60
QUEUE = "celery"


def complaint(settings: Settings, service: str, elsewhere: bool = False) -> str:
    """What is wrong with the service, or nothing. `elsewhere` means that another machine may run it."""
    try:
        match service:
            case "neo4j":
                ping(settings)
            case "redis":
                queue_depth(settings)
            case "worker":
                _ping_worker(settings, None if elsewhere else [worker_name(settings.home)])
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
    with _redis(settings) as client:
        return int(client.llen(QUEUE))


def note_tick(settings: Settings) -> None:
    """Leaves word for other machines that beat is alive."""
    with _redis(settings) as client:
        client.set(TICK_KEY, 1, ex=TICK_LIFE_SECONDS)


@contextmanager
def _redis(settings: Settings) -> Iterator[redis.Redis]:
    url = settings.require("REDIS_URL")
    try:
        with redis.Redis.from_url(
            url, socket_timeout=PATIENCE_SECONDS, socket_connect_timeout=PATIENCE_SECONDS
        ) as client:
            yield client
    except (redis.RedisError, ValueError) as error:
        raise ServiceError(f"Redis does not answer at FOREWARN_REDIS_URL: {error}") from error


def _look_for_tick(settings: Settings) -> None:
    with _redis(settings) as client:
        if not client.exists(TICK_KEY):
            raise ServiceError(f"No worker has had a tick from beat for {TICK_LIFE_SECONDS} s.")


def _ping_worker(settings: Settings, names: list[str] | None) -> None:
    from celery import Celery
    from kombu.exceptions import OperationalError

    queue_depth(settings)
    with Celery(broker=settings.require("REDIS_URL"), set_as_current=False) as app:
        try:
            replies = app.control.ping(names, timeout=2, limit=1)
        except (OperationalError, redis.RedisError):
            replies = []
    if not replies:
        raise ServiceError("No worker answers through Redis.")


def _ping_web(url: str) -> None:
    try:
        build_opener(ProxyHandler({})).open(f"{url.rstrip('/')}/healthz", timeout=PATIENCE_SECONDS).close()
    except (OSError, HTTPException, ValueError) as error:
        raise ServiceError(f"The pages do not answer at {url}: {error}") from error
