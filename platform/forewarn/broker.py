"""Celery on Redis. A message names work that is recorded elsewhere, so losing one loses nothing.

Everything reaches Redis through Celery's connection, so that FOREWARN_REDIS_URL has one reading.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from celery import Celery
from celery.utils.nodenames import worker_direct
from kombu import Connection
from kombu.exceptions import OperationalError
from redis import Redis, RedisError

from forewarn.errors import ServiceError
from forewarn.settings import Settings

SCHEMES = ("redis", "rediss", "redis+socket")
CONNECT_SECONDS = 5
# Celery kills a new process that has not started by then, and its replacement after it. Its own limit is 4 s.
SECONDS_TO_START = 300


@cache
def celery_app(url: str) -> Celery:
    app = Celery("forewarn", broker=_verifying(url), set_as_current=False)
    app.conf.update(
        task_ignore_result=True,  # the graph records what is done
        # Together these keep a step from queueing behind a busy process. Repeats are harmless.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_pool_start_method="spawn",  # polars hangs in a forked child
        worker_proc_alive_timeout=SECONDS_TO_START,
        worker_direct=True,  # so that a health check can give a task to one worker
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        # Redis need not know which messages are in hand, since whatever is still wanted is sent again. After losing
        # Redis, kombu 5.7 would report on them through the connection that it has discarded, which ends the worker.
        broker_transport_options={
            "ack_emulation": False,
            "socket_connect_timeout": CONNECT_SECONDS,
            "socket_timeout": 30,
        },
        task_publish_retry_policy={"max_retries": 2},
    )
    return app


def _verifying(url: str) -> str:
    """Celery would accept any certificate from a rediss:// address that does not say otherwise."""
    try:
        parts = urlsplit(url)
        if parts.scheme not in SCHEMES:
            raise ValueError(parts.scheme)
        if parts.scheme == "rediss":
            url = parts._replace(query=urlencode({"ssl_cert_reqs": "required"} | dict(parse_qsl(parts.query)))).geturl()
        Connection(url)  # parses it, and connects to nothing
    except (ValueError, KeyError, TypeError):
        # The cause could quote the password.
        raise ServiceError(
            "FOREWARN_REDIS_URL must look like redis://:PASSWORD@host:6379/0, or begin with rediss:// for TLS. "
            "If it has ssl_cert_reqs, that is required, optional or none."
        ) from None
    return url


@contextmanager
def _connection(settings: Settings) -> Iterator[Connection]:
    app = celery_app(settings.require("REDIS_URL"))
    try:
        with app.connection_for_write(transport_options={"max_retries": 0, "socket_timeout": CONNECT_SECONDS}) as one:
            yield one
    except (OperationalError, RedisError, OSError, ValueError) as error:
        raise ServiceError(f"Redis does not answer ({error}). Run `forewarn status`, then `forewarn up`.") from error


@contextmanager
def redis_client(settings: Settings) -> Iterator[Redis]:
    with _connection(settings) as connection:
        yield connection.default_channel.client  # type: ignore[attr-defined]


def send(settings: Settings, task: str, *arguments: Any, worker: str | None = None) -> None:
    """To whichever worker is free, or to the one of that name."""
    with _connection(settings) as connection:
        queue: Any = worker_direct(worker) if worker else None
        celery_app(settings.require("REDIS_URL")).send_task(
            f"forewarn.{task}", arguments, connection=connection, queue=queue
        )
