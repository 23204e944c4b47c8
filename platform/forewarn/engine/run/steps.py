"""A worker's side of a run: claim a step, keep its heartbeat going, and record how it ended."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress

from forewarn.engine.work import Work
from forewarn.errors import ForewarnError, ServiceError
from forewarn.graph.buckets import shard
from forewarn.graph.client import Graph
from forewarn.graph.lease import Lease, heartbeat, take_over

log = logging.getLogger(__name__)


def perform(graph: Graph, run: str, job: str, index: int, do: Callable[[Work], None]) -> None:
    """Does nothing if the step is taken or its run is over, so a message may come twice, or late."""
    step = {"run": run, "job": job, "index": index}
    claims = graph.briefly("run/claim", **step)
    if not claims:
        return
    (claim,) = claims
    attempt = step | {"attempt": claim["attempt"]}

    def report(state: str, error: str | None = None) -> None:
        graph.briefly("run/report", **attempt, was=["running"], state=state, error=error)

    began = time.monotonic()
    try:
        with heartbeat(lambda: report("running")):
            if claim["attempt"] > 1:
                take_over(graph)
            do(Work(Lease(graph, claim["holder"], attempt), shard(index, claim["count"]), claim["target"]))
    except Exception as error:
        log.exception("step failed", extra={"fields": step})
        # If this cannot be recorded either, the conductor notices the silence.
        with suppress(ServiceError):
            report("failed", describe(error))
    else:
        report("done")
        log.info("step done", extra={"fields": step | {"seconds": round(time.monotonic() - began, 3)}})


def describe(error: BaseException) -> str:
    """For administrators too, so never a library's or a server's own words, which may quote a person."""
    if (code := getattr(error.__cause__, "code", None)) and str(error).startswith("Neo4j failed"):
        return f"Neo4j failed ({code}). Check its log, and the free disk space."
    return str(error) if isinstance(error, ForewarnError) else f"It met a fault ({type(error).__name__})."
