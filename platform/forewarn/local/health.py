"""Asks each service whether it is doing its job."""

from collections.abc import Callable
from http.client import HTTPConnection, HTTPException

import redis

from forewarn.errors import ServiceError
from forewarn.graph.ping import ping
from forewarn.local.home import LOOPBACK, own_port
from forewarn.local.programs import worker_name
from forewarn.settings import Settings

PATIENCE_SECONDS = 5


def complaint(settings: Settings, service: str) -> str:
    """What is wrong with the service, or nothing."""
    try:
        _PROBES[service](settings)
    except ServiceError as error:
        return str(error)
    return ""


def _redis(settings: Settings) -> None:
    timeouts = {"socket_timeout": PATIENCE_SECONDS, "socket_connect_timeout": PATIENCE_SECONDS}
    try:
        with redis.Redis.from_url(settings.require("REDIS_URL"), **timeouts) as client:
            client.ping()
    except (redis.RedisError, ValueError) as error:
        raise ServiceError(f"Redis does not answer at FOREWARN_REDIS_URL: {error}") from error


def _worker(settings: Settings) -> None:
    from celery import Celery
    from kombu.exceptions import OperationalError

    _redis(settings)
    with Celery(broker=settings.require("REDIS_URL"), set_as_current=False) as app:
        try:
            replies = app.control.ping([worker_name(settings.home)], timeout=2)
        except (OperationalError, redis.RedisError):
            replies = []
    if not replies:
        raise ServiceError("The worker does not answer through Redis.")


def _web(settings: Settings) -> None:
    connection = HTTPConnection(LOOPBACK, own_port(settings.home, "web"), timeout=PATIENCE_SECONDS)
    try:
        connection.request("GET", "/healthz")
        status = connection.getresponse().status
    except (OSError, HTTPException) as error:
        raise ServiceError(f"The pages do not answer: {error}") from error
    finally:
        connection.close()
    if status != 200:
        raise ServiceError(f"The pages answer /healthz with status {status}.")


_PROBES: dict[str, Callable[[Settings], None]] = {
    "neo4j": ping,
    "redis": _redis,
    "worker": _worker,
    "beat": lambda settings: None,  # It listens to nothing: a live process is all there is to see.
    "web": _web,
}
