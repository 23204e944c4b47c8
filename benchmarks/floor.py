"""The floor: plain batched Cypher that reads and writes back three properties of every tie and suspect."""

import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from forewarn.graph.buckets import shard
from forewarn.graph.client import connect
from forewarn.settings import Settings

BATCH = 20_000
# Each value is nudged, since Neo4j skips a write that changes nothing.
NUDGE = 1 + 1e-12

READ_TIES = """
MATCH (suspect:Suspect)-[x:TIE]->() WHERE suspect.bucket IN $buckets
RETURN collect(elementId(x)) AS element, collect(x.alpha) AS u, collect(x.beta) AS v, collect(x.mean) AS w
"""
WRITE_TIES = """
UNWIND range(0, size($element) - 1) AS i
MATCH ()-[x:TIE]->() WHERE elementId(x) = $element[i]
SET x.alpha = $u[i], x.beta = $v[i], x.mean = $w[i]
"""
READ_SUSPECTS = """
MATCH (x:Suspect) WHERE x.bucket IN $buckets
WITH x ORDER BY id(x)  // as the product writes them
RETURN collect(elementId(x)) AS element, collect(x.threat) AS u,
       collect(coalesce(x.previous_threat, 0.5)) AS v, collect(coalesce(x.floor, 0.5)) AS w
"""
WRITE_SUSPECTS = """
UNWIND range(0, size($element) - 1) AS i
MATCH (x:Suspect) WHERE elementId(x) = $element[i]
SET x.threat = $u[i], x.previous_threat = $v[i], x.floor = $w[i]
"""


def _rewrite(settings: Settings, read: str, write: str, buckets: list[int]) -> None:
    with connect(settings).session() as session:
        columns = dict(session.run(read, buckets=buckets).single(strict=True))
        nudged = {name: [value * NUDGE for value in columns[name]] for name in "uvw"}
        # Managed, so that a deadlock between clients is retried, as it is in the product.
        session.execute_write(lambda tx: tx.run(write, element=columns["element"], **nudged).consume())


def floor_seconds(settings: Settings, suspects: int, ties: int, clients: int) -> float:
    batches = [
        (read, write, shard(index, count))
        for read, write, rows in ((READ_TIES, WRITE_TIES, ties), (READ_SUSPECTS, WRITE_SUSPECTS, suspects))
        for count in [min(max(rows // BATCH, clients), 256)]
        for index in range(count)
    ]
    with ProcessPoolExecutor(clients, get_context("spawn")) as pool:

        def run(work: list[tuple[str, str, list[int]]]) -> float:
            began = time.perf_counter()
            for future in [pool.submit(_rewrite, settings, *batch) for batch in work]:
                future.result()
            return time.perf_counter() - began

        run(batches[:clients] + batches[-clients:])  # starts the clients and plans the queries
        return run(batches)
