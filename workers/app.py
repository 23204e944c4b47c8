"""The Celery app and its schedule: `celery --app forewarn_workers.app worker`, or `beat`."""

import gc
from typing import Any

from celery import signals
from kombu.transport.virtual import QoS

from forewarn import logs
from forewarn.broker import celery_app
from forewarn.settings import Settings

TICK_SECONDS = 10

# The messages in hand are not put back when the connection goes: see `ack_emulation` in forewarn/broker.py.
QoS.restore_at_shutdown = False

app = celery_app(Settings.load().require("REDIS_URL"))
app.conf.update(
    imports=["forewarn_workers.tasks"],
    beat_schedule={"tick": {"task": "forewarn.tick", "schedule": TICK_SECONDS, "options": {"expires": TICK_SECONDS}}},
)


@signals.setup_logging.connect
def _configure_logging(**_: Any) -> None:
    logs.configure()


@signals.worker_process_init.connect
def _spare_the_collector(**_: Any) -> None:
    # A shard's columns set off many collections, and each would walk through all the libraries.
    gc.freeze()
