"""Real processes fail in the middle of an update or an import, and the numbers come out as if none had.

Work is taken over after twenty seconds of silence. Two tests sit that out. The others age the dead process's
heartbeat, unless pytest is given --real-time;
`-m drill --real-time --durations=0` then shows what each fault costs.
"""

import json
import signal
import subprocess
from datetime import UTC, datetime

import pytest
import redis

from forewarn import broker
from forewarn.local import programs
from forewarn.local.supervisor import Supervisor
from tests.operations.scene import BEFORE, SHARDS, Published, ended
from tests.operations.support import assert_same, cypher, exports
from tests.services import start, wait_until

pytestmark = pytest.mark.drill


@pytest.fixture
def scene(undisturbed, cli, case, victim, request):
    yield Published(cli, case, victim, request.config.getoption("--real-time"))
    start(cli.home)


def test_an_update_outlives_a_worker_s_child(scene, undisturbed):
    with scene.updating() as (command, child):
        child.kill()
    assert ended(command)[0] == 0
    assert_same(exports(scene.cli), undisturbed)


@pytest.mark.lengthy
def test_an_update_outlives_the_whole_worker_and_redis_with_its_messages(scene, undisturbed):
    with scene.updating() as (command, _):
        scene.kill("worker")
        scene.kill("redis")
    scene.let_time_pass(lease=False)
    assert ended(command)[0] == 0
    assert_same(exports(scene.cli), undisturbed)


def test_a_worker_with_steps_in_hand_outlives_redis(scene, undisturbed):
    supervisor = Supervisor(scene.cli.home)
    worker = supervisor.pids()["worker"]
    with scene.updating() as (command, _):
        scene.kill("redis")
        scene.await_service("redis")
    assert ended(command)[0] == 0
    assert supervisor.pids()["worker"] == worker
    assert_same(exports(scene.cli), undisturbed)


@pytest.mark.lengthy
def test_an_update_outlives_a_flush_of_redis(scene, undisturbed):
    scene.begin()
    workers = Supervisor(scene.cli.home).processes("worker")
    with redis.Redis.from_url(scene.settings.require("REDIS_URL")) as server:
        try:
            for process in workers:
                process.suspend()
            command = scene.cli.spawn("update", "--until", scene.case.until, env=SHARDS)
            wait_until(lambda: b"forewarn.ties" in b"".join(server.lrange("celery", 0, -1)), "queued steps")
            server.flushall()
        finally:
            for process in workers:
                process.resume()
    assert ended(command)[0] == 0
    assert_same(exports(scene.cli), undisturbed)


@pytest.mark.lengthy
def test_an_update_survives_the_death_of_neo4j(scene, undisturbed):
    with scene.updating() as (command, _):
        scene.kill("neo4j")
    scene.await_service("neo4j")
    code, said = ended(command)
    if code:  # On a slow machine, Neo4j takes longer to come back than an update waits.
        assert "Neo4j" in said
        assert scene.published() == BEFORE
        scene.update()
    assert_same(exports(scene.cli), undisturbed)


@pytest.mark.lengthy
def test_a_killed_update_publishes_nothing_and_the_next_takes_over(scene, undisturbed):
    with scene.updating() as (command, _):
        command.kill()
        command.communicate()
    assert scene.published() == BEFORE
    scene.update()
    assert_same(exports(scene.cli), undisturbed)


@pytest.mark.lengthy
def test_an_update_that_stalled_and_was_taken_over_changes_nothing_when_it_wakes(scene, undisturbed):
    with scene.updating() as (command, _):
        command.send_signal(signal.SIGSTOP)
    try:
        scene.let_time_pass()
        scene.update()
    finally:
        command.send_signal(signal.SIGCONT)
    code, said = ended(command)
    assert code == 1
    assert "took" in said
    assert_same(exports(scene.cli), undisturbed)


