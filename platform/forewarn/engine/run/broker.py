"""Celery on Redis. A message names a step of a run and nothing more, so losing one loses nothing."""

from functools import cache
from typing import Any

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from forewarn.errors import ServiceError
from forewarn.settings import Settings


@cache
def celery_app(url: str) -> Celery:
    app = Celery("forewarn", broker=url, set_as_current=False)
    app.conf.update(
        task_ignore_result=True,  # the graph records what is done
        # Together these keep a step from queueing behind a busy process. Repeats are harmless.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_pool_start_method="spawn",  # polars hangs in a forked child
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": 5, "socket_timeout": 30},
        task_publish_retry_policy={"max_retries": 2},
    )
    return app


def send(settings: Settings, task: str, *arguments: Any) -> None:
    app = celery_app(settings.require("REDIS_URL"))
    try:
        with app.connection_for_write(transport_options={"max_retries": 1}) as connection:
            app.send_task(f"forewarn.{task}", arguments, connection=connection)
    except (OperationalError, RedisError, OSError) as error:
        raise ServiceError(
            f"Redis does not take messages ({error}). Run `forewarn status`, then `forewarn up`."
        ) from error
