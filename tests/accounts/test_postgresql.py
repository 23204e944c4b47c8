"""What differs on PostgreSQL: the write lock, the types, and compacting."""

import os
import shutil
import signal
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from forewarn.casework.access import Desk
from forewarn.casework.admin import audit, logins, users
from forewarn.settings import Settings
from tests.accounts.test_trail import look
from tests.services import wait_until

QUOTING = "SELECT attname FROM pg_stats AS stats WHERE strpos(stats::text, 'Ada Invented') > 0"

pytestmark = pytest.mark.service


@pytest.fixture
def server():
    """The folder of a server that listens only on a socket inside it."""
    initdb = shutil.which("initdb") or next(Path("/usr/lib/postgresql").glob("*/bin/initdb"), None)
    if not initdb:
        pytest.skip("PostgreSQL is not installed.")
    tools = Path(initdb).resolve().parent
    with tempfile.TemporaryDirectory() as folder:
        owner = {"cwd": folder} | ({"user": "nobody"} if os.getuid() == 0 else {})
        if "user" in owner:
            shutil.chown(folder, "nobody")
        subprocess.run([initdb, "-U", "test", "-A", "trust", "-E", "UTF8", "--no-sync", "db"], check=True, **owner)
        with subprocess.Popen([tools / "postgres", "-D", "db", "-h", "", "-k", folder], **owner) as process:
            try:
                wait_until(lambda: not subprocess.run([tools / "pg_isready", "-h", folder]).returncode, "PostgreSQL")
                yield Path(folder)
            finally:
                process.send_signal(signal.SIGQUIT)


def test_accounts_and_the_trail(server, tmp_path):
    url = f"postgresql://test@/postgres?host={server}"
    owner = Desk.local(Settings(tmp_path, {"FOREWARN_AUDIT_KEY": "key", "FOREWARN_SQL_URL": url}))
    users.add_user(owner, "ann", "a long password", ["viewer"])
    ann = logins.identify(owner.settings, logins.log_in(owner.settings, "ann", "a long password"), "web")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: look(ann, f"p{number % 2}", "Ada Invented \0"), range(40)))
    assert len(audit.page(owner, audit.TrailFilter(suspect="p1", actor="ann"))) == 20

    with owner.store.writing() as sql:
        sql.exec_driver_sql("INSERT INTO saved_queries VALUES ('ann', 'q', 'Ada Invented', false)")
        sql.exec_driver_sql("INSERT INTO saved_queries VALUES ('bob', 'q', 'Ada Invented', false)")
        sql.exec_driver_sql("ANALYZE")
        assert len(sql.exec_driver_sql(QUOTING).all()) == 2
        sql.exec_driver_sql("DELETE FROM saved_queries")
    assert owner.trail.redact(lambda entry: entry.note.replace("Ada Invented", "")) == 40
    owner.store.compact()
    with owner.store.reading() as sql:
        sql.exec_driver_sql("CHECKPOINT")
        assert sql.exec_driver_sql(QUOTING).all() == []
    assert not [path for path in (server / "db/base").glob("*/*") if b"Ada Invented" in path.read_bytes()]
    assert owner.trail.verify().number == 44
