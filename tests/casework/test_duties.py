"""What a tick and a worker do for work that must wait, fails, or lies on another machine."""

import io
import os
import time
from dataclasses import replace
from datetime import date

import pytest

from forewarn.casework import schedule
from forewarn.casework.access import Desk
from forewarn.casework.decisions import alerts
from forewarn.casework.facts import drop, home_files, imports, upload_queue, uploads
from forewarn.casework.privacy import erasure, retention
from forewarn.casework.running import runs
from forewarn.errors import ServiceError
from forewarn.graph.lease import hold
from forewarn.graph.store import read_store
from forewarn.intake.options import Options
from forewarn.local.supervisor import Supervisor
from tests.cases import write_case
from tests.engine.support import small_model
from tests.operations.support import cypher
from tests.services import empty, start, wait_until

CALL = b"time,a,b,channel\n2025-01-07T09:00,ann,bob,calls\n"


@pytest.fixture(scope="module")
def without_beat(services):
    """The tests send the ticks."""
    Supervisor(services.home).stop("beat")
    yield
    empty(services)
    start(services.home)


@pytest.fixture
def case(without_beat, desk, tmp_path):
    suspects = [{"id": one, "opened": "2025-01-06", "authority": "test"} for one in ("ann", "bob")]
    case = write_case(tmp_path / "case", small_model(date(2025, 1, 6), "20w"), 1, suspects=suspects)
    imports.import_path(desk, case.folder)
    return case


def tick(desk, **values):
    given = {f"FOREWARN_{name}": str(value) for name, value in ({"DROP_SETTLE_SECONDS": 0} | values).items()}
    schedule.tick(Desk.system(replace(desk.settings, values=desk.settings.values | given)))


def contacts(desk):
    return len(cypher(desk.graph, "MATCH (contact:Contact) RETURN 1"))


def file_alerts(desk):
    return [row["s"] for row in cypher(desk.graph, "MATCH (a:Alert {kind: 'file'}) RETURN a.summary AS s")]


def dropped(desk):
    """A settled file in the drop folder, with the schedule on."""
    path = drop.drop_folder(desk.settings) / "contacts.csv"
    path.write_bytes(CALL)
    desk.graph.run("run/set_schedule", delay=0)
    return path


def test_an_update_and_an_upload_wait_their_turn_where_it_shows(case, desk):
    token = uploads.upload(desk, "contacts.csv", io.BytesIO(CALL)).token
    with hold(desk.graph, "a backup"):
        runs.request_update(desk, case.until.isoformat())
        uploads.start(desk, token, Options())
        wait_until(lambda: uploads.status(desk, token).stage == "Waiting for a backup to end", "the upload to wait")
        runs.serve_requests(desk)
        assert [(asked.by, asked.behind) for asked in runs.requests(desk)] == [(desk.actor.name, "a backup")]

    def both_done():
        tick(desk)
        return uploads.result(desk, token) and not desk.graph.rows("schedule/requests")

    wait_until(both_done, "both to get their turn")
    assert (read_store(desk.graph).slice, contacts(desk)) == (1, 1)
    assert [run.by for run in runs.runs(desk)] == [desk.actor.name]


@pytest.mark.parametrize(("attempts", "stored"), [(1, 1), (upload_queue.ATTEMPTS, 0)])
def test_an_upload_whose_worker_died_is_taken_up_again_but_not_for_ever(case, desk, attempts, stored):
    kept = uploads.upload(desk, "contacts.csv", io.BytesIO(CALL))
    folder = upload_queue.folder_of(desk.settings, kept.token)
    upload_queue.save(folder, upload_queue.Order(desk.actor, Options(), skip_bad=False, attempts=attempts))
    upload_queue.save(folder, replace(kept, state="running", stage="Storing", share=0.5))
    tick(desk)
    result = wait_until(lambda: uploads.result(desk, kept.token), "the upload to end")
    assert (contacts(desk), result.error) == (stored, None if stored else upload_queue.CUT_SHORT)


