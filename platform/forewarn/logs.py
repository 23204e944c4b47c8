"""The services' logs: one JSON object a line, with nothing about a person in it."""

import json
import logging
import os
import sys
import traceback
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

# Celery hands over a task's arguments, result and error text by name. Only these names are safe.
SAFE_NAMES = ("name", "id", "runtime", "description")
WITHHELD = "(withheld)"


class JsonFormatter(logging.Formatter):
    """Fields given as `extra={"fields": {...}}` are added to the line."""

    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, Any] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
        }
        error = record.exc_info[1] if record.exc_info else None
        if error:
            # An error's text may quote a name, and the message beside it a page's path.
            line |= {"message": "Failed.", "errors": list(_described(error))}
        else:
            line["message"] = _message(record)
        return json.dumps(line | getattr(record, "fields", {}), default=str)


def configure() -> None:
    """Sends this process's logs to standard error, at the level FOREWARN_LOG_LEVEL."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonFormatter())
    level = logging.getLevelNamesMapping().get(os.environ.get("FOREWARN_LOG_LEVEL", "").upper(), logging.INFO)
    # Below INFO, libraries print the data that passes through them.
    logging.basicConfig(handlers=[handler], level=max(level, logging.INFO), force=True)
    logging.captureWarnings(True)
    logging.getLogger("neo4j").setLevel(logging.ERROR)
    for name in ("celery.app.trace", "celery.beat", "celery.worker.strategy"):  # Three lines for every tick.
        logging.getLogger(name).setLevel(logging.WARNING)
    for name in ("gunicorn.error", "forewarn.web"):
        logging.getLogger(name).handlers.clear()
        logging.getLogger(name).propagate = True


def _message(record: logging.LogRecord) -> str:
    if isinstance(record.args, dict):
        safe = {name: value if name in SAFE_NAMES else WITHHELD for name, value in record.args.items()}
        return str(record.msg) % safe
    shown = tuple(type(one).__name__ if isinstance(one, BaseException) else one for one in record.args or ())
    return str(record.msg) % shown if shown else str(record.msg)


def _described(error: BaseException | None) -> Iterator[dict[str, Any]]:
    """The error and its causes: the type, code and place of each."""
    while error:
        frames = traceback.extract_tb(error.__traceback__)
        yield {
            "type": type(error).__name__,
            "code": error.strerror if isinstance(error, OSError) else getattr(error, "code", None),
            "stack": [f"{'/'.join(Path(one.filename).parts[-2:])}:{one.lineno} {one.name}" for one in frames],
        }
        error = error.__cause__