def test_two_updates_at_once_and_tasks_delivered_twice_count_once(scene, undisturbed):
    with scene.updating() as (first, _):
        second = scene.cli.spawn("update", "--until", scene.case.until)
        assert "Waiting" in second.stderr.readline()
        steps = cypher(scene.graph, "MATCH (step:Step) RETURN step.job AS job, step.run AS run, step.index AS index")
        for step in steps * 2:
            broker.send(scene.settings, *step.values())
    assert (ended(first)[0], ended(second)[0]) == (0, 0)
    assert cypher(scene.graph, "MATCH (step:Step) RETURN DISTINCT step.attempt AS attempt") == [{"attempt": 1}]
    assert_same(exports(scene.cli), undisturbed)


@pytest.mark.lengthy
def test_two_beats_catch_up_a_missed_schedule_once(scene, undisturbed):
    scene.begin()
    since_the_last_slice = datetime.now(UTC) - scene.case.until
    environment = scene.cli.environment()
    with subprocess.Popen(programs.command(scene.settings, "beat"), env=environment) as second_beat:
        try:
            scene.cli("schedule", "--delay", f"{int(since_the_last_slice.total_seconds() / 3600) - 1}h")
            wait_until(lambda: scene.published() > BEFORE, "the schedule")
            wait_until(lambda: not cypher(scene.graph, "MATCH (run:Run {state: 'running'}) RETURN 1"), "its end")
            assert second_beat.poll() is None
        finally:
            second_beat.kill()
            scene.cli("schedule", "--off")
    assert cypher(scene.graph, "MATCH (run:Run {by: '(schedule)'}) RETURN run.state AS state") == [{"state": "done"}]
    assert_same(exports(scene.cli), undisturbed)


@pytest.mark.lengthy
def test_a_shard_that_fails_for_good_is_named_and_nothing_is_published(scene, undisturbed):
    scene.begin()
    published = exports(scene.cli)
    spell = "MATCH (:Suspect {id: $id})-[:ENROLLED]->(spell) "
    cypher(scene.graph, spell + "SET spell.was = spell.opened, spell.opened = 'damaged'", id=scene.victim)
    assert "of 3 of the job" in scene.update(code=1).err
    assert json.loads(scene.cli("status", "--json").out)["slice"] == BEFORE
    cypher(scene.graph, spell + "SET spell.opened = spell.was REMOVE spell.was", id=scene.victim)
    assert_same(exports(scene.cli), published)
    scene.update()
    assert_same(exports(scene.cli), undisturbed)


@pytest.mark.lengthy
def test_with_no_worker_an_update_fails_and_says_why(scene, undisturbed):
    scene.begin()
    Supervisor(scene.cli.home).stop("worker")
    failed = scene.cli("update", "--until", scene.case.until, env={"FOREWARN_PATIENCE": "1"}, code=1)
    assert "No worker" in failed.err
    scene.cli("up")
    scene.update()
    assert_same(exports(scene.cli), undisturbed)


def test_a_killed_import_counts_for_nothing(scene, tmp_path):
    with scene.importing(tmp_path) as command:
        command.kill()
        command.communicate()
    scene.let_time_pass()
    scene.assert_import_can_be_repeated(tmp_path)


@pytest.mark.lengthy
def test_an_import_cut_short_by_the_death_of_neo4j_counts_for_nothing(scene, tmp_path):
    with scene.importing(tmp_path) as command:
        scene.kill("neo4j")
    code, said = ended(command)
    scene.await_service("neo4j")
    scene.let_time_pass()
    assert code == 0 or "Neo4j" in said  # On a fast machine, Neo4j is back in time for a retry.
    scene.assert_import_can_be_repeated(tmp_path, counted=code == 0)


@pytest.mark.lengthy
def test_an_import_needs_neither_the_worker_nor_redis_and_an_update_waits_for_it(scene, tmp_path):
    with scene.importing(tmp_path) as command:
        scene.kill("worker")
        scene.kill("redis")
        update = scene.cli.spawn("update", "--until", scene.case.until)
        assert "Waiting" in update.stderr.readline()
    assert (ended(command)[0], ended(update)[0]) == (0, 0)
    scene.assert_import_can_be_repeated(tmp_path, counted=True)
