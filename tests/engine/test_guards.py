"""Work that comes twice, late or half done changes nothing. The jobs are called directly, to stage each race."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Barrier, Event

import pytest

from forewarn.casework.admin import users
from forewarn.casework.views import exports
from forewarn.engine.jobs.cells import score_batch
from forewarn.engine.jobs.publish import publish
from forewarn.engine.jobs.roster import draw_roster
from forewarn.engine.jobs.suspects import advance_suspects
from forewarn.engine.jobs.ties import advance_ties
from forewarn.engine.run.steps import perform
from forewarn.engine.work import Work
from forewarn.errors import ServiceError
from forewarn.graph import marks
from forewarn.graph.buckets import EVERY_BUCKET, shard
from forewarn.graph.lease import BusyError, OvertakenError, hold
from forewarn.web import create_app
from tests.cases import random_case
from tests.engine.support import assert_published
from tests.operations.support import blocked_process, cypher
from tests.services import wait_until
from tests.web.support import PASSWORD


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


def begin_run(lease, target, *jobs, published=0):
    lease.run("run/begin", id="r", by="test", holder=lease.holder, published=published, target=target, keep=1)
    for job in jobs:
        lease.graph.run("run/add_steps", run="r", job=job, count=1)


def give_up(graph, job):
    graph.run("run/report", run="r", job=job, index=0, attempt=1, was=["running"], state="waiting", error="silent")


def test_a_step_that_wakes_after_its_retry_has_published_changes_nothing(cli, graph, tmp_path):
    case = random_case(tmp_path, 6)
    cli("import", case.folder)
    jobs = {"suspects": advance_suspects, "ties": advance_ties, "roster": draw_roster, "cells": score_batch}
    jobs["publish"] = publish
    stalled = []

    def stall(job, work):
        stalled.append(work)
        give_up(graph, job)

    with hold(graph, "an update") as lease:
        begin_run(lease, case.slices, *jobs)
        for job, do in jobs.items():
            perform(graph, "r", job, 0, lambda work, job=job: stall(job, work))
            perform(graph, "r", job, 0, do)
        for work in stalled:
            with pytest.raises(OvertakenError):
                work.lease.run("cell_scores/retire", slice=0)
    with pytest.raises(OvertakenError):  # nor does the fence outlive the lease
        lease.run("cell_scores/retire", slice=0)
    assert_published(cli, case)


@pytest.mark.parametrize("lost", ["lease", "step"])
def test_a_writer_that_stalls_inside_its_transaction_holds_up_no_successor(graph, lost):
    inside, woken, stalled = Event(), Event(), []

    def stall(tx):
        tx.run("run/set_schedule", delay=1)
        inside.set()
        woken.wait(60)

    def first_attempt(work):
        stalled.append(pool.submit(work.lease.write, stall))
        assert inside.wait(60)
        give_up(graph, "roster")

    with ThreadPoolExecutor(1) as pool, hold(graph, "an update") as lease:
        begin_run(lease, 1, "roster")
        if lost == "step":
            perform(graph, "r", "roster", 0, first_attempt)
            perform(graph, "r", "roster", 0, lambda work: work.lease.run("run/set_schedule", delay=2))
        else:
            first_attempt(Work(lease, EVERY_BUCKET, 1))
            graph.run("store/release_lease", holder=lease.holder)
            with hold(graph, "an import") as successor:
                successor.run("run/set_schedule", delay=2)
        assert not stalled[0].done()
        woken.set()
        assert isinstance(stalled[0].exception(), OvertakenError)
    assert graph.row("store/read")["schedule_delay"] == 2


def test_no_reader_is_given_part_of_a_replay(cli, desk, tmp_path):
    case = random_case(tmp_path, 6)
    cli("import", case.folder)
    cli("update", "--until", case.until)
    users.add_user(desk, "ann", PASSWORD, ["viewer"])
    client, token = create_app(desk.settings).test_client(), cli("user", "token", "ann").out.strip()

    def statuses():
        lists = ("suspects", "cells", "ties?suspect=p1", "status")
        return [client.get(f"/api/v1/{one}", headers={"Authorization": f"Bearer {token}"}).status_code for one in lists]

    assert statuses() == [200] * 4
    before_the_change, before_the_replay = (exports.ties(desk, history=True) for _ in range(2))
    next(before_the_change)
    with hold(desk.graph, "an update") as lease:
        lease.write(lambda tx: marks.touch_people(tx, ["p1"]))
        with pytest.raises(ServiceError, match="not whole"):
            list(before_the_change)
        next(before_the_replay)
        begin_run(lease, case.slices, published=case.slices)
        assert statuses() == [503, 503, 503, 200]
        assert "part old and part new" in cli("cells", code=1).err
    cli("update", "--until", case.until)
    with pytest.raises(ServiceError, match="not whole"):
        list(before_the_replay)
    assert statuses() == [200] * 4