def test_a_drop_folder_that_cannot_be_read_raises_one_alert_and_holds_up_no_update(case, desk, tmp_path):
    desk.graph.run("run/set_schedule", delay=0)
    for _ in range(2):
        tick(desk, DROP_FOLDER=tmp_path / "unmounted")
    assert read_store(desk.graph).slice > 0
    (summary,) = file_alerts(desk)
    assert "records may be missing" in summary
    assert [(one.duty, one.failures) for one in runs.failing_duties(desk)] == [("Reading the drop folder", 1)]

    (tmp_path / "unmounted").mkdir()
    cypher(desk.graph, "MATCH (trouble:Trouble) SET trouble.failed = trouble.failed - 60000")
    tick(desk, DROP_FOLDER=tmp_path / "unmounted")
    assert runs.failing_duties(desk) == []


@pytest.mark.parametrize(("fault", "tries"), [(MemoryError("ann"), 1), (ServiceError("ann"), drop.ATTEMPTS)])
def test_a_dropped_file_that_breaks_the_import_is_set_aside(case, desk, monkeypatch, fault, tries):
    def broken(*_, **__):
        raise fault

    monkeypatch.setattr(drop, "import_path", broken)
    path = dropped(desk)
    for _ in range(tries):
        assert path.exists()
        tick(desk)
        assert read_store(desk.graph).slice > 0
        cypher(desk.graph, "MATCH (trouble:Trouble) SET trouble.failed = 0")
    (summary,) = file_alerts(desk)
    assert "was refused" in summary
    assert "ann" not in summary
    assert [kept.read_bytes() for kept in desk.settings.home.glob("files/refused/*/contacts.csv")] == [CALL]


def test_a_failing_retention_is_shown_and_not_tried_at_every_tick(case, desk, monkeypatch):
    tries = []

    def broken(_):
        tries.append(1)
        raise ServiceError("Out of memory.")

    monkeypatch.setattr(retention, "on_schedule", broken)
    desk.graph.run("run/set_schedule", delay=10**9)
    for _ in range(3):
        tick(desk)
    assert len(tries) == 1
    assert [one.duty for one in runs.failing_duties(desk)] == ["Retention"]


def test_kept_files_expire_while_the_schedule_is_off(case, desk):
    old, new = (home_files.folder(desk.settings, "rejected") / name for name in ("contacts-1.csv", "contacts-2.csv"))
    for path, days in ((old, 31), (new, 29)):
        path.write_bytes(CALL)
        os.utime(path, (0, time.time() - days * 86_400))
    tick(desk)
    assert (old.exists(), new.exists()) == (False, True)


def test_a_machine_with_another_home_keeps_no_copy_and_claims_no_erasure(case, desk, tmp_path):
    values = desk.settings.values | {"FOREWARN_SQL_URL": f"sqlite:///{tmp_path}/accounts.sqlite"}
    other = Desk.local(replace(desk.settings, home=tmp_path / "other", values=values))
    (tmp_path / "contacts.csv").write_bytes(CALL + b"soon,ann,bob,calls\n")
    outcome = imports.import_path(other, tmp_path / "contacts.csv", skip_bad=True)
    assert "not kept" in outcome.warnings[-1]
    for refused in (
        lambda: uploads.upload(other, "contacts.csv", io.BytesIO(CALL)),
        lambda: erasure.erase(other, "ann", "ordered"),
    ):
        with pytest.raises(ServiceError, match="not the home in which this installation keeps its files"):
            refused()
    assert [path for path in other.settings.home.rglob("*") if path.is_file()] == []
    tick(other)
    assert "does not share the home" in runs.failing_duties(desk)[0].cause


def test_an_alert_dismissed_during_an_import_has_not_seen_its_rows(case, desk):
    cypher(desk.graph, "CREATE (:Import {id: 2, state: 'loading'}) WITH 1 AS one MATCH (s:Store) SET s.imports = 2")
    alert = schedule.raise_file_alert(desk.graph, "contacts.csv", "Refused.")
    alerts.decide(desk, alert, "dismissed", "seen")
    assert cypher(desk.graph, "MATCH (alert:Alert) RETURN alert.seen_import AS seen") == [{"seen": 1}]
