"""Has an installed release make a home and a backup that every later version must open. All of it is invented.

    python -m tests.operations.make_home_fixture /path/to/that/release/bin/forewarn tests/operations/home-1.tar.xz

The archive holds the stopped home with Neo4j's own files, the backup, and what the release itself exported. Make one
for each released format of the graph, and never remake it.
"""

import json
import os
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.operations.make_backup_fixture import PASSWORD, WEEK_9, WEEK_10
from tests.operations.support import TABLES
from tests.services import HARMLESS, SMALL

KEYS = {f"FOREWARN_{name}": "invented" for name in ("NEO4J_PASSWORD", "SECRET_KEY", "AUDIT_KEY", "METRICS_TOKEN")}
LATE = "time,a,b,channel,amount\n2026-02-03T10:00,p1,p2,calls,3\nsoon,p1,p2,calls,1\n"
KEPT = ("settings.json", "accounts.sqlite", "files", "neo4j/data")


def main(program, fixture):
    with TemporaryDirectory() as scratch, tarfile.open(fixture, "x:xz") as archive:
        folder = Path(scratch)
        home = folder / "home"
        inherited = {name: value for name, value in os.environ.items() if name in HARMLESS or "FOREWARN_" not in name}
        options = {"env": inherited | SMALL | {"FOREWARN_HOME": str(home)}, "cwd": folder, "text": True}

        def run(*arguments, typed=""):
            return subprocess.run(
                [program, *arguments], input=typed, stdout=subprocess.PIPE, check=True, **options
            ).stdout

        def export(stage):
            (folder / stage).mkdir()
            for table in TABLES:
                (folder / stage / f"{table}.csv").write_text(run("export", table, "--history"), encoding="utf-8")
            archive.add(folder / stage, stage, filter=_anonymous)

        home.mkdir(mode=0o700)
        (home / "settings.json").write_text(json.dumps(KEYS))
        (folder / "contacts.csv").write_text(LATE)
        locate = "import forewarn; print(forewarn.__path__[0])"
        package = subprocess.check_output([Path(program).with_name("python"), "-c", locate], **options).strip()
        try:
            run("up")
            run("user", "add", "ann", "--role", "analyst", typed=PASSWORD)
            run("import", f"{package}/example")
            run("update", "--until", WEEK_9)
            run("restrict", "s31", "--reason", "invented")
            # A late record is left awaiting its replay, and a bad one among the kept files.
            run("import", "contacts.csv", "--skip-bad", "--set", "source=feed", "--save-mapping", "feed")
            export("before")
            run("backup", "backup.zip")
            archive.add(folder / "backup.zip", "backup.zip", filter=_anonymous)
            run("down")
            for name in KEPT:
                archive.add(home / name, f"home/{name}", filter=_anonymous)
            run("up")
            run("update", "--until", WEEK_10)
            export("after")
        finally:
            run("down")


def _anonymous(member):
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
