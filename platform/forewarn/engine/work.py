"""A worker's share of a run, and the guard that makes doing it twice, or late, change nothing."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from forewarn.graph.client import Graph, Transaction
from forewarn.graph.lease import Lease
from forewarn.graph.store import Store, read_store

# A larger transaction outlives Neo4j's young heap, and is then copied again and again.
SUSPECTS_A_SHARD = 5_000
TIES_A_SHARD = 30_000


@dataclass(frozen=True)
class Work:
    lease: Lease
    buckets: list[int]
    target: int  # the slice to reach

    @property
    def graph(self) -> Graph:
        return self.lease.graph

    @property
    def run(self) -> str:
        return str(self.lease.attempt["run"]) if self.lease.attempt else self.lease.holder

    @cached_property
    def store(self) -> Store:
        return read_store(self.graph)

    def notice(self, text: str) -> None:
        """Tells whoever asked for the run, as when a bound cuts a search short. Name no people."""
        self.graph.run("run/notice", holder=self.lease.holder, text=text)

    def positions(self, job: str) -> list["Position"]:
        rows = self.graph.rows("run/positions", job=job, buckets=self.buckets)
        return [Position(self.lease, job, **row) for row in rows]


@dataclass
class Position:
    """Buckets that stand at one slice. A write succeeds only if nobody else has written since they were read."""

    lease: Lease
    job: str
    buckets: list[int]
    slice: int
    rebuild: bool  # everything since the horizon must be replayed
    turns: int

    def write(self, work: Callable[[Transaction], None], reaching: int | None = None) -> None:
        """With `reaching`, the buckets then stand at that slice with nothing left to replay."""

        def transaction(tx: Transaction) -> None:
            work(tx)
            if reaching is not None:
                tx.run("run/advance", job=self.job, buckets=self.buckets, slice=reaching)
                tx.run("marks/done", job=self.job, buckets=self.buckets)

        self.lease.write(transaction, self.job, self.buckets, self.turns)
        self.turns += len(self.buckets)
        if reaching is not None:
            self.slice, self.rebuild = reaching, False


def windows(first: int, last: int, length: int) -> Iterator[tuple[int, int]]:
    """Runs of slices that are read, and held in memory, at once."""
    for start in range(first, last + 1, max(length, 1)):
        yield start, min(start + max(length, 1) - 1, last)
