"""Outside parties on the pages, from the authority to the undo."""

import io
import re
from datetime import UTC, datetime, timedelta

import pytest

from forewarn.accounts import users as accounts
from forewarn.casework.access import Desk
from forewarn.casework.facts import imports, recording
from forewarn.casework.outside import questions
from forewarn.errors import NotFoundError
from tests.casework.facts.support import contacts, folder_of
from tests.services import empty, wait_until
from tests.web.support import Visitor, add_user

NEW = "+447700900777"
NAMES = ["Ada Example", "Ben Example", "Cy Example", "Di Example", "Ed Example", "Flo Example", "Gus Example"]


def export():
    """p0 rings p1 to p4 in turn, from the 20th day under another number. The rest carry on."""
    rows = []
    for day in range(40):
        own = "p0" if day < 20 else NEW
        pairs = [(own, f"p{day % 4 + 1}"), (f"p{day % 3 + 1}", f"p{day % 3 + 4}"), (f"p{day % 6 + 1}", "+447700900999")]
        at = datetime(2025, 1, 6, 9, tzinfo=UTC) + timedelta(days=day)
        rows += [f"{at + timedelta(hours=hour)},{a},{b},calls,1\n" for hour, (a, b) in enumerate(pairs)]
    return "time,a,b,channel,amount\n" + "".join(rows)


@pytest.fixture(scope="module")
def owner(services, app, tmp_path_factory):
    empty(services)
    for role in ("viewer", "supervisor"):
        add_user(services, role, [role])
    suspects = "id,name,opened,authority\n" + "".join(f"p{n},{name},2025-01-06,W\n" for n, name in enumerate(NAMES))
    desk, supervisor = Desk.local(services), Visitor(app, "supervisor")
    imports.import_path(desk, folder_of(tmp_path_factory.mktemp("case"), suspects=suspects))
    assert supervisor.post("/outside/enable", authority="Notice 7", days="90").status_code == 303
    address = supervisor.post("/imports", file=(io.BytesIO(export().encode()), "calls.csv")).location.split("?")[0]
    assert "Keep them under a pseudonym" in supervisor.get(address).text
    supervisor.post(address, kind="contacts", unlisted="keep", save_as="carrier")
    wait_until(lambda: "60 kept under a pseudonym" in supervisor.get(f"{address}/progress").text, "the import", 60)
    return desk


def test_the_saved_mapping_keeps_the_choice(owner):
    assert imports.list_mappings(owner)["carrier"].unlisted == "keep"


def test_a_viewer_sees_pseudonyms_and_never_the_number(app, owner):
    viewer, party = Visitor(app, "viewer"), questions.find(owner, NEW).party
    addresses = ["/outside", "/outside/successors", f"/outside/parties/{party}", "/suspects/p1/outside"]
    addresses += ["/outside/shared.csv", "/outside/successors.csv", "/search?q=07700+900777"]
    for address in addresses:
        assert party in (page := viewer.get(address).text), address
        assert "447700900" not in page
    assert "4 of the suspect's 4 listed contacts" in viewer.get("/outside/successors").text
    assert re.findall(r"X(?:-[A-Z]{4}){3}", viewer.get("/outside").text)[0] == party
    assert viewer.post(f"/outside/parties/{party}/reveal", reason="curious").status_code == 403


def test_a_supervisor_reveals_with_a_reason_gives_and_undoes(app, owner):
    supervisor, address = Visitor(app, "supervisor"), f"/outside/parties/{questions.find(owner, NEW).party}"
    assert NEW not in supervisor.post(f"{address}/reveal", reason=" ").text
    assert NEW in supervisor.post(f"{address}/reveal", reason="to check").text
    before = len(contacts(owner.graph))
    assert supervisor.post(f"{address}/give", suspect="p0", reason="same voice").status_code == 303
    assert (len(contacts(owner.graph)), supervisor.get(address).status_code) == (before + 20, 404)
    supervisor.post(f"/imports/{imports.list_imports(owner)[0].id}/undo", reason="in error")
    assert (len(contacts(owner.graph)), supervisor.get(address).status_code) == (before, 200)


def test_a_party_is_hidden_with_any_suspect_whom_it_names(owner):
    recording.correct(owner, "suspects", {"id": "p6"}, {"operations": "Heron"})
    accounts.add(owner.store, "ann", "correct horse battery", frozenset(owner.actor.roles), ["Wren"])
    ann = Desk(accounts.get(owner.store, "ann").at("web"), owner.settings)
    assert (questions.shared(owner).height, questions.shared(ann).height, questions.holdings(ann).parties) == (2, 1, 1)
    with pytest.raises(NotFoundError):
        questions.find(ann, "+447700900999")
