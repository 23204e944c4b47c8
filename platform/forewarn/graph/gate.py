"""The gate for free-form Cypher: read-only by plan, and limited in time, rows, memory and number."""

import re
import time
import uuid
from collections.abc import Mapping
from concurrent.futures import Future, wait
from contextlib import closing, suppress
from dataclasses import dataclass
from threading import Thread
from typing import Any

import neo4j
import psutil
from neo4j.exceptions import ClientError, Neo4jError

from forewarn.errors import InputError, ServiceError
from forewarn.graph.answers import Answer
from forewarn.graph.client import Graph, connect
from forewarn.graph.plans import require_read_only
from forewarn.settings import Settings

LONGEST_QUERY = 20_000
GLANCE_SECONDS = 0.1


@dataclass(frozen=True)
class Limits:
    """Each is the setting FOREWARN_QUERY_<NAME>."""

    seconds: int = 30
    rows: int = 100_000
    megabytes: int = 256
    at_once: int = 4

    @classmethod
    def of(cls, settings: Settings) -> "Limits":
        return cls(**{name: settings.number(f"QUERY_{name.upper()}", n) for name, n in vars(cls()).items()})


def ask(settings: Settings, text: str, parameters: Mapping[str, Any], limits: Limits) -> Answer:
    """Run the query on a thread and a connection of its own, so that the user is answered on our clock."""
    if len(text) > LONGEST_QUERY:
        raise InputError(f"A query has at most {LONGEST_QUERY:,} characters. Pass long lists as parameters.")
    shared, ticket = connect(settings), uuid.uuid4().hex
    own = Graph(shared.uri, settings.get("NEO4J_USER", "neo4j"), settings.require("NEO4J_PASSWORD"))
    outcome: Future[Answer] = Future()

    def work() -> None:
        try:
            with (
                own.session(default_access_mode=neo4j.READ_ACCESS) as session,
                session.begin_transaction({"gate": ticket}, timeout=limits.seconds + 1) as transaction,
            ):
                _take_turn(shared, limits)
                outcome.set_result(_read(transaction, text, dict(parameters), limits.rows))
                transaction.rollback()
        except Exception as error:
            if not outcome.done():
                outcome.set_exception(error)

    thread = Thread(target=work, daemon=True)
    with closing(own.driver):
        thread.start()
        try:
            _watch(shared, ticket, outcome, limits)
        finally:
            thread.join(GLANCE_SECONDS if outcome.done() else 0)
            if thread.is_alive():
                _terminate(shared, ticket)
        return outcome.result()


def _take_turn(graph: Graph, limits: Limits) -> None:
    # The server's count includes this query, and those given up on that it has not yet managed to stop.
    if len(graph.rows("gate/running")) > limits.at_once:
        raise ServiceError(f"{limits.at_once} free-form queries are running already. Try again in a moment.")


def _read(transaction: neo4j.Transaction, text: str, parameters: dict[str, Any], most: int) -> Answer:
    try:
        summary = transaction.run(f"EXPLAIN\n{text}", parameters).consume()
        require_read_only(summary.query_type, summary.plan)
        result = transaction.run(text, parameters)
        answer = Answer(list(result.keys()))
        for record in result:
            if len(answer.rows) == most:
                answer.truncated = True
                break
            answer.add(list(record))
    except Neo4jError as error:
        if not _is_the_querys_fault(error):
            raise
        raise InputError(f"The query failed: {_in_own_lines(error)}") from error
    except (OverflowError, TypeError) as error:
        raise InputError(f"A parameter cannot be sent: {error}") from error
    return answer


def _is_the_querys_fault(error: Neo4jError) -> bool:
    code = error.code or ""
    if isinstance(error, ClientError):
        return not code.endswith(".Terminated")  # by an operator, or by a server that is stopping
    # Neo4j counts these among its own faults.
    too_large = code.endswith(("OutOfMemoryError", "TransactionMemoryLimit", "StackOverFlowError"))
    return too_large or "shortest path" in (error.message or "")


def _in_own_lines(error: Neo4jError) -> str:
    """The server's message, without the line that EXPLAIN took."""
    return re.sub(
        r"\(line (\d+), column (\d+) \(offset: \d+\)\)",
        lambda place: f"(line {max(int(place[1]) - 1, 1)}, column {place[2]})",
        error.message or str(error),
    )


def _watch(graph: Graph, ticket: str, outcome: Future[Answer], limits: Limits) -> None:
    deadline, process = time.monotonic() + limits.seconds, psutil.Process()
    before = process.memory_info().rss
    while not wait([outcome], GLANCE_SECONDS).done:
        if time.monotonic() > deadline:
            raise InputError(f"The query was stopped after {limits.seconds} s. Narrow it, or add a LIMIT.")
        there = sum(query["bytes"] for query in graph.rows("gate/running") if query["ticket"] == ticket)
        if max(there, process.memory_info().rss - before) > limits.megabytes * 2**20:
            raise InputError(f"The query was stopped at {limits.megabytes} MB of memory. Collect, sort or return less.")


def _terminate(graph: Graph, ticket: str) -> None:
    with suppress(ServiceError):  # The transaction's own time-out remains.
        if ids := [query["id"] for query in graph.rows("gate/running") if query["ticket"] == ticket]:
            graph.rows("store/terminate", ids=ids)
