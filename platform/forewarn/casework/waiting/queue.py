"""The waiting changes in the graph. Each is a call of a use case, which is made later in its author's name."""

import json
import logging
import pkgutil
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib import import_module
from typing import Any
from uuid import uuid4

from forewarn import broker, casework
from forewarn.accounts.roles import parse_roles
from forewarn.casework.access import USE_CASES, Actor, Asked, Desk, Turn
from forewarn.errors import ForewarnError, ServiceError
from forewarn.graph.client import Reader, Row
from forewarn.graph.lease import Lease, OvertakenError
from forewarn.settings import Settings

log = logging.getLogger(__name__)

ATTEMPTS = 3
# For so many days its author can read how a change ended.
DAYS_KEPT = {"done": 1, "refused": 30}
CUT_SHORT = "An earlier try was cut short, and may have made the change already."


def add(desk: Desk, asked: Asked, people: Collection[str], hides: str | None = None) -> None:
    """`hides` is a suspect whom nobody is shown from now on, as if they were restricted already."""
    named = desk.graph.whole.row("gate/named", texts=list(_texts(asked.arguments)))["ids"]
    actor = desk.actor
    desk.graph.briefly(
        "waiting/add",
        id=uuid4().hex[:12],
        use_case=asked.use_case,
        arguments=json.dumps(asked.arguments, ensure_ascii=False),
        by=actor.name,
        roles=sorted(actor.roles),
        operations=None if actor.operations is None else sorted(actor.operations),
        members=sorted({*people, *named}),
        hides=hides,
    )
    send(desk.settings, desk.graph)


def any_waiting(reader: Reader) -> bool:
    return bool(reader.whole.row("waiting/ahead")["waiting"])


def send(settings: Settings, reader: Reader) -> None:
    """Calls a worker if there is something that it could make now. If this fails, the next tick does it."""
    with suppress(ServiceError):
        ahead = reader.whole.row("waiting/ahead")
        if ahead["waiting"] and not ahead["purpose"]:
            broker.send(settings, "waiting")


def make_all(settings: Settings, lease: Lease) -> None:
    """Oldest first."""
    while any_waiting(lease.graph):
        for found in lease.run("waiting/next"):
            lease.run("waiting/end", id=found["change"]["id"], **_make(settings, lease, found["change"]))


def expire(desk: Desk) -> None:
    desk.graph.briefly("waiting/expire", days=DAYS_KEPT)


def _make(settings: Settings, lease: Lease, change: Row) -> Row:
    """How it ended. After a fault, whoever it hides stays hidden."""
    if change["arguments"] is None:  # an erasure that has removed the person already
        return _done([])
    if change["attempts"] > ATTEMPTS:
        return _refused(f"It was tried {ATTEMPTS} times, and was cut short each time. Ask for it again.", faulty=True)
    operations = None if change["operations"] is None else frozenset(change["operations"])
    actor = Actor(change["by"], parse_roles(change["roles"]), "worker", operations)
    desk = Desk(actor, settings, turn=Turn(lease, datetime.fromtimestamp(change["asked"] / 1000, UTC)))
    try:
        answer = _use_cases()[change["use_case"]](desk, **json.loads(change["arguments"]))
    except OvertakenError:
        raise
    except ServiceError as error:
        if change["attempts"] < ATTEMPTS:
            raise
        return _refused(str(error), faulty=True)
    except ForewarnError as error:
        return _refused(f"{error} {CUT_SHORT}" if change["attempts"] > 1 else str(error), faulty=False)
    except Exception:
        log.exception("waiting change failed")
        return _refused("Forewarn met a fault of its own. The worker's log has more.", faulty=True)
    if getattr(answer, "repeat", False):
        return _done(["The same was recorded before, so nothing was added."])
    return _done(answer if isinstance(answer, list) else getattr(answer, "warnings", []))


def _done(warnings: list[str]) -> Row:
    return {"state": "done", "text": "\n".join(warnings), "faulty": False}


def _refused(cause: str, faulty: bool) -> Row:
    return {"state": "refused", "text": cause, "faulty": faulty}


@cache
def _use_cases() -> dict[str, Callable[..., Any]]:
    """A use case is known only once its module is loaded."""
    for module in pkgutil.walk_packages(casework.__path__, f"{casework.__name__}."):
        import_module(module.name)
    return USE_CASES


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield from map(str.strip, value.splitlines())
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)
