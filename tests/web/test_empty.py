"""A new home: every page opens before there is a model, and before there is a score."""

import pytest

from forewarn.casework.facts import imports
from tests.web.support import EVERYTHING, Visitor, add_user, pages

ABOUT_ONE = ("suspects.", "cells.", "reasons.", "ties.", "register.", "alerts.one", "runs.one", "network.", "imports.")
ABOUT_ONE += ("briefs.of_suspect", "outside.of_suspect", "lists.")
ABOUT_ONE += ("reports.of_suspect", "handover.assignee", "handover.notes_on")
LISTS = ("index", "reviews", "restricted", "enrolment")


@pytest.mark.drill
def test_every_page_opens_with_nothing_to_show(app, desk, folder):
    add_user(desk.settings, "all", EVERYTHING)
    visitor = Visitor(app, "all")

    def refused():
        listed = pages(app, desk, "p2", "paper")
        codes = {name: visitor.get(address, follow_redirects=True).status_code for name, address in listed.items()}
        assert max(codes.values()) < 500, codes
        return {name for name, code in codes.items() if code != 200}

    assert "Set the model</a>" in visitor.get("/").text
    assert {name for name in refused() if name.endswith(LISTS) or not name.startswith(ABOUT_ONE)} <= {"model.file"}

    imports.import_path(desk, folder)
    assert "Set the model</a>" not in visitor.get("/").text
    assert not refused() & {"suspects.one", "suspects.seen", "suspects.tied", "cells.one", "cells.brief", "ties.one"}
