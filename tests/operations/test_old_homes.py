"""A home and a backup that a release made open with that release's exports, and carry on to its next ones."""

import os
import tarfile
from pathlib import Path

import pytest

from forewarn.casework.admin import logins
from forewarn.local.home import store_settings
from forewarn.settings import Settings
from tests.operations.make_backup_fixture import PASSWORD, WEEK_10
from tests.operations.scene import rows_of
from tests.operations.support import TABLES, assert_rows, assert_same, exports
from tests.services import empty, start


@pytest.fixture(params=["home-1.tar.xz"])
def made(request, tmp_path):
    with tarfile.open(Path(__file__).with_name(request.param)) as archive:
        archive.extractall(tmp_path, filter="data")
    for kept in tmp_path.glob("home/files/*/*"):
        os.utime(kept)  # or they would have expired
    return tmp_path


def assert_opens(cli, made):
    assert_same(exports(cli), {table: rows_of(made / "before" / f"{table}.csv") for table in TABLES})
    assert logins.log_in(Settings(cli.home, {}).reloaded(), "ann", PASSWORD)
    assert "source=feed" in cli("mappings").out
    assert "soon" in (cli.home / "files/rejected/contacts-2.csv").read_text()
    cli("audit", "verify")

    cli("update", "--until", WEEK_10)
    found = exports(cli)
    for table in ("ties", "suspects", "cells"):  # A new alert's id is random.
        assert_rows(found[table], rows_of(made / "after" / f"{table}.csv"))


@pytest.mark.drill
def test_a_release_s_home_opens(made, offline_cli):
    offline_cli("up")
    assert_opens(offline_cli, made)


@pytest.mark.drill
def test_a_release_s_backup_opens(made, cli, settings):
    try:
        cli("restore", made / "backup.zip")
        assert_opens(cli, made)
    finally:
        # The shared home takes its own key back.
        store_settings(settings.home, {"FOREWARN_AUDIT_KEY": settings.require("AUDIT_KEY")})
        empty(settings)
        start(settings.home)
