"""Kills a process of the soak's own home, or pauses it for longer than a lease lasts."""

import time
from contextlib import suppress
from dataclasses import dataclass
from threading import Timer

import psutil

from forewarn.errors import ServiceError
from forewarn.graph.lease import LEASE_SECONDS
from forewarn.local.supervisor import Supervisor
from tests.operations.support import cypher

# Those that write come up more often.
TARGETS = {"command": 6, "worker's process": 8, "worker": 2, "redis": 2, "neo4j": 2, "beat": 1, "web": 1}
LONGEST_DELAY = 0.5
# How far a round has got: 0 begun, 1 the lease is held, and then the number of an update's jobs that have been added.
STAGES = (0, 1, 1, 2, 2, 3, 4, 5)
_STAGE = """
MATCH (lease:Lease)
OPTIONAL MATCH (run:Run {holder: lease.holder})
OPTIONAL MATCH (step:Step {run: run.id})
RETURN CASE WHEN count(step) > 0 THEN count(DISTINCT step.job) ELSE count(lease.holder) END AS stage
"""


def stage_of(graph):
    with suppress(ServiceError):
        return cypher(graph, _STAGE)[0]["stage"]
    return 0


@dataclass
class Fault:
    target: str
    pause: float | None  # seconds; None kills
    delay: float  # seconds after the round reaches the chosen stage
    pick: float  # which of the target's processes
    struck: float | None = None

    @classmethod
    def draw(cls, rng):
        (target,) = rng.choices(list(TARGETS), list(TARGETS.values()))
        return cls(
            target, rng.choice([None, LEASE_SECONDS + rng.uniform(3, 8)]), rng.uniform(0, LONGEST_DELAY), rng.random()
        )

    def __str__(self):
        return f"{'pause' if self.pause else 'kill'} {self.target}"


class Saboteur:
    def __init__(self, home):
        self._supervisor = Supervisor(home)
        self._paused = {}

    def strike(self, fault, clerk):
        """Does nothing if the target is dead or paused already."""
        with suppress(psutil.NoSuchProcess):
            if found := [one for one in self._processes(fault.target, clerk) if one not in self._paused]:
                process = found[int(fault.pick * len(found))]
                if fault.pause:
                    process.suspend()
                    self._paused[process] = Timer(fault.pause, self._resume, [process])
                    self._paused[process].start()
                else:
                    process.kill()
                fault.struck = time.monotonic()
                clerk.struck |= fault.target == "command"

    def _processes(self, target, clerk):
        if target == "command":
            return [clerk.process]
        if not (pid := self._supervisor.pids().get(target.removesuffix("'s process"))):
            return []
        main = psutil.Process(pid)
        if target == "worker's process":
            return _busy([one for one in main.children() if "spawn_main" in " ".join(one.cmdline())])
        return [main, *main.children()] if target == "web" else [main]

    def _resume(self, process):
        with suppress(psutil.NoSuchProcess):
            process.resume()
        self._paused.pop(process, None)

    def resume_all(self):
        for process, timer in list(self._paused.items()):
            timer.cancel()
            self._resume(process)


def _busy(processes):
    """Those that are working, if any is."""
    before = [one.num_ctx_switches() for one in processes]
    time.sleep(0.05)
    return [one for one, was in zip(processes, before, strict=True) if one.num_ctx_switches() != was] or processes
