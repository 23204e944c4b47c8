import re

import pytest

from forewarn.casework.access import Desk
from forewarn.casework.admin.logins import log_in
from forewarn.casework.decisions import alerts
from forewarn.casework.outside import questions
from forewarn.casework.running import runs
from forewarn.local.home import free_port
from forewarn.local.services import down
from forewarn.local.supervisor import Supervisor
from forewarn.settings import Settings


@pytest.mark.drill
def test_the_demo_has_a_home_of_its_own_and_ends_with_an_address_and_a_login(offline_cli):
    home = offline_cli.home / "demo"
    elsewhere = {"FOREWARN_NEO4J_URI": f"bolt://127.0.0.1:{free_port()}", "FOREWARN_SQL_URL": "sqlite:////absent/x"}
    home.mkdir(parents=True, mode=0o700)
    (home / "notes.txt").write_text("Left from the demo of another week.")
    try:
        printed = offline_cli("demo", env=elsewhere).out
        assert re.search(r"declared +p1;p2;p3;p4 ", printed)
        assert re.search(r"candidate +s11;s12;s13;s14 ", printed)
        assert re.search(r"candidate +s63;s64;s65 ", printed)
        settings = Settings(home, {}).reloaded()
        desk = Desk.local(settings)
        assert (runs.status(desk).slice, runs.status(desk).lag) == (10, 0)
        assert questions.successors(desk)["suspect"].to_list() == ["s66"]
        assert not {"s61", "s62"} & {member for alert in alerts.page(desk, None) for member in alert.members}
        assert (offline_cli.home / "demo-earlier" / "notes.txt").exists()
        assert settings.require("URL") in printed
        assert log_in(settings, "demo", printed.split()[-1])

        again = offline_cli("demo").out
        assert again.splitlines()[:-1] == printed.splitlines()[:-1]
        assert log_in(settings, "demo", again.split()[-1])

        offline_cli("down")
        assert Supervisor(home).processes() == []
    finally:
        down(home)
