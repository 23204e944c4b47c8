"""Work that comes twice, late or half done changes nothing. The jobs are called directly, to stage each race."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Barrier

import pytest

from forewarn.engine.jobs.publish import publish
from forewarn.engine.jobs.suspects import advance_suspects
from forewarn.engine.jobs.ties import advance_ties
from forewarn.engine.work import Work
from forewarn.errors import ServiceError
from forewarn.graph.buckets import EVERY_BUCKET, shard
from forewarn.graph.lease import BusyError, OvertakenError, hold
from tests.cases import random_case
from tests.engine.support import assert_published
from tests.operations.support import blocked_process, cypher
from tests.services import wait_until


def test_a_half_done_run_is_not_published_and_any_number_of_shards_finishes_it(cli, graph, tmp_path):
    case = random_case(tmp_path, 6)
    cli("import", case.folder)
    cli("update", "--until", case.end_of(5))
    with hold(graph, "a run that dies") as lease:
        half = Work(lease, shard(0, 2), 9)
        for job in (advance_ties, advance_suspects, advance_ties, advance_suspects):
            job(half)
        with pytest.raises(ServiceError, match="not whole"):
            publish(half)
    assert_published(cli, replace(case, slices=5))

    cli("update", "--until", case.until, env={"FOREWARN_SHARDS": "3"})
    assert_published(cli, case)


def test_of_two_workers_that_read_the_same_position_only_the_first_writes(graph):
    with hold(graph, "an update") as lease:
        work = Work(lease, EVERY_BUCKET, 1)
        (first,), (second,) = work.positions("ties"), work.positions("ties")
        first.write(lambda _: None, reaching=1)
        with pytest.raises(OvertakenError):
            second.write(lambda _: None, reaching=2)
        assert [position.slice for position in work.positions("ties")] == [1]


def test_a_holder_that_stalled_cannot_write_once_it_is_taken_over(graph):
    with hold(graph, "an import") as stalled:
        with pytest.raises(BusyError, match="an import"), hold(graph, "an update", wait=0):
            pass
        graph.run("store/release_lease", holder=stalled.holder)  # as when it runs out
        with hold(graph, "an update", wait=0) as successor:
            with pytest.raises(OvertakenError):
                stalled.run("run/set_schedule", delay=1)
            assert graph.row("store/read")["schedule_delay"] is None
            assert successor.write(lambda _: "written") == "written"


def test_a_shard_that_loses_a_deadlock_writes_again_alone(graph):
    cypher(graph, "CREATE (:Suspect {id: 'a', slice: 1}), (:Suspect {id: 'b', slice: 1})")
    both_hold_one, attempts = Barrier(2, timeout=60), []
    with hold(graph, "an update") as lease, ThreadPoolExecutor(3) as pool:

        def write(first, second, tx):
            attempts.append(first)
            tx.run("suspects/clear", ids=[first])
            if attempts.count(first) == 1:
                both_hold_one.wait()
                tx.run("suspects/clear", ids=[second])
                return None
            bystander = pool.submit(lease.write, lambda _: "written", "cells", [7])
            wait_until(lambda: blocked_process(graph), "another shard to be held up", seconds=30)
            return bystander

        shards = [
            pool.submit(lease.write, lambda tx: write("a", "b", tx), "ties", [0]),
            pool.submit(lease.write, lambda tx: write("b", "a", tx), "suspects", [1]),
        ]
        (bystander,) = filter(None, [each.result() for each in shards])
        assert bystander.result() == "written"
    assert len(attempts) == 3
