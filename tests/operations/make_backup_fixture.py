"""Writes a backup in the graph's current format, which every later version must open. Its case and key are invented.

    python -m tests.operations.make_backup_fixture

Run it once, when a new format is introduced. The fixtures of earlier formats are never remade.
"""

from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from forewarn.casework.access import Desk
from forewarn.casework.admin.users import add_user
from forewarn.graph.migrations import current_format
from forewarn.local.services import down
from tests.operations.support import TABLES
from tests.services import CHECKOUT, Cli, start

PASSWORD = "an invented password"
WEEK_9, WEEK_10 = "2026-03-09", "2026-03-16"


def main():
    fixture = Path(__file__).with_name(f"format-{current_format()}.zip")
    if fixture.exists():
        raise SystemExit(f"{fixture} exists, and must stay as it is.")
    with TemporaryDirectory() as scratch:
        cli = Cli(Path(scratch, "home"))
        try:
            add_user(Desk.local(start(cli.home)), "ann", PASSWORD, ["analyst"])
            cli("import", CHECKOUT / "platform/forewarn/example")
            cli("update", "--until", WEEK_9)
            exports = {table: cli("export", table).out for table in TABLES}
            cli("backup", fixture)
        finally:
            down(cli.home)
    # A restore passes over members that it does not know.
    with ZipFile(fixture, "a", ZIP_DEFLATED) as archive:
        for table, text in exports.items():
            archive.writestr(f"expected/{table}.csv", text)


if __name__ == "__main__":
    main()
